"""Observed against expected outcomes, in groups of rows with like predictions."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from solar_engine.families.checks import Chart, Check, PredictedRows, Series
from solar_engine.families.loss import Loss
from solar_engine.wording import rounded

TAIL = 0.025  # beyond each end of an interval
_EVENTS_A_GROUP, _FEWEST_GROUPS, _MOST_GROUPS = 10, 3, 10
# Gives the confidence interval of a group's observed share or rate.
Interval = Callable[[PredictedRows, float], tuple[float, float]]


def calibration(rows: PredictedRows, loss: Loss, interval: Interval) -> pd.DataFrame:
    """Group the rows by predicted risk, and compare each group's share or rate with the model's.

    The columns are `expected`, `observed`, its interval's `lower` and `upper`, and `rows`.
    """

    def compared(group: PredictedRows) -> dict[str, float]:
        exposure = float(group.weights @ group.exposures)
        observed = float(group.weights @ group.y.values) / exposure
        lower, upper = interval(group, observed)
        return {
            "expected": float(group.weights @ loss.mean(group.eta)) / exposure,
            "observed": observed,
            "lower": lower,
            "upper": upper,
            "rows": len(group.y),
        }

    risks = (rows.eta - np.log(rows.exposures)).round(10)  # equal rates must stay equal
    return pd.DataFrame(map(compared, rows.grouped(risks, n_groups(rows, loss))))


def calibration_check(
    table: pd.DataFrame, titles: tuple[str, str, str], *, are_shares: bool
) -> Check:
    """Chart a `calibration` table. `titles` are those of the chart, its x axis and its y axis."""
    shown = "{:.1%}".format if are_shares else partial(rounded, digits=3)
    hover = [
        f"{x.rows:,} rows: {shown(x.expected)} expected, {shown(x.observed)} observed"
        for x in table.itertuples()
    ]
    x, y, lower, upper = table[["expected", "observed", "lower", "upper"]].to_numpy().T
    series = Series(x, y, "marks", hover, bounds=(lower, upper))
    return Check(
        [Chart(*titles, [series], (1, 0, max(*x, *y)), "xy" if are_shares else "")],
        "Each point is a group of rows with like predictions, with a 95% interval for independent "
        "rows. In a good fit, nearly every interval meets the dashed line.",
    )


def n_groups(rows: PredictedRows, loss: Loss) -> int:
    count = loss.n_informative(rows.y) // _EVENTS_A_GROUP
    return min(max(count, _FEWEST_GROUPS), _MOST_GROUPS)
