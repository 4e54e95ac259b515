"""Ways of showing text, tables and charts that every page uses."""

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import plotly.graph_objects as go
import streamlit as st

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds links, emoji and arrows after it has undone the escapes.
_REWRITTEN = re.compile(r"(?<=:)(?=\S)|(?<=www)(?=\.)|(?=@)|(?<=[-<>~])(?=[->=])", re.IGNORECASE)
_WORD_JOINER = "\u2060"


def plain(text: str) -> str:
    """Markdown that shows `text` as it is."""
    return _PUNCTUATION.sub(r"\\\g<0>", _REWRITTEN.sub(_WORD_JOINER, " ".join(text.split())))


def lasting(key: str) -> str:
    """The key for session state that is not about a table, and so outlives it."""
    return f"lasting-{key}"


def with_value(key: str, act: Callable[[Any], object]) -> Callable[[], None]:
    """A widget's callback, which acts on its new value unless the table has gone meanwhile."""

    def callback() -> None:
        if key in st.session_state:
            act(st.session_state[key])

    return callback


def show_chart(figure: go.Figure, key: str) -> None:
    config = {
        "displaylogo": False,
        "showSendToCloud": False,
        "modeBarButtonsToRemove": ["lasso2d", "select2d"],
    }
    st.plotly_chart(figure, key=key, config=config, alt=figure.layout.title.text)


def next_steps(steps: Mapping[Path, str]) -> None:
    """Show a labelled button for each page to go on to, the usual one first."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**Next:**", width="content")
        for page, label in steps.items():
            arrow = ":material/arrow_forward:"
            if st.button(label, key=f"next-{page.stem}", icon=arrow, icon_position="right"):
                st.switch_page(page)


def show_open_tab(views: Mapping[str, Callable[[], None]], key: str) -> None:
    """Show a tab for each view, and compute only the open one."""
    tabs = st.tabs(list(views), key=key, on_change="rerun")
    for tab, show in zip(tabs, views.values(), strict=True):
        if tab.open:
            with tab:
                show()


def show_answer(sentences: Sequence[str]) -> None:
    st.markdown(f"**{plain(sentences[0])}**")
    st.markdown(plain(" ".join(sentences[1:])))


def choose(label: str, choices: Mapping[Any, str], current: Any, about: str, **options: Any) -> Any:
    """Show the labels of `choices` in a drop-down list, and return the chosen one's key."""
    if current not in choices:  # as in a file saved from the command line
        choices = {current: str(current), **choices}
    values = {text: value for value, text in choices.items()}
    index = list(choices).index(current)
    return values[st.selectbox(label, list(values), index, help=about, **{"key": label, **options})]
