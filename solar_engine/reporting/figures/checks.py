"""Checks of the fit of a yes-or-no outcome, a count or a survival time."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from sklearn.metrics import roc_curve

from solar_engine.analysis.checks.predicted_rows import PredictedRows
from solar_engine.analysis.checks.risk_groups import RiskGroup
from solar_engine.analysis.results import MethodResult
from solar_engine.families import BINOMIAL
from solar_engine.reporting.figures import style
from solar_engine.runtime.arrays import Indices
from solar_engine.wording import counted

_MOST_POINTS = 1000  # of a curve
_LOW_TO_HIGH = [("#0072B2", "solid"), (style.GREY, "dash"), ("#D55E00", "dashdot")]


def roc_figure(model: MethodResult, rows: PredictedRows) -> go.Figure:
    false, true, cuts = roc_curve(rows.y, rows.eta, sample_weight=rows.weights)
    auc = BINOMIAL.discrimination(rows.y, rows.eta, rows.weights)["auc"]
    figure = style.canvas(
        f"ROC curve on unseen rows: AUC {auc:.3f}",
        "Other rows flagged (1 − specificity)",
        "Events flagged (sensitivity)",
    )
    shown = _thinned(len(cuts))
    figure.add_scatter(
        x=false[shown],
        y=true[shown],
        customdata=BINOMIAL.mean(cuts[shown]),
        mode="lines",
        line={"color": model.method.colour},
        hovertemplate="Flagging chances from %{customdata:.0%}<br>finds %{y:.0%} of the events"
        "<br>and %{x:.0%} of the other rows<extra></extra>",
    )
    shares = {"tickformat": ".0%", "range": [-0.01, 1.01]}
    return _with_diagonal(figure, 1.0).update_xaxes(shares).update_yaxes(shares)


def calibration_figure(model: MethodResult, table: pd.DataFrame) -> go.Figure:
    """From a `calibration`."""
    design, digits = model.design, ".1%"
    titles = "Calibration", "Predicted chance", f"Share with {style.text(design.event, 36)}"
    if design.family is not BINOMIAL:
        exposure, digits = design.plan.choices.exposure, ",.3~r"
        per = f"per unit of {style.text(exposure, 24)}" if exposure else "per row"
        titles = "Observed against expected", f"Expected count {per}", f"Observed count {per}"
    figure = style.canvas(f"{titles[0]} on unseen rows", *titles[1:])
    above, below = table["upper"] - table["observed"], table["observed"] - table["lower"]
    figure.add_scatter(
        x=table["expected"],
        y=table["observed"],
        customdata=table["rows"],
        error_y={"array": above, "arrayminus": below, "width": 0, "thickness": 1.5},
        mode="markers",
        marker={"color": model.method.colour, "size": 9},
        hovertemplate=f"%{{customdata:,}} rows: %{{x:{digits}}} expected, %{{y:{digits}}} observed"
        "<extra></extra>",
    )
    if design.family is BINOMIAL:
        figure.update_xaxes(tickformat="~%").update_yaxes(tickformat="~%")
    return _with_diagonal(figure, table[["expected", "observed"]].max(axis=None))


def dispersion_figure(model: MethodResult, table: pd.DataFrame) -> go.Figure:
    """From `variances`."""
    figure = style.canvas("Dispersion", "Expected count", "Variance about the fit")
    figure.add_scatter(
        x=table["expected"],
        y=table["variance"],
        mode="markers",
        marker={"color": model.method.colour, "size": 9},
        hovertemplate="%{x:,.3~r} expected, variance %{y:,.3~r}<extra></extra>",
    )
    return _with_diagonal(figure, table["expected"].max())


def survival_figure(model: MethodResult, groups: list[RiskGroup]) -> go.Figure:
    figure = style.canvas(
        "Survival by predicted risk, on unseen rows",
        style.text(model.design.plan.choices.target, 50),
        f"Share still without {style.text(model.design.event, 30) or 'the event'}",
    )
    looks = _LOW_TO_HIGH if len(groups) == len(_LOW_TO_HIGH) else _LOW_TO_HIGH[::2]
    for group, (colour, dash) in zip(groups, looks, strict=False):
        shown = _thinned(len(group.times))
        figure.add_scatter(
            x=group.times[shown],
            y=group.survival[shown],
            name=f"{group.name}: {counted(group.n_events, 'event')} in {group.n_rows:,}",
            mode="lines",
            line={"color": colour, "dash": dash, "shape": "hv"},
            hovertemplate="%{y:.0%} at %{x:,.4~r}<extra></extra>",
        )
    style.add_legend(figure)
    return figure.update_yaxes(tickformat=".0%", range=[0, 1.02])


def _with_diagonal(figure: go.Figure, end: float) -> go.Figure:
    line = {"color": style.GREY, "dash": "dash"}
    return figure.add_scatter(x=[0, end], y=[0, end], mode="lines", line=line, hoverinfo="skip")


def _thinned(count: int) -> Indices:
    return np.linspace(0, count - 1, min(count, _MOST_POINTS)).round().astype(np.intp)
