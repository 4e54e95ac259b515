"""The Data page's views of the table: a preview, its columns, the response and correlations."""

from itertools import islice

import streamlit as st

from solar_engine.columns import columns_of
from solar_engine.reporting.data_tables import column_table, distribution
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.figures.data import (
    correlated_name,
    correlation_map,
    response_histogram,
)
from solar_engine.reporting.figures.style import NEUTRAL
from solar_engine.reporting.predictions import as_given
from solar_engine.tables.design import Design
from solar_engine.tables.reading import Table
from solar_engine.ui.tables import copy_button, offer_table
from solar_engine.ui.widgets import plain, show_chart, show_open_tab
from solar_engine.wording import quoted

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 200, 100
_DESCRIBED_COLUMNS = 5000


def show_data(table: Table, design: Design | None, key: str) -> None:
    views = {
        "Preview": lambda: _show_preview(table),
        "Columns": lambda: _show_columns(table, design),
    }
    if design:
        views["Response"] = lambda: show_chart(response_histogram(design), "response")
        views["Correlations"] = lambda: _show_correlations(design)
    show_open_tab(views, key)


def _show_preview(table: Table) -> None:
    frame = table.frame
    preview = frame.iloc[:_PREVIEW_ROWS, :_PREVIEW_COLUMNS]
    labels = {x: st.column_config.Column(help=plain(label)) for x, label in table.labels.items()}
    dates = preview.select_dtypes(["datetime", "datetimetz"])
    preview = preview.copy()
    preview[dates.columns] = as_given(dates)  # without a time of 00:00:00
    st.dataframe(preview, hide_index=True, placeholder="", column_config=labels)
    if preview.shape != frame.shape:
        st.caption(f"The first {len(preview):,} rows and {preview.shape[1]} columns.")
    copy_button(DisplayTable("Preview", as_given(preview)), "preview")


def _show_columns(read: Table, design: Design | None) -> None:
    columns = columns_of(read.frame)
    table = (shown := column_table(columns, design, read.labels)).table
    bars = [distribution(column) for column in islice(columns.values(), _DESCRIBED_COLUMNS)]
    st.dataframe(
        table[: len(bars)].assign(Distribution=bars),
        hide_index=True,
        column_config={"Distribution": st.column_config.BarChartColumn(y_min=0, color=NEUTRAL)},
    )
    if len(bars) < len(table):
        st.caption(f"The first {len(bars):,} columns. The download has them all.")
    offer_table(shown, "columns")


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
