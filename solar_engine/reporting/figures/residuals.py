"""Checks of a model's fit."""

import numpy as np
import plotly.graph_objects as go
from scipy import stats

from solar_engine.analysis.results import MethodResult
from solar_engine.reporting.figures import style
from solar_engine.runtime.arrays import Floats

MOST_POINTS = 3000
EXTREME_POINTS = 50  # on each side
THINNING = (
    f"About {MOST_POINTS:,} rows are drawn: the {2 * EXTREME_POINTS} most extreme residuals, and "
    "an even spread of the rest."
)


def residual_figures(model: MethodResult) -> list[go.Figure]:
    """Predicted against actual, residuals against predicted, and the normal Q-Q plot."""
    design = model.design
    every_residual = design.problem.family.residuals(
        design.y, model.linear_predictor, design.as_given.weights
    )
    by_residual = np.argsort(every_residual)
    n = len(by_residual)
    ranks = np.arange(n)
    if n > MOST_POINTS:
        spaced = np.linspace(0, n - 1, MOST_POINTS - 2 * EXTREME_POINTS).astype(int)
        ranks = np.unique([*ranks[:EXTREME_POINTS], *spaced, *ranks[-EXTREME_POINTS:]])
    actual, predicted = model.design.y[by_residual[ranks]], model.predictions[by_residual[ranks]]
    residuals = every_residual[by_residual[ranks]]
    normal = stats.norm.ppf((ranks + 0.5) / n)
    spread = float(np.std(every_residual))

    def scatter(titles: tuple[str, str, str], x: Floats, y: Floats, slope: float) -> go.Figure:
        figure = style.canvas(*titles, height=380)
        figure.add_scatter(
            x=x,
            y=y,
            mode="markers",
            marker={"color": model.method.colour, "size": 5, "opacity": 0.4 if n > 500 else 0.8},
            hovertemplate="%{x:,.4~r}, %{y:,.4~r}<extra></extra>",
        )
        ends = np.array([x.min(), x.max()])
        line = {"color": style.GREY, "dash": "dash"}
        figure.add_scatter(x=ends, y=slope * ends, mode="lines", line=line, hoverinfo="skip")
        return figure

    return [
        scatter(("Predicted against actual", "Predicted", "Actual"), predicted, actual, 1.0),
        scatter(("Residuals", "Predicted", "Actual − predicted"), predicted, residuals, 0.0),
        scatter(("Normal Q-Q", "Normal quantile", "Residual"), normal, residuals, spread),
    ]
