"""Figures and tables of the diagnostics that a family gives for a fitted model."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
import plotly.graph_objects as go

from solar_engine.families.checks import Chart, Series, Statistics
from solar_engine.reporting import formats
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.figures import style

UNTESTED = "This model could not be tested on unseen rows, which some of the checks need."
_LOW_TO_HIGH = [("#0072B2", "solid"), (style.GREY, "dash"), ("#D55E00", "dashdot")]
_MANY_DOTS = 500


def check_figures(charts: Sequence[Chart], colour: str) -> list[go.Figure]:
    """Draw the diagnostic charts. A series takes the method's `colour`, unless it has a name."""
    return [_figure(chart, colour) for chart in charts]


def statistics_table(tests: Statistics) -> DisplayTable:
    shown = dict.fromkeys(tests.table.select_dtypes(float), formats.t_value) | {
        "p": formats.p_value
    }
    return DisplayTable(tests.title, tests.table, shown, blank_means="no test")


def _figure(chart: Chart, colour: str) -> go.Figure:
    title, x_label, y_label = (style.text(words, 56) for words in chart[:3])
    figure = style.canvas(title, x_label, y_label)
    looks = _LOW_TO_HIGH[::2] if len(chart.series) < len(_LOW_TO_HIGH) else _LOW_TO_HIGH
    for series, look in zip(chart.series, cycle(looks), strict=False):
        figure.add_scatter(**_trace(series, *(look if series.name else (colour, "solid"))))
    if chart.guide:
        slope, ends = chart.guide[0], np.array(chart.guide[1:])
        line = {"color": style.GREY, "dash": "dash"}
        figure.add_scatter(x=ends, y=slope * ends, mode="lines", line=line, hoverinfo="skip")
    if any(series.name for series in chart.series):
        style.add_legend(figure)
    for axis in chart.in_percent:
        figure.layout[f"{axis}axis"].update(tickformat="~%", rangemode="tozero")
    return figure


def _trace(series: Series, colour: str, dash: str) -> dict[str, Any]:
    trace: dict[str, Any] = {"x": series.x, "y": series.y, "name": style.text(series.name)}
    if series.hover:
        trace |= {"hovertext": list(map(style.text, series.hover)), "hoverinfo": "text"}
    else:
        trace["hovertemplate"] = "%{x:,.4~r}, %{y:,.4~r}<extra></extra>"
    if series.bounds is not None:
        below, above = series.y - series.bounds[0], series.bounds[1] - series.y
        trace["error_y"] = {"array": above, "arrayminus": below, "width": 0, "thickness": 1.5}
    if series.drawn in ("line", "steps"):
        shape = "hv" if series.drawn == "steps" else "linear"
        return trace | {"mode": "lines", "line": {"color": colour, "dash": dash, "shape": shape}}
    marker: dict[str, Any] = {"color": colour, "size": 9}
    if series.drawn == "dots":
        marker |= {"size": 5, "opacity": 0.4 if len(series.x) > _MANY_DOTS else 0.8}
    return trace | {"mode": "markers", "marker": marker}
