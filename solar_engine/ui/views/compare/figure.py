"""The overview figure on the page: its headings with their help, and the lines that unfold."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import streamlit as st

from solar_engine.reporting.figures.overview import TITLE, Heading, headless_figure
from solar_engine.reporting.figures.style import unmarked
from solar_engine.reporting.overview import Overview
from solar_engine.ui.state.job import Job
from solar_engine.ui.widgets import plain


def choose_unfolded(job: Job, names: list[str]) -> list[str]:
    """Let the user unfold sets and categories by name, which the keyboard can do."""
    if not names:
        return []
    return st.multiselect(
        "Sets and categories to unfold",
        sorted(names),
        key=f"unfolded-{job.serial}",
        placeholder="Unfold a set or a category",
        label_visibility="collapsed",
        width=340,
        persist_state="session",
    )


def show_figure(job: Job, overview: Overview) -> None:
    def toggle(key: str) -> None:
        clicked = {
            x["customdata"] for x in st.session_state[key].selection.points if "customdata" in x
        }
        st.session_state[f"unfolded-{job.serial}"] = sorted(clicked ^ set(overview.unfolded))
        st.session_state["clicks"] = clicks + 1  # a new chart has no point selected

    clicks = st.session_state.get("clicks", 0)
    can_unfold = any(line.n_parts for line in overview.lines)
    for layout in ("wide", "narrow"):
        key, is_narrow = f"figure-{layout}-{clicks}", layout == "narrow"
        figure, headings = headless_figure(overview, is_narrow=is_narrow, can_unfold=can_unfold)
        with st.container(key=f"overview-{layout}", gap="xxsmall"):
            _show_headings(headings, f"headings-{layout}")
            st.plotly_chart(
                figure,
                key=key,
                on_select=partial(toggle, key) if can_unfold else "ignore",
                selection_mode="points",
                config={"displayModeBar": False},
                alt=f"{TITLE}. The tables below have the same figures.",
            )


def _show_headings(headings: Sequence[Heading], key: str) -> None:
    widths = np.diff([*(heading.left for heading in headings), 1.0]).tolist()
    slots = st.container(key=key).columns(widths, gap=None, wrap=False)
    for slot, (title, subtitle, help, _) in zip(slots, headings, strict=True):
        slot.markdown(f"**{plain(unmarked(title))}**", help=plain(help), width="content")
        slot.caption(plain(unmarked(subtitle)))
