"""The waterfall chart from a typical row's prediction to one case's, a step for each column."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from solar_engine.analysis.exploring.decomposition import Decomposition
from solar_engine.reporting.exploring.units import effect_words
from solar_engine.reporting.figures import style
from solar_engine.reporting.predictions import rounding_unit, written

_UP, _DOWN = "#E08A2E", style.NEUTRAL


def breakdown_figure(
    decomposition: Decomposition, steps: pd.Series, result: pd.Series
) -> go.Figure:
    """Draw the `steps` from a typical row to `result`, the case's prediction with its bounds."""
    if decomposition.scale.is_chance:
        chances = 100 * result[["prediction", "lower", "upper"]].astype(float)
        result = (
            chances
            if decomposition.time is None
            else 100 - chances[["prediction", "upper", "lower"]]
        )
        result = result.set_axis(chances.index)
    totals = decomposition.scale.response(decomposition.baseline + np.append(0.0, steps.cumsum()))
    amounts, last = np.diff(totals), len(steps) + 1
    axis = f"Chance of {style.text(decomposition.design.event or 'the event', 40)} (%)"
    axis = axis if decomposition.scale.is_chance else ""
    figure = style.canvas("From a typical row to this case", axis, "", 130 + 28 * last)
    figure.add_bar(
        base=totals[:-1],
        x=amounts,
        y=np.arange(1, last),
        orientation="h",
        width=0.7,
        marker={"color": np.where(amounts > 0, _UP, _DOWN)},
        hoverinfo="skip",
    )
    figure.add_scatter(
        x=np.repeat(totals, 3),
        y=np.add.outer(np.arange(last), [0, 1, np.nan]).ravel(),
        mode="lines",
        line={"color": style.GREY, "width": 1},
        hoverinfo="skip",
    )
    figure.add_scatter(
        x=[result["lower"], result["upper"]],
        y=[last, last],
        mode="lines",
        line={"color": style.GREY, "width": 3},
        hovertemplate="%{x:,.3~r}<extra></extra>",
    )
    figure.add_scatter(
        x=totals[[0, -1]],
        y=[0, last],
        mode="markers",
        marker={"color": style.GREY, "size": 12},
        hoverinfo="skip",
    )
    unit = rounding_unit(result)
    first, end = (written(total, unit) for total in (totals[0], result["prediction"]))
    changes = [("+" if x >= 0 else "\N{MINUS SIGN}") + written(abs(x), unit) for x in amounts]
    if decomposition.scale.is_ratio:
        changes = [
            f"{x} ({effect_words(decomposition, y)})" for x, y in zip(changes, steps, strict=True)
        ]
    figures = [first, *changes, f"<b>{end}</b>"]
    beside = {"x": 1, "xref": "paper", "xanchor": "left", "xshift": 8, "showarrow": False}
    figure.update_layout(annotations=[beside | {"y": y, "text": x} for y, x in enumerate(figures)])
    labels = ["A typical row", *(style.text(x, 36) for x in steps.index), "<b>This case</b>"]
    figure.update_yaxes(tickvals=list(range(last + 1)), ticktext=labels, range=[last + 0.6, -0.6])
    figure.update_yaxes(zeroline=False, showgrid=False).update_xaxes(showgrid=True, zeroline=False)
    width = max(map(len, [first, *changes, end]))
    return figure.update_layout(margin={"t": 36, "r": 24 + 7 * width})
