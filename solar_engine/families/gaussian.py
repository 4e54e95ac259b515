"""A numeric outcome, fitted by least squares."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import stats

from solar_engine.columns import Column
from solar_engine.families.binomial import Binomial
from solar_engine.families.checks import Chart, Check, FittedModel, PredictedRows, Series
from solar_engine.families.family import Columns, Family
from solar_engine.families.outcome import Outcome
from solar_engine.families.response import Response
from solar_engine.families.words import Words
from solar_engine.messages import Message
from solar_engine.runtime.arrays import Floats

MOST_DOTS = 3000
EXTREME_DOTS = 50  # on each side


class Gaussian(Family[Response]):
    name = "gaussian"
    outcome = "a numeric outcome"
    words = Words(
        kind="A number",
        regression="least squares",
        r2="R²",
        spread="variation",
        loss="mean squared error",
        error="root mean squared error",
        checks="Residuals",
        measures="Out-of-sample R²",
    )
    is_least_squares = True
    has_free_variance = True
    working_copies = 1.6
    takes_text = True
    checks_unseen_rows = False

    def row_losses(self, y: Response, eta: Floats, weights: Floats) -> Floats:
        return (y.values - eta) ** 2

    def derivatives(self, y: Response, eta: Floats, weights: Floats) -> tuple[Floats, Floats]:
        return weights * (eta - y.values), weights

    def null_fit(self, y: Response, weights: Floats, offset: Floats | None = None) -> float:
        return float(np.average(y.values, weights=weights))

    def mean(self, eta: Floats) -> Floats:
        return eta

    def error(self, mean_loss: float) -> dict[str, float]:
        return {"rmse": float(np.sqrt(mean_loss))}

    def event_column(self, outcome: Outcome, columns: Columns) -> Column | None:
        target = columns[outcome.target]
        return target if target.is_text or outcome.positive is not None else None

    def notes(self, outcome: Outcome, columns: Columns, y: Response) -> list[Message]:
        if not np.isin(y.values, (0, 1)).all():
            return []
        text = (
            "The response is 0 or 1, so this is a linear probability model: a coefficient is a "
            "change in the chance of a 1, and predictions can fall outside 0 to 1."
        )
        return [
            Message.note(
                "linear-probability",
                text,
                remedies=[Binomial().remedy(outcome.target)],
                columns=[outcome.target],
            )
        ]

    def from_array(self, y: Any) -> Response:
        return Response(y)  # as it came, so that scikit-learn's own errors name what is wrong

    def example(self, signal: Floats) -> Floats:
        return signal

    def checks(self, model: FittedModel, unseen: PredictedRows | None) -> Iterator[Check]:
        all_residuals = model.rows.y.values - model.rows.eta
        n = len(all_residuals)
        ranks = np.arange(n)
        reading = (
            "In a good fit the points follow the dashed lines. A curve or a fan suggests that the "
            "relation is not linear; a logarithm of the response often helps."
        )
        if n > MOST_DOTS:
            spaced = np.linspace(0, n - 1, MOST_DOTS - 2 * EXTREME_DOTS).astype(int)
            ranks = np.unique([*ranks[:EXTREME_DOTS], *spaced, *ranks[-EXTREME_DOTS:]])
            reading += (
                f" About {MOST_DOTS:,} rows are drawn: the {2 * EXTREME_DOTS} most extreme "
                "residuals, and an even spread of the rest."
            )
        shown = np.argsort(all_residuals)[ranks]
        predicted, residuals = model.rows.eta[shown], all_residuals[shown]
        actual, normal = model.rows.y.values[shown], stats.norm.ppf((ranks + 0.5) / n)
        charts = [
            _scatter(("Predicted against actual", "Predicted", "Actual"), predicted, actual, 1.0),
            _scatter(("Residuals", "Predicted", "Actual − predicted"), predicted, residuals, 0.0),
            _scatter(
                ("Normal Q-Q", "Normal quantile", "Residual"),
                normal,
                residuals,
                all_residuals.std(),
            ),
        ]
        yield Check(charts, reading)


def _scatter(titles: tuple[str, str, str], x: Floats, y: Floats, slope: float) -> Chart:
    """A scatter chart with a dashed line of this `slope` through the origin."""
    return Chart(*titles, [Series(x, y, "dots")], (slope, x.min(), x.max()))
