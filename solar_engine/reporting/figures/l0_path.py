"""Figures of solar's ranking (the average L0 path), and of the validation error along it."""

import numpy as np
import plotly.graph_objects as go

from solar_engine.analysis.running.results import MethodResult
from solar_engine.reporting.figures import style
from solar_engine.reporting.tables import path_errors
from solar_engine.selectors.solar.l0_path import L0Path


def _n_shown(model: MethodResult, path: L0Path) -> int:
    """How many ranks to draw: enough for the cut, every selected variable and the next few."""
    last = np.flatnonzero(np.isin(path.ranking, model.fit.columns)).max(initial=path.size)
    return min(max(20, int(last) + 8), len(path.ranking))


def path_figure(model: MethodResult, path: L0Path, most: int = style.MOST_LABELS) -> go.Figure:
    columns = path.ranking[: min(_n_shown(model, path), most)]
    names = [model.marked_names[column] for column in columns]
    ranks = np.arange(1, len(columns) + 1)
    colour = model.method.colour
    part = f": the first {len(columns):,} of {len(path.scores):,} variables"
    figure = style.canvas(
        "Average L0 path" + (part if len(columns) < len(path.scores) else ""),
        "Score (1 = always enters first)",
        "",
        style.ranked_height(len(columns)),
    )
    scores = path.subsample_scores(columns)
    figure.add_scatter(
        x=np.column_stack([scores.min(axis=0), scores.max(axis=0), ranks * np.nan]).ravel(),
        y=np.repeat(ranks, 3),
        mode="lines",
        line={"color": style.faded(style.GREY, 0.3), "width": 1},
        hoverinfo="skip",
    )
    figure.add_scatter(
        x=scores.ravel(),
        y=np.tile(ranks, len(scores)),
        mode="markers",
        marker={"color": style.faded(style.GREY, 0.45), "size": 5},
        hoverinfo="skip",
    )
    figure.add_scatter(
        x=path.scores[columns],
        y=ranks,
        mode="markers",
        marker={
            "color": colour,
            "size": 10,
            "symbol": np.where(np.isin(columns, model.fit.columns), "circle", "circle-open"),
        },
        text=[style.text(name) for name in names],
        hovertemplate="%{text}<br>rank %{y:d}, score %{x:.3f}<extra></extra>",
    )
    if model.is_a_cut and path.size <= len(columns):
        figure.add_hline(
            path.size + 0.5,
            line={"color": colour, "dash": "dash", "width": 1.5},
            annotation={"text": "your cut" if model.is_own_choice else "cut"},
            annotation_position="bottom right",
        )
    style.label_ranks(figure, names)
    return figure


def validation_figure(model: MethodResult, path: L0Path, own_size: int | None) -> go.Figure:
    """Draw the held-out error by model size, marking the method's cut and the user's `own_size`."""
    name, scaled = path_errors(model, path)
    errors = scaled(path.errors)
    figure = style.canvas("Error on held-out rows", "Variables kept", name)
    if path.standard_errors is not None:
        low = scaled(np.maximum(path.errors - path.standard_errors, 0))
        high = scaled(path.errors + path.standard_errors)
        style.add_band(figure, path.sizes, low, high, model.method.colour)
    figure.add_scatter(
        x=path.sizes,
        y=errors,
        mode="lines+markers" if len(errors) <= 80 else "lines",
        line={"color": model.method.colour},
        hovertemplate="%{x} variables: %{y:,.4~r}<extra></extra>",
    )
    # Nearly saturated fits have huge errors, which would flatten the rest of the curve.
    top = min(errors.max(), 1.5 * errors[0])
    margin = 0.05 * (top - errors.min()) or 1.0
    figure.update_yaxes(range=[errors.min() - margin, top + margin])
    style.mark_x(figure, model.cut, f"{'cut' if model.is_a_cut else 'selected'}: {model.cut}")
    if own_size is not None:
        style.mark_x(figure, own_size, f"yours: {own_size}", dash="dot", row=1)
    return figure
