"""Ways of showing text, tables and charts that every page uses."""

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from solar_engine.reporting import formats
from solar_engine.reporting.figures.style import faded
from solar_engine.reporting.sheet import Sheet

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds links, emoji and arrows after it has undone the escapes.
_REWRITTEN = re.compile(r"(?<=:)(?=\S)|(?<=www)(?=\.)|(?=@)|(?<=[-<>~])(?=[->=])", re.IGNORECASE)
_WORD_JOINER = "\u2060"
_MOST_CELLS_AT_ONCE = 5000
_WIDTHS = {"Note": 320}  # Streamlit would fit a mostly empty column to its empty cells
_ROW_HEIGHT = 35


def plain(text: str) -> str:
    """Markdown that shows `text` as it is."""
    return _PUNCTUATION.sub(r"\\\g<0>", _REWRITTEN.sub(_WORD_JOINER, " ".join(text.split())))


def show_table(sheet: Sheet, name: str, *, most_rows: int = 15) -> None:
    """A table, with a button that downloads it at full precision as `name`.csv."""
    table = sheet.table
    styled = table.style.format(sheet.formatters, na_rep=sheet.blank)
    for column, colour in sheet.tints.items():
        filled = (table.index[table[column].notna()], column)
        styled = styled.set_properties(filled, **{"background-color": faded(colour, 0.2)})
    st.dataframe(
        styled if table.size <= pd.get_option("styler.render.max_elements") else table,
        hide_index=True,
        placeholder=sheet.blank,
        height=_ROW_HEIGHT * (min(max(len(table), 1), most_rows) + 1) + 3,
        column_config={
            column: st.column_config.Column(help=sheet.help.get(column), width=_WIDTHS.get(column))
            for column in {*sheet.help, *_WIDTHS}.intersection(table.columns)
        },
    )
    download_button(table, name)


def download_button(table: pd.DataFrame, name: str) -> None:
    # Streamlit forgets a deferred download at each rerun, so a click just then would fail.
    is_small = table.size <= _MOST_CELLS_AT_ONCE
    st.download_button(
        "Download CSV",
        formats.csv_bytes(table) if is_small else lambda: formats.csv_bytes(table),
        file_name=f"{name}.csv",
        mime="text/csv",
        key=f"download-{name}",
        icon=":material/download:",
        type="tertiary",
        on_click="ignore",
    )


def show_chart(figure: go.Figure, key: str) -> None:
    config = {
        "displaylogo": False,
        "showSendToCloud": False,
        "modeBarButtonsToRemove": ["lasso2d", "select2d"],
    }
    st.plotly_chart(figure, key=key, config=config, alt=figure.layout.title.text)


def next_steps(steps: Mapping[Path, str]) -> None:
    """A button for each page, with its label. The first is the usual way on."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**Next:**", width="content")
        for page, label in steps.items():
            arrow = ":material/arrow_forward:"
            if st.button(label, key=f"next-{page.stem}", icon=arrow, icon_position="right"):
                st.switch_page(page)


def show_open_tab(views: Mapping[str, Callable[[], None]], key: str) -> None:
    """Tabs, of which only the open one is computed."""
    tabs = st.tabs(list(views), key=key, on_change="rerun")
    for tab, show in zip(tabs, views.values(), strict=True):
        if tab.open:
            with tab:
                show()


def show_answer(sentences: Sequence[str]) -> None:
    st.markdown(f"**{plain(sentences[0])}**")
    st.markdown(plain(" ".join(sentences[1:])))


def choose(label: str, choices: Mapping[Any, str], current: Any, about: str, **options: Any) -> Any:
    """A drop-down list of the labels in `choices`; returns the value of the chosen one."""
    if current not in choices:  # as in a file saved from the command line
        choices = {current: str(current), **choices}
    values = {text: value for value, text in choices.items()}
    index = list(choices).index(current)
    return values[st.selectbox(label, list(values), index, help=about, **{"key": label, **options})]
