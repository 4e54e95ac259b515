"""Figures that describe the data."""

import numpy as np
import plotly.graph_objects as go
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from solar_engine.reporting.figures import style
from solar_engine.tables.design import Design

_DIVERGING = [[0, "#0072B2"], [0.5, style.faded(style.GREY, 0.08)], [1, "#D55E00"]]


def response_histogram(design: Design) -> go.Figure:
    n_bars = int(np.clip(2 * np.sqrt(len(design.y)), 8, 60))
    counts, edges = np.histogram(design.y, n_bars)
    name = style.text(design.response)
    figure = style.canvas(f"Distribution of {name}", name, "Rows", height=360)
    figure.add_bar(
        x=(edges[:-1] + edges[1:]) / 2,
        y=counts,
        marker={"color": style.NEUTRAL},
        hovertemplate="about %{x:,.3~r}: %{y:,} rows<extra></extra>",
    )
    return figure.update_layout(bargap=0.05)


def correlation_map(design: Design) -> go.Figure:
    """The response and the variables most correlated with it, similar ones side by side."""
    varying = np.flatnonzero(design.scales > 0)
    strength = np.abs((design.y - design.y.mean()) @ design.X)[varying] / design.scales[varying]
    columns = varying[np.argsort(-strength, kind="stable")[: style.MOST_LABELS - 1]]
    names = [design.response, *(design.names[column] for column in columns)]
    correlations = np.atleast_2d(np.corrcoef(design.y, design.X[:, columns], rowvar=False))
    order = np.arange(len(names))
    if len(columns) > 2:
        distances = squareform(1 - np.abs(correlations[1:, 1:]), checks=False)
        tree = hierarchy.linkage(distances, "average", optimal_ordering=True)
        order[1:] = 1 + hierarchy.leaves_list(tree)

    title = "Correlations"
    if len(columns) < len(varying):
        title += f": the {len(columns)} of {len(varying):,} variables closest to the response"
    figure = style.canvas(title, "", "", height=max(420, 240 + 12 * len(names)))
    labels = [style.text(names[index], 28) for index in order]
    figure.add_heatmap(
        z=correlations[np.ix_(order, order)],
        zmin=-1,
        zmax=1,
        colorscale=_DIVERGING,
        text=[[f"{row} and {column}" for column in labels] for row in labels],
        hovertemplate="%{text}: %{z:.2f}<extra></extra>",
    )
    axis = {"tickvals": list(range(len(labels))), "ticktext": labels, "tickfont": {"size": 11}}
    axis |= {"showgrid": False, "zeroline": False}
    figure.update_xaxes(axis, tickangle=-60)
    return figure.update_yaxes(axis, autorange="reversed")
