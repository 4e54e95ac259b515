"""Coefficient paths and cross-validation curves of the penalised methods."""

import numpy as np
import plotly.graph_objects as go

from solar_engine.analysis.running.results import MethodResult
from solar_engine.reporting.figures import style
from solar_engine.runtime.arrays import Floats
from solar_engine.solvers.penalized.tuning import PenaltyPath, Rule
from solar_engine.wording import capital

_MOST_LINES = 150
_MOST_LABELS = 8
_RULE_LABELS: dict[Rule, str] = {"min": "smallest", "1se": "one SE"}


def _penalty_canvas(title: str, y_title: str, path: PenaltyPath) -> tuple[go.Figure, Floats]:
    figure = style.canvas(title, "log₁₀ penalty (weaker to the right)", y_title)
    x = np.log10(path.alphas)
    figure.update_xaxes(range=[x[0], x[-1]], zeroline=False)
    return figure, x


def coefficient_figure(model: MethodResult, path: PenaltyPath) -> go.Figure:
    chosen = path.index(path.rule)
    at_choice = np.abs(path.coefficients[:, chosen])
    shown = np.lexsort([-np.abs(path.coefficients).max(axis=1), -at_choice])[:_MOST_LINES]
    title = f"{model.label}: coefficient paths"
    if len(shown) < len(path.columns):
        title += f" (largest {len(shown)} of {len(path.columns):,})"
    figure, x = _penalty_canvas(title, "Standardised coefficient", path)
    labelled = shown[: min(_MOST_LABELS, np.count_nonzero(at_choice))]
    for line in shown[::-1]:
        colour = model.method.colour if at_choice[line] else style.GREY
        figure.add_scatter(
            x=x,
            y=path.coefficients[line],
            mode="lines",
            line={"color": colour, "width": 2 if line in labelled else 1},
            opacity=1 if line in labelled else 0.45,
            meta=style.text(model.design.names[path.columns[line]]),
            hovertemplate="%{meta}: %{y:.3f}<extra></extra>",
        )
    if len(labelled):
        names = [model.design.names[column] for column in path.columns[labelled]]
        span = np.ptp(path.coefficients[shown])
        style.label_ends(figure, x[-1], path.coefficients[labelled, -1], names, gap=0.055 * span)
    style.mark_x(figure, x[chosen], "chosen")
    return figure


def cross_validation_figure(model: MethodResult, path: PenaltyPath) -> go.Figure:
    title = f"{model.label}: cross-validation"
    if path.l1_ratio < 1:
        title += f" at mix {path.l1_ratio:g}"
    figure, x = _penalty_canvas(title, capital(model.design.family.words.loss), path)
    low, high = path.errors - path.standard_errors, path.errors + path.standard_errors
    style.add_band(figure, x, low, high, model.method.colour)
    figure.add_scatter(
        x=x,
        y=path.errors,
        mode="lines",
        line={"color": model.method.colour},
        customdata=np.count_nonzero(path.coefficients, axis=0),
        hovertemplate="%{customdata} variables: %{y:,.4~r}<extra></extra>",
    )
    for row, (rule, label) in enumerate(_RULE_LABELS.items()):
        dash = "dash" if rule == path.rule else "dot"
        style.mark_x(figure, x[path.index(rule)], label, dash=dash, row=row)
    figure.update_layout(margin={"r": 30})
    return figure
