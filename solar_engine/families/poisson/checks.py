"""The checks of a model of counts: its calibration, and how much the counts vary about it."""

from collections.abc import Iterator

import numpy as np
from scipy import stats

from solar_engine.families.calibration import TAIL, calibration, calibration_check, n_groups
from solar_engine.families.checks import Chart, Check, FittedModel, PredictedRows, Series
from solar_engine.families.poisson.loss import PoissonLoss
from solar_engine.runtime.arrays import Floats

_OVERDISPERSED, _UNDERDISPERSED = 1.5, 2 / 3
_LOSS = PoissonLoss()


def rate_check(rows: PredictedRows, exposure: str | None) -> Check:
    per = f"per unit of {exposure}" if exposure else "per row"
    titles = (
        "Observed against expected on unseen rows",
        f"Expected count {per}",
        f"Observed count {per}",
    )
    return calibration_check(calibration(rows, _LOSS, rate_interval), titles, are_shares=False)


def dispersion_checks(model: FittedModel) -> Iterator[Check]:
    """Compare the variance of the counts with a Poisson count's, if rows are left to tell it."""
    rows = model.rows
    if np.isnan(ratio := _LOSS.scale(rows.y, rows.eta, rows.weights, model.n_columns + 1)):
        return
    meaning = "These counts vary about that much."
    if ratio > _OVERDISPERSED:
        meaning = (
            "These counts vary more (overdispersion). That is common, and the rate ratios still "
            "hold, but a single count is harder to predict."
        )
    elif ratio < _UNDERDISPERSED:
        meaning = "These counts vary less."
    x, y = np.transpose(
        list(map(_mean_and_variance, rows.grouped(rows.eta, n_groups(rows, _LOSS))))
    )
    titles = "Dispersion", "Expected count", "Variance about the fit"
    yield Check(
        [Chart(*titles, [Series(x, y, "marks")], guide=(1, 0, x.max()))],
        f"The dispersion is {ratio:,.2f} (Pearson's, on the rows that were fitted). Poisson counts "
        f"have 1, and follow the dashed line. {meaning}",
    )


def _mean_and_variance(group: PredictedRows) -> Floats:
    expected = _LOSS.mean(group.eta)
    return np.average([expected, (group.y.values - expected) ** 2], axis=1, weights=group.weights)


def rate_interval(group: PredictedRows, rate: float) -> tuple[float, float]:
    """A group's exact Poisson interval for its `rate`, widened if its counts are overdispersed."""
    weights, exposure = group.weights, group.weights @ group.exposures
    unit = weights**2 @ group.exposures / exposure  # what one event adds to the weighted total
    if rate == 0:
        return 0.0, stats.gamma.isf(TAIL, 1) * unit / exposure
    expected = _LOSS.mean(group.eta)
    misses = weights * (group.y.values - expected * rate * exposure / (weights @ expected))
    unit = max(unit, misses @ misses / (rate * exposure))
    count, scale = rate * exposure / unit, unit / exposure
    return stats.gamma.ppf(TAIL, count) * scale, stats.gamma.isf(TAIL, count + 1) * scale
