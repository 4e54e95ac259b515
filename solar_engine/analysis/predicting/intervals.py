"""Prediction intervals, learnt from a model's errors on rows that it had not seen."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import stats

from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats

COVERAGE = 0.95
_KNOTS = np.linspace(0.02, 0.98, 7)  # quantiles of the predictions
_STIFFNESS = 10.0  # in rows: with few of them, the scale stays nearly flat
_ROWS_FOR_TWO_TAILS = 100  # with fewer, each tail would rest on one or two errors
_MOST_LEVERAGE = 0.9  # a row that is fitted exactly would otherwise count as having no error


@dataclass(frozen=True)
class Calibration:
    """The distribution of a model's held-out errors, from which prediction intervals are made.

    An error is a scale at its prediction, times √(1 + leverage), times a common variate.
    """

    knots: Floats  # predictions, ascending
    log_scales: Floats  # at the knots; linear between them, and flat beyond
    lower: float  # the variate's quantiles
    upper: float
    n_errors: int
    repeats_selection: bool  # else the folds refitted the model's own columns
    is_weighted: bool
    is_never_negative: bool

    def __post_init__(self) -> None:
        if not 0 < len(self.knots) == len(self.log_scales) or not self.lower <= 0 <= self.upper:
            raise ValueError("the parts of an interval do not agree")

    @classmethod
    def learn(
        cls,
        problem: Problem,
        held_out: Floats,
        leverages: Floats,
        *,
        from_levels: Floats | float = 0.0,
        repeats_selection: bool,
        is_logged: bool,
    ) -> Self:
        """Learn from each row's held-out prediction (NaN if it has none) and its leverage.

        `from_levels` is what unsure random intercepts add to a held-out row's leverage.
        """
        rows = np.flatnonzero(~np.isnan(held_out))
        predictions, leverages = held_out[rows], leverages[rows]
        weighted = leverages * problem.weights[rows] / problem.weights.mean()
        as_if_new = leverages / (1 - np.minimum(weighted, _MOST_LEVERAGE))
        as_if_new += np.broadcast_to(from_levels, len(held_out))[rows]
        errors = (problem.y[rows] - predictions) / np.sqrt(1 + as_if_new)
        weights = _effective(problem.weights[rows])
        knots = np.unique(np.quantile(predictions, _KNOTS))
        log_scales = _log_scales(predictions, np.abs(errors), weights, knots)
        lower, upper = _tails(errors / np.exp(np.interp(predictions, knots, log_scales)), weights)
        widening = 1.0
        if problem.row_groups is not None:  # a group's errors may be as good as one
            totals = np.bincount(problem.row_groups[rows], weights).astype(float)
            widening = _student(_effective(totals).sum()) / _student(weights.sum())
        return cls(
            knots=knots,
            log_scales=log_scales,
            lower=widening * min(lower, 0.0),
            upper=widening * max(upper, 0.0),
            n_errors=len(rows),
            repeats_selection=repeats_selection,
            is_weighted=bool(np.ptp(problem.weights) > 0),
            is_never_negative=not is_logged and bool(problem.y.min() >= 0),
        )

    def bounds(self, predictions: Floats, leverages: Floats) -> tuple[Floats, Floats]:
        scales = np.exp(np.interp(predictions, self.knots, self.log_scales))
        scales *= np.sqrt(1 + leverages)
        lower = predictions + self.lower * scales
        if self.is_never_negative:
            lower = np.where(predictions >= 0, np.maximum(lower, 0.0), lower)
        return lower, predictions + self.upper * scales


def _effective(weights: Floats) -> Floats:
    """The weights, scaled so that they add up to Kish's effective sample size."""
    weights = weights / weights.max()
    return weights * weights.sum() / (weights @ weights)


def _student(freedom: float) -> float:
    return float(stats.t.ppf((1 + COVERAGE) / 2, freedom))


def _log_scales(predictions: Floats, sizes: Floats, weights: Floats, knots: Floats) -> Floats:
    """The log of the errors' scale at each knot, by gamma regression with a penalty on steps."""
    sizes = np.minimum(sizes, np.quantile(sizes, 0.99, method="lower"))  # no outlier sets a scale
    if not sizes.any():
        return np.zeros(len(knots))
    identity = np.eye(len(knots))
    basis = np.column_stack([np.interp(predictions, knots, unit) for unit in identity])
    steps = np.diff(identity, axis=0)
    penalty = _STIFFNESS * steps.T @ steps
    logs = np.full(len(knots), np.log(np.average(sizes, weights=weights)))
    for _ in range(100):
        ratios = weights * sizes / np.exp(basis @ logs)
        gradient = basis.T @ (weights - ratios) + penalty @ logs
        step = np.linalg.solve((basis.T * ratios) @ basis + penalty, gradient)
        longest = np.abs(step).max()
        logs -= step / max(longest, 1.0)
        if longest < 1e-8:
            break
    return logs


def _tails(errors: Floats, weights: Floats) -> tuple[float, float]:
    n = weights.sum()
    if n >= _ROWS_FOR_TWO_TAILS:
        level = (1 + COVERAGE) / 2
        return -_conformal(-errors, weights, level), _conformal(errors, weights, level)
    reach = _conformal(np.abs(errors), weights, COVERAGE)
    if n / (n + 1) < COVERAGE:  # even the largest error is exceeded too often
        reach = max(reach, _student(n) * np.sqrt(weights @ errors**2 / n))
    return -reach, reach


def _conformal(values: Floats, weights: Floats, level: float) -> float:
    """The conformal quantile: a new value falls below the k-th of n with chance k / (n + 1)."""
    order = np.argsort(values)
    ranks = np.cumsum(weights[order]) + (1 - weights[order]) / 2
    return float(np.interp(level * (weights.sum() + 1), ranks, values[order]))
