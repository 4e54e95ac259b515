"""Observed against expected, in groups of rows with like predictions."""

import numpy as np
import pandas as pd
from scipy import stats

from solar_engine.analysis.checks.predicted_rows import PredictedRows
from solar_engine.analysis.results import MethodResult
from solar_engine.families import BINOMIAL, POISSON, Family

_EVENTS_A_GROUP, _FEWEST_GROUPS, _MOST_GROUPS = 10, 3, 10
_TAIL = 0.025


def calibration(rows: PredictedRows, family: Family) -> pd.DataFrame:
    """By group: the `expected` and `observed` share or rate, its 95% interval, and `rows`."""

    def compared(group: PredictedRows) -> dict[str, float]:
        exposure = float(group.weights @ group.exposures)
        observed = float(group.weights @ group.y) / exposure
        interval = _share_interval if family is BINOMIAL else _rate_interval
        lower, upper = interval(group, observed)
        return {
            "expected": float(group.weights @ family.mean(group.eta)) / exposure,
            "observed": observed,
            "lower": lower,
            "upper": upper,
            "rows": len(group.y),
        }

    risks = (rows.eta - np.log(rows.exposures)).round(10)  # equal rates must stay equal
    return pd.DataFrame(map(compared, rows.grouped(risks, _n_groups(rows, family))))


def dispersion(model: MethodResult) -> float:
    """Pearson's: the variance of the counts about the fit, over a Poisson count's."""
    rows = PredictedRows.of(model, model.linear_predictor)
    return POISSON.scale(rows.y, rows.eta, rows.weights, len(model.fit.columns) + 1)


def variances(model: MethodResult) -> pd.DataFrame:
    """By group: the `expected` count, and the `variance` of the counts about the fit."""
    rows = PredictedRows.of(model, model.linear_predictor)
    return pd.DataFrame(
        {
            "expected": np.average(POISSON.mean(x.eta), weights=x.weights),
            "variance": np.average((x.y - POISSON.mean(x.eta)) ** 2, weights=x.weights),
        }
        for x in rows.grouped(rows.eta, _n_groups(rows, POISSON))
    )


def _n_groups(rows: PredictedRows, family: Family) -> int:
    count = family.n_informative(rows.y) // _EVENTS_A_GROUP
    return min(max(count, _FEWEST_GROUPS), _MOST_GROUPS)


def _share_interval(group: PredictedRows, share: float) -> tuple[float, float]:
    """Clopper and Pearson's."""
    yes, no = group.effective_rows * share, group.effective_rows * (1 - share)
    lower = stats.beta.ppf(_TAIL, yes, no + 1) if group.y.any() else 0.0
    return lower, 1.0 if group.y.all() else stats.beta.isf(_TAIL, yes + 1, max(no, 1e-9))


def _rate_interval(group: PredictedRows, rate: float) -> tuple[float, float]:
    """The exact Poisson interval, widened if the group's counts vary more than it assumes."""
    weights, exposure = group.weights, group.weights @ group.exposures
    unit = weights**2 @ group.exposures / exposure  # what one event adds to the weighted total
    if rate == 0:
        return 0.0, stats.gamma.isf(_TAIL, 1) * unit / exposure
    expected = POISSON.mean(group.eta)
    misses = weights * (group.y - expected * rate * exposure / (weights @ expected))
    unit = max(unit, misses @ misses / (rate * exposure))
    count, scale = rate * exposure / unit, unit / exposure
    return stats.gamma.ppf(_TAIL, count) * scale, stats.gamma.isf(_TAIL, count + 1) * scale
