"""Figures of the models that fit about as well as the best one."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from solar_engine.analysis.questions.alternatives import Alternatives
from solar_engine.reporting.figures import style
from solar_engine.reporting.rival_models import (
    joint_counts,
    left_unsaid,
    membership,
    model_labels,
    with_sets,
)

Sets = Mapping[str, Sequence[str]]  # each set's columns, by its name

_MOST_VARIABLES, _MOST_OUTLINED = 30, 100
_SHADES = [[0, style.faded(style.GREY, 0.08)], [1, style.NEUTRAL]]


def _canvas(title: str, x_title: str, names: pd.Index) -> tuple[go.Figure, list[str]]:
    """An empty figure with a labelled row for each of the first variables, and their labels."""
    shown = [str(name) for name in names[:_MOST_VARIABLES]]
    if len(shown) < len(names):
        title += f" (the commonest {len(shown)} of {len(names)})"
    figure = style.canvas(title, x_title, "", style.ranked_height(len(shown)))
    style.label_ranks(figure, shown)
    return figure, [style.text(name) for name in shown]


def _members(models: pd.DataFrame, sets: Sets) -> pd.DataFrame:
    """Which variables each model has, without the shared ones that a sentence lists instead."""
    return with_sets(membership(models).drop(columns=left_unsaid(models)), sets)


def error_figure(found: Alternatives) -> go.Figure:
    figure = style.canvas("Error against size", "Variables in the model", "Mean squared error")
    models, best = found.models, found.found.groupby("size")["mse"].min()
    figure.add_scatter(
        x=best.index,
        y=best,
        mode="lines",
        line={"color": style.GREY},
        hoverinfo="skip",
        name="The best of each size",
    )
    if selected := found.selected:
        figure.add_scatter(
            x=[len(selected.variables)],
            y=[selected.mse],
            mode="markers",
            marker={"color": style.GREY, "size": 16, "symbol": "diamond-open", "line_width": 2},
            name=selected.label,
            hoverinfo="name",
        )
    figure.add_scatter(
        x=models["size"],
        y=models["mse"],
        mode="markers",
        marker={"color": style.NEUTRAL, "size": 8, "opacity": 0.7},
        name="Rivals",
        text=[style.text(label, 120) for label in model_labels(models)],
        customdata=models.index + 1,
        hovertemplate="Model %{customdata}: %{text}<extra></extra>",
    )
    style.add_legend(figure)
    return figure.update_xaxes(dtick=1).update_yaxes(exponentformat="none")


def share_figure(models: pd.DataFrame, sets: Sets) -> go.Figure:
    """Draw the share of the models that has each variable, or any member of each set."""
    shares = _members(models, sets).mean()
    figure, labels = _canvas("Share of the models", "", shares.index)
    is_member = ~shares.index[: len(labels)].isin([*sets, *membership(models)])
    figure.add_bar(
        x=shares[: len(labels)],
        y=np.arange(1, len(labels) + 1),
        orientation="h",
        marker={"color": np.where(is_member, style.faded(style.NEUTRAL, 0.45), style.NEUTRAL)},
        hovertext=labels,
        hovertemplate="%{hovertext}: %{x:.0%}<extra></extra>",
    )
    return figure.update_xaxes(range=[0, 1.02], tickformat=".0%")


def map_figure(models: pd.DataFrame, sets: Sets) -> go.Figure:
    """Draw a grid of variables by models, shaded where the model has the variable."""
    models = models.sort_values("size", kind="stable")
    members = _members(models, sets)
    figure, labels = _canvas("Which variables each model has", "Models, by size", members.columns)
    figure.add_heatmap(
        z=members.to_numpy().T[: len(labels)],
        x0=1,
        y0=1,
        zmin=0,
        zmax=1,
        xgap=int(len(models) <= _MOST_OUTLINED),
        ygap=1,
        colorscale=_SHADES,
        showscale=False,
        text=[[f"Model {k + 1}: {label}" for k in models.index] for label in labels],
        hovertemplate="%{text}<extra></extra>",
    )
    places = pd.Series(np.arange(1, len(models) + 1), models.index).groupby(models["size"])
    for end in places.max().iloc[:-1]:
        figure.add_vline(end + 0.5, line={"color": style.GREY, "width": 1.5})
    return figure.update_xaxes(tickvals=places.mean(), ticktext=list(places.groups), showgrid=False)


def joint_figure(models: pd.DataFrame) -> go.Figure:
    """Draw, for each pair of variables, how many models have both."""
    core = left_unsaid(models)
    joint = joint_counts(models).drop(index=core, columns=core)
    figure, labels = _canvas("Models that have both variables", "", joint.columns)
    figure.add_heatmap(
        z=joint.to_numpy()[: len(labels), : len(labels)],
        x0=1,
        y0=1,
        zmin=0,
        colorscale="Blues",  # opaque, so that Plotly can pick a readable colour for each count
        showscale=False,
        texttemplate="%{z}",
        text=[[f"{row} and {column}" for column in labels] for row in labels],
        hovertemplate="%{text}: %{z}<extra></extra>",
    )
    ticks = figure.layout.yaxis
    figure.update_xaxes(
        tickvals=ticks.tickvals, ticktext=ticks.ticktext, tickangle=-60, showgrid=False
    )
    return figure.update_layout(height=240 + 20 * max(len(labels), 8))
