"""Showing a table, with the ways to take it away."""

from dataclasses import replace
from pathlib import Path

import pandas as pd
import streamlit as st

from solar_engine.reporting import formats
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.figures.style import faded
from solar_engine.reporting.markup import safe, table_html, table_text
from solar_engine.ui.downloads import offer_download

_MOST_CELLS_AT_ONCE = 5000
_MOST_COPIED_COLUMNS = 63  # Word's limit
_WIDTHS = {"Note": 320}  # Streamlit would fit a mostly empty column to its empty cells
_ROW_HEIGHT = 35
_COPIER = {
    "html": '<button type="button" aria-live="polite"></button>',
    "js": Path(__file__).with_name("clipboard.js").read_text(encoding="utf-8"),
    "css": """
        button { font: inherit; color: inherit; background: none; border: 0; padding: 0;
                 min-height: 2.5rem; cursor: pointer; white-space: nowrap; }
        button:hover { color: var(--st-primary-color); }
    """,
}


def show_table(shown: DisplayTable, name: str, *, most_rows: int = 15) -> None:
    """Show a table as a grid that sorts and scrolls, with buttons to copy and download it."""
    table = shown.table
    styled = table.style.format(shown.formatters, na_rep=shown.blank)
    for column, colour in shown.tints.items():
        filled = (table.index[table[column].notna()], column)
        styled = styled.set_properties(filled, **{"background-color": faded(colour, 0.2)})
    st.dataframe(
        styled if table.size <= pd.get_option("styler.render.max_elements") else table,
        hide_index=True,
        placeholder=shown.blank,
        height=_ROW_HEIGHT * (min(max(len(table), 1), most_rows) + 1) + 3,
        column_config={
            column: st.column_config.Column(help=shown.help.get(column), width=_WIDTHS.get(column))
            for column in {*shown.help, *_WIDTHS}.intersection(table.columns)
        },
    )
    offer_table(shown, name)


def show_journal_table(shown: DisplayTable, name: str) -> None:
    """Show a table as it will stand in a paper, with a button to copy it."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.html(f"<b>{safe(shown.caption)}</b>")
        copy_button(shown, name)
    st.html(f'<div class="journal">{table_html(shown)}</div>')


def offer_table(shown: DisplayTable, name: str, whole: pd.DataFrame | None = None) -> None:
    """Offer to copy a table as it is shown, or to download it in full as `name`.csv."""
    table = shown.table if whole is None else whole
    # Streamlit forgets a deferred download at each rerun, so a click just then would fail.
    is_small = table.size <= _MOST_CELLS_AT_ONCE
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        copy_button(shown, name)
        offer_download(
            "Download CSV",
            formats.csv_bytes(table) if is_small else lambda: formats.csv_bytes(table),
            file_name=f"{name}.csv",
            mime="text/csv",
            key=name,
            type="tertiary",
        )


def copy_button(shown: DisplayTable, name: str) -> None:
    """Show a button that copies a table, or a large one's start, as it travels with the page."""
    n_columns = min(len(shown.table.columns), _MOST_COPIED_COLUMNS)
    part = shown.table.iloc[: _MOST_CELLS_AT_ONCE // max(n_columns, 1), :n_columns]
    sizes = zip(part.shape, shown.table.shape, ("rows", "columns"), strict=True)
    cut = " and ".join(f"{kept:,} {what}" for kept, count, what in sizes if kept < count)
    shown = replace(shown, table=part)
    caption = f"<p><b>{safe(shown.caption)}</b></p>" if shown.caption else ""
    content = {
        "label": f"Copy the first {cut}" if cut else "Copy table",
        "html": f'<meta charset="utf-8">{caption}{table_html(shown)}',
        "text": table_text(shown),
    }
    copier = st.components.v2.component("copier", **_COPIER)  # type: ignore[arg-type]
    copier(data=content, key=f"copy-{name}".replace("__", "_"), width="content")
