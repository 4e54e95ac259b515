"""Taking the autocorrelation out of rows in time order (Cochrane and Orcutt, 1949)."""

from dataclasses import replace

import numpy as np

from solar_engine.problem.problem import Problem
from solar_engine.problem.standardized import inverse_root
from solar_engine.runtime.arrays import Floats, Indices

_MOST_LAGS, _ROWS_A_LAG = 13, 25  # 13 reaches past a year of months
_MOST_ROUNDS, _SETTLED = 20, 1e-3


def noise_autoregression(problem: Problem, columns: Indices) -> Floats:
    """The autoregression coefficients of the noise left by the controls and `columns`.

    The fit and the lags are estimated in turn, because least squares alone takes much of a slow
    drift for the effect of whichever columns also drift.
    """
    block = problem.block(problem.rows, np.concatenate([problem.controls, columns]))
    lags = np.zeros(0)
    for _ in range(_MOST_ROUNDS):
        rows = _filtered(block, lags)
        moments = rows.T @ rows
        root = inverse_root(moments[:-1, :-1])
        residuals = block[:, -1] - block[:, :-1] @ (root @ (moments[-1, :-1] @ root))
        if residuals.var() <= 1e-20 * block[:, -1].var():
            return np.zeros(0)  # an exact fit leaves only rounding
        earlier, lags = lags, _autoregression(residuals - residuals.mean())
        if len(lags) == len(earlier) and np.all(np.abs(lags - earlier) < _SETTLED):
            break
    return lags


def whitened(problem: Problem, lags: Floats) -> Problem:
    """The problem with each row less `lags` times the rows before it. The slopes stay the same."""
    if len(lags) == 0:
        return problem
    rows = problem.rows[len(lags) :]
    X, y = np.zeros_like(problem.X), np.zeros_like(problem.y)
    X[rows] = _filtered(problem.X[problem.rows] - problem.shift[:-1], lags)
    y[rows] = _filtered(problem.y[problem.rows] - problem.shift[-1], lags)
    return replace(problem, rows=rows, splits=None).with_data(X, y)


def _filtered(values: Floats, lags: Floats) -> Floats:
    result = values[len(lags) :].copy()
    for lag, share in enumerate(lags, 1):
        result -= share * values[len(lags) - lag : len(values) - lag]
    return result


def _autoregression(series: Floats) -> Floats:
    """The coefficients of a series on its own past, by least squares, with lags chosen by BIC."""
    most = min(_MOST_LAGS, max(len(series) // _ROWS_A_LAG, 1))
    past = np.lib.stride_tricks.sliding_window_view(series, most + 1)[:, ::-1]
    now, n = past[:, 0], len(past)
    fits = [np.linalg.lstsq(past[:, 1 : k + 1], now)[0] for k in range(most + 1)]
    squares = np.array([np.sum((now - past[:, 1 : len(x) + 1] @ x) ** 2) for x in fits])
    criterion = n * np.log(np.maximum(squares, 1e-300)) + np.log(n) * np.arange(most + 1)
    return np.asarray(fits[int(np.argmin(criterion))], dtype=np.float64)
