"""Figures of how often each variable is selected."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from solar_engine.analysis.running.results import MethodResult
from solar_engine.reporting.figures import style
from solar_engine.runtime.arrays import Indices
from solar_engine.selectors.evidence import Frequencies, StabilityPath

_MOST_LINES = 60


def frequency_figure(
    model: MethodResult,
    frequencies: Frequencies,
    places: Indices,
    most: int = style.MOST_LABELS,
) -> go.Figure:
    """Draw the share of resamples that selects each variable. Ties go by the columns' `places`."""
    order = np.lexsort([places, -frequencies.counts])
    columns = order[: len(frequencies.ranking)][
        : min(max(25, len(frequencies.selection) + 8), most)
    ]
    names = [model.design.names[column] for column in columns]
    title = "Selection frequency"
    if len(columns) < len(frequencies.ranking):
        title += f": the top {len(columns)} of {len(frequencies.ranking):,} ever selected"
    figure = style.canvas(title, "Share of resamples", "", style.ranked_height(len(columns)))
    is_kept = np.isin(columns, frequencies.selection)
    figure.add_bar(
        x=frequencies.shares[columns],
        y=np.arange(1, len(columns) + 1),
        orientation="h",
        marker={"color": np.where(is_kept, model.method.colour, style.faded(style.GREY, 0.45))},
        hovertext=[style.text(name) for name in names],
        hovertemplate="%{hovertext}: %{x:.0%}<extra></extra>",
    )
    figure.update_xaxes(range=[0, 1.08], tickformat=".0%")
    label = "your threshold" if model.is_own_choice else "threshold"
    style.mark_x(figure, frequencies.count_needed / frequencies.n_resamples, label)
    style.label_ranks(figure, names)
    return figure


def stability_figure(model: MethodResult, table: pd.DataFrame) -> go.Figure:
    """Draw a `stability_table`: how often each variable returns with other rows or other seeds."""
    n_shown = min(max(20, len(model.selected) + 8), style.MOST_LABELS)
    title = "How often each variable comes back"
    if len(table) > n_shown:
        title += f" (the first {n_shown} of {len(table):,})"
    table = table[:n_shown]
    figure = style.canvas(title, "Share of runs", "", style.ranked_height(len(table)))
    colours = np.where(table["Selected"], model.method.colour, style.GREY)
    common = {
        "y": np.arange(1, len(table) + 1),
        "hovertext": [style.text(name) for name in table["Variable"]],
        "hovertemplate": "%{hovertext}: %{x:.0%}",
    }
    bars = {"color": colours, "opacity": 0.45}
    figure.add_bar(
        x=table["Resampled rows"], name="Resampled rows", orientation="h", marker=bars, **common
    )
    dots = {"color": colours, "symbol": "diamond", "size": 9}
    figure.add_scatter(
        x=table["Other seeds"], name="Other seeds", mode="markers", marker=dots, **common
    )
    figure.update_xaxes(range=[-0.02, 1.05], tickformat=".0%")
    style.add_legend(figure)
    style.label_ranks(figure, table["Variable"].tolist())
    return figure


def stability_path_figure(model: MethodResult, path: StabilityPath) -> go.Figure:
    shares = path.shares_by_step()
    columns = [column for column in path.ranking[:_MOST_LINES] if shares[column, -1]]
    title = f"Stability path: the {len(columns)} most often selected"
    figure = style.canvas(title, "Variables allowed into each subsample", "Share of subsamples")
    for column in columns[::-1]:
        is_kept = column in model.fit.columns
        figure.add_scatter(
            y=shares[column],
            mode="lines",
            line={"color": model.method.colour if is_kept else style.GREY, "width": 1 + is_kept},
            meta=style.text(model.design.names[column]),
            hovertemplate="%{meta}: %{y:.0%}<extra></extra>",
        )
    figure.add_hline(path.threshold, line={"color": style.GREY, "dash": "dash", "width": 1.5})
    if top := columns[:6]:
        names = [model.design.names[column] for column in top]
        style.label_ends(figure, path.most, shares[top, -1], names, gap=0.055)
    figure.update_xaxes(range=[0, path.most], dtick=max(1, path.most // 10))
    return figure.update_yaxes(range=[0, 1.03], tickformat=".0%")
