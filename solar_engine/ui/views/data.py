"""The Data page's tabs: the variables, a preview, charts, and how the file was read."""

import pandas as pd
import streamlit as st

from solar_engine.reporting import formats
from solar_engine.reporting.data_tables import column_table
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.figures.data import (
    correlated_name,
    correlation_map,
    response_histogram,
)
from solar_engine.reporting.predictions import as_given
from solar_engine.tables.design import Design
from solar_engine.ui.controls.reading import tune_reading
from solar_engine.ui.downloads import offer_download
from solar_engine.ui.messages import list_notes
from solar_engine.ui.state.prepared import Prepared
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.tables import copy_button
from solar_engine.ui.variables.grid import show_grid
from solar_engine.ui.widgets import plain, show_chart, show_open_tab
from solar_engine.wording import quoted

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 200, 100


def show_data(space: Workspace, prepared: Prepared | None) -> None:
    design = prepared.design if prepared else None
    views = {
        "Variables": lambda: show_grid(space, design),
        "Preview": lambda: _show_preview(space, design),
        "Charts": lambda: _show_charts(design),
        "Notes and reading": lambda: _show_notes(space, prepared),
    }
    show_open_tab(views, f"data-view-{space.serial}")


def _show_preview(space: Workspace, design: Design | None) -> None:
    table, labels = space.studied(), space.loaded.require().labels
    frame: pd.DataFrame = table.studied.frame
    preview = frame.iloc[:_PREVIEW_ROWS, :_PREVIEW_COLUMNS].copy()
    dates = preview.select_dtypes(["datetime", "datetimetz"])
    preview[dates.columns] = as_given(dates)  # without a time of 00:00:00
    helps = {x: st.column_config.Column(help=plain(label)) for x, label in labels.items()}
    st.dataframe(preview, hide_index=True, placeholder="", column_config=helps)
    if preview.shape != frame.shape:
        st.caption(f"The first {len(preview):,} rows and {preview.shape[1]} columns.")
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        copy_button(DisplayTable("Preview", as_given(preview)), "preview")
        offer_download(
            "Download the list of variables",
            lambda: formats.csv_bytes(column_table(table.columns, design, labels).table),
            file_name="columns.csv",
            mime="text/csv",
            key="columns",
            type="tertiary",
        )


def _show_notes(space: Workspace, prepared: Prepared | None) -> None:
    notes = space.loaded.require().notes
    if prepared:  # a hint that offers no change is not in the list of changes
        notes = [*notes, *prepared.notes, *(x for x in prepared.hints if not x.remedies)]
    list_notes(notes)
    tune_reading(space)


def _show_charts(design: Design | None) -> None:
    if design is None:
        st.caption("The charts need a column to explain.")
        return
    show_chart(response_histogram(design), "response")
    _show_correlations(design)


def _show_correlations(design: Design) -> None:
    words = (
        "Similar variables are placed together. Those in one vivid block carry much the same "
        "information, so a method may select any one of them."
    )
    if (response := correlated_name(design)) != design.response_name:
        words += f" {quoted(response)} is a row's events, less those expected of an average row "
        words += "with the same time or exposure."
    st.caption(plain(words))
    show_chart(correlation_map(design), "correlations")
