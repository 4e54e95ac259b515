"""The top of Compare: a few sentences, the overview figure, and a line for each method."""

from functools import partial
from pathlib import Path

import streamlit as st

from solar_engine.analysis.explaining.ranking import ranked
from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.registry import METHODS
from solar_engine.analysis.running.results import Results
from solar_engine.analysis.validating.verdict import judge
from solar_engine.messages import Message, warnings_among
from solar_engine.problem.terms import Term
from solar_engine.reporting.figures.overview import TITLE, overview_figure
from solar_engine.reporting.overview import TOP, Overview
from solar_engine.reporting.summary import (
    NO_CAUSE,
    answer,
    summarize_truth,
    unfinished,
)
from solar_engine.reporting.tables import scoreboard
from solar_engine.tables.design import Design
from solar_engine.ui.messages import show_messages
from solar_engine.ui.state.job import Job
from solar_engine.ui.state.loaded import Source
from solar_engine.ui.tables import show_table
from solar_engine.ui.waiting.refreshing import refresh_while
from solar_engine.ui.waiting.task import awaited, show_progress
from solar_engine.ui.widgets import plain
from solar_engine.wording import listed

STYLE = Path(__file__).with_suffix(".css")


def show_overview(job: Job, source: Source) -> Results | None:
    """Show the results so far, and return them once they are complete."""
    job.main.wait(0.2)  # quick work needs no progress bar
    top, progress = st.container(gap="xsmall"), st.container()
    with progress:
        is_running = show_progress(job.main, lambda: len(job.methods))
    is_testing = is_running or (
        job.main.result is not None
        and refresh_while(job.continue_out_of_sample, lambda: len(job.out_of_sample))
    )
    if not is_testing and (complete := job.main.result):
        refresh_while(partial(job.continue_offers, complete), lambda: job.findings.offers)
    if results := job.results:
        with top:
            overview = _show_answer(job, results, source)
        _show_methods(job, results, overview, is_testing)
    if is_running:
        return None
    with progress:
        return awaited(job.main)


def term_table(job: Job, results: Results) -> TermTable:
    """The table of terms for these results, with the user's own cuts and rival."""
    return TermTable(
        results, [x for x in job.models if x.is_own_choice or x.key in results.methods]
    )


def _show_answer(job: Job, results: Results, source: Source) -> Overview:
    terms, pending = term_table(job, results), job.pending
    rows = ranked(terms)
    verdict = judge(results, job.unseen(results))
    headline, *rest = answer(results, verdict, terms)
    doubts = warnings_among(x for x in rest if isinstance(x, Message))
    rest = [x for x in rest if x not in doubts] + unfinished(job.analysis, results)
    st.markdown(f"**{plain(headline)}**  \n{plain(' '.join(rest))}")
    show_messages(doubts)
    show_messages([*results.warnings, *(job.findings.offers or ())], compact=True)
    figure = st.container(gap=None)

    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        truth = _true_terms(source, results.design)
        if truth and not st.toggle("Reveal the true variables", key=f"truth-{job.serial}"):
            truth = None
        folding = [
            x.name for x in terms.rows.at(rows[rows >= terms.rows.n_columns]) if x.has_levels
        ]
        shows_all = (bool(folding) or len(rows) > TOP) and st.toggle(
            "Show all that were chosen", key=f"all-{job.serial}", persist_state="session"
        )
        unfolded = _choose_unfolded(job, folding)
    overview = Overview(
        terms,
        [METHODS[name] for name in pending if name not in results.methods],
        truth,
        unfolded,
        shows_all,
    )
    if len(rows):  # there are none if every column is a control
        with figure:
            _show_figure(job, overview)
    if truth:
        st.markdown(plain(summarize_truth(overview.models, truth)))
    return overview


def _true_terms(source: Source, design: Design) -> set[Term] | None:
    """The terms that a simulation made its response from; None for any other response."""
    if source.truth is None or source.truth.response != design.plan.choices.target:
        return None
    true = {(name,) for name in source.truth.columns}
    own = [term for term in design.terms if not term.is_derived]
    return {term for term in own if term.sources in true} & set(design.candidates)


def _choose_unfolded(job: Job, names: list[str]) -> list[str]:
    if not names:
        return []
    return st.multiselect(
        "Categories to unfold",
        sorted(names),
        key=f"unfolded-{job.serial}",
        placeholder="Unfold a category to its levels",
        label_visibility="collapsed",
        width=340,
        persist_state="session",
    )


def _show_figure(job: Job, overview: Overview) -> None:
    def toggle(key: str) -> None:
        clicked = {
            x["customdata"] for x in st.session_state[key].selection.points if "customdata" in x
        }
        st.session_state[f"unfolded-{job.serial}"] = sorted(clicked ^ set(overview.unfolded))
        st.session_state["clicks"] = clicks + 1  # a new chart has no point selected

    clicks = st.session_state.get("clicks", 0)
    can_unfold = any(row.has_levels for row in overview.terms)
    for layout in ("wide", "narrow"):
        key = f"figure-{layout}-{clicks}"
        st.container(key=f"overview-{layout}").plotly_chart(
            overview_figure(overview, is_narrow=layout == "narrow", can_unfold=can_unfold),
            key=key,
            on_select=partial(toggle, key) if can_unfold else "ignore",
            selection_mode="points",
            config={"displayModeBar": False},
            alt=f"{TITLE}. The tables below have the same figures.",
        )


def _show_methods(job: Job, results: Results, overview: Overview, is_testing: bool) -> None:
    r2, rankings = job.out_of_sample, job.unseen(results).rankings
    widths = [1, 1] if results.design.family.is_least_squares else [5, 3]  # for longer names
    figures, words = st.container(key="scoreboard").columns(widths, gap="medium")
    with figures:
        show_table(scoreboard(overview.models, r2, rankings, is_pending=is_testing), "methods")
        if is_testing and (
            labels := [x.label for x in results.methods.values() if x.key not in job.out_of_sample]
        ):
            st.caption(f"Still to be tested on unseen rows: {listed(labels)}.")
        if job.validation and job.validation.error:
            st.error(plain(job.validation.error))
    with words:
        st.caption(plain(f"{overview.key} {NO_CAUSE}"))
        st.caption(f"{results.rows_used:,} rows used · seed {job.analysis.seed}")
        if job.adopted:
            st.info("Your rival model is in the figure, the tables and the Fit tab.")
