"""Figures that describe the data."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from solar_engine.families.event_levels import level_counts
from solar_engine.reporting.figures import style
from solar_engine.runtime.arrays import Floats, Mask
from solar_engine.tables.design import Design

_EVENT = "#D55E00"
_DIVERGING = [[0, "#0072B2"], [0.5, style.faded(style.GREY, 0.08)], [1, _EVENT]]
_MOST_LEVELS = 20


def response_histogram(design: Design) -> go.Figure:
    response = design.columns[design.plan.choices.target]
    name = style.text(design.response_name if design.is_logged else response.name)
    figure = style.canvas(f"Distribution of {name}", name, "Rows", height=360)
    if strata := design.family.strata(design.response):
        _add_strata(figure, design.y, strata)
    elif design.plan.choices.explains_a_level:
        _add_levels(figure, design)
    else:
        _add_bars(figure, design.y, _edges(design.y), marker={"color": style.NEUTRAL})
    if response.is_scored:
        words = [style.text(level, 28) for level in response.levels]
        figure.update_xaxes(tickvals=list(range(1, len(words) + 1)), ticktext=words)
    return figure.update_layout(bargap=0.05)


def _add_strata(figure: go.Figure, y: Floats, strata: Mapping[str, Mask]) -> None:
    for place, (name, rows) in enumerate(strata.items()):
        colour = style.NEUTRAL if place else _EVENT
        _add_bars(figure, y[rows], _edges(y), name=name, marker={"color": colour})
    figure.update_layout(barmode="stack", showlegend=True)


def _add_levels(figure: go.Figure, design: Design) -> None:
    """Add a bar for the event's level, and then for the commonest of the other levels."""
    choices = design.plan.choices
    counts = level_counts(design.columns[choices.target])
    levels = sorted(counts, key=lambda level: (level != choices.positive, -counts[level]))
    bars = [(style.text(level, 28), counts[level]) for level in levels[:_MOST_LEVELS]]
    if rest := levels[_MOST_LEVELS:]:
        bars.append((f"({len(rest):,} more)", sum(counts[level] for level in rest)))
    labels, heights = zip(*bars, strict=True)
    figure.add_bar(
        y=heights,
        text=[f"{height / len(design.y):.1%}" for height in heights],
        marker={"color": [_EVENT, *[style.NEUTRAL] * (len(bars) - 1)]},
        hovertemplate="%{y:,} rows<extra></extra>",
    )
    labels = (f"{labels[0]} (the event)", *labels[1:])
    figure.update_xaxes(tickvals=list(range(len(bars))), ticktext=labels)


def _edges(values: Floats) -> Floats:
    n_bars = int(np.clip(2 * np.sqrt(len(values)), 8, 60))
    if np.any(values != values.round()):
        return np.histogram_bin_edges(values, n_bars)
    width = np.ceil((np.ptp(values) + 1) / n_bars)  # each bar has as many whole numbers
    return np.arange(values.min() - 0.5, values.max() + width, width)


def _add_bars(figure: go.Figure, values: Floats, edges: Floats, **more: object) -> None:
    figure.add_bar(
        x=(edges[:-1] + edges[1:]) / 2,
        y=np.histogram(values, edges)[0],
        hovertemplate="about %{x:,.3~r}: %{y:,} rows<extra></extra>",
        **more,
    )


def correlated_name(design: Design) -> str:
    """The label of `Design.plain_response`, the form of the response that correlations use."""
    if design.family.words.residual:
        return design.family.words.residual
    return (
        f"Rate of {design.response_name}" if design.plan.choices.exposure else design.response_name
    )


def correlation_map(design: Design) -> go.Figure:
    """A heatmap of the response and its strongest correlates, with similar ones side by side."""
    varying, y = np.flatnonzero(design.scales > 0), design.plain_response
    strength = np.abs((y - y.mean()) @ design.X)[varying] / design.scales[varying]
    columns = varying[np.argsort(-strength, kind="stable")[: style.MOST_LABELS - 1]]
    names = [correlated_name(design), *(design.names[column] for column in columns)]
    correlations = np.atleast_2d(np.corrcoef(y, design.X[:, columns], rowvar=False))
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
