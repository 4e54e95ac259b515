"""Cross-validated lasso and elastic-net paths, on scikit-learn's coordinate descent.

With the columns and the response standardised, each fit minimises

    RSS / (2 n) + alpha * (l1_ratio * |b|_1 + (1 - l1_ratio) * |b|^2 / 2)

and the grid of penalties follows glmnet's.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import enet_path

from solar_engine.core.arrays import Floats, Indices
from solar_engine.core.least_squares import LinearFit
from solar_engine.core.parallel import reported_map, thread_map
from solar_engine.core.problem import Problem
from solar_engine.core.splits import Split
from solar_engine.core.standardized import Standardized

Rule = Literal["min", "1se"]

_N_PENALTIES = 100
_PENALTIES_AT_A_TIME = 10
_SATURATED_R2, _SATURATED_GAIN = 0.999, 1e-5
_PATH_PRECISION = {"tol": 1e-5, "max_iter": 2_000}
_FINAL_PRECISION = {"tol": 1e-10, "max_iter": 100_000}


@dataclass(frozen=True)
class PenaltyPath:
    """The fits along a grid of penalties, and their cross-validated errors."""

    l1_ratio: float
    alphas: Floats  # falling, in units of the response
    columns: Indices  # those that are ever in the model
    coefficients: Floats  # (columns, alphas), standardised
    errors: Floats
    standard_errors: Floats
    rule: Rule

    def index(self, rule: Rule) -> int:
        """The penalty of least error, or the largest within one standard error of that."""
        best = int(np.argmin(self.errors))
        slack = self.standard_errors[best] if rule == "1se" else 0.0
        return int(np.argmax(self.errors <= self.errors[best] + slack))


def cross_validated_net(
    problem: Problem, l1_ratios: Sequence[float], splits: list[Split], rule: Rule, threads: int
) -> tuple[LinearFit, PenaltyPath]:
    """Choose the mix of least error and then the penalty by `rule`; fit those to all rows."""
    whole = Standardized(problem, problem.rows)
    whole_solver = _Solver(whole)
    paths = thread_map(whole_solver.path_until_saturated, l1_ratios, threads)

    def fold_errors(split: Split) -> list[Floats]:
        fold = Standardized(problem, split[0])
        solver = _Solver(fold)
        return [
            fold.errors(split[1], solver.path(l1_ratio, alphas))
            for l1_ratio, (alphas, _) in zip(l1_ratios, paths, strict=True)
        ]

    by_fold = reported_map(fold_errors, splits, threads)
    weights = [np.sum(problem.root_weights[test] ** 2) for _, test in splits]
    curves = [_mean_and_error(np.array(mix), weights) for mix in zip(*by_fold, strict=True)]
    best = int(np.argmin([errors.min() for errors, _ in curves]))
    alphas, coefficients = paths[best]

    used = np.flatnonzero(coefficients.any(axis=1))
    path = PenaltyPath(
        l1_ratios[best], alphas * whole.y_scale, used, coefficients[used], *curves[best], rule
    )
    chosen = path.index(rule)
    final = whole_solver.polish(l1_ratios[best], alphas[chosen], coefficients[:, chosen])
    return whole.in_data_units(final), path


def _mean_and_error(errors: Floats, weights: list[float]) -> tuple[Floats, Floats]:
    mean = np.average(errors, axis=0, weights=weights)
    variance = np.average((errors - mean) ** 2, axis=0, weights=weights)
    return mean, np.sqrt(variance / max(len(errors) - 1, 1))


class _Solver:
    """Coordinate descent on standardised rows, through their Gram matrix where that is smaller."""

    def __init__(self, data: Standardized) -> None:
        self._X, self._y = data.X, data.y
        self._Xy = data.X.T @ data.y
        self._is_tall = len(data.X) > data.X.shape[1]
        self._gram = data.X.T @ data.X if self._is_tall else False

    def path_until_saturated(self, l1_ratio: float) -> tuple[Floats, Floats]:
        """Penalties and coefficients, ending once a smaller penalty explains nothing more."""
        n, p = self._X.shape
        # Just above the penalty that empties the model, so that rounding lets nothing in.
        largest = max(np.abs(self._Xy).max() / (n * l1_ratio), 1e-12) * (1 + 1e-9)
        alphas = largest * np.geomspace(1, 0.01 if n < p else 1e-4, _N_PENALTIES)
        coefficients, r2 = np.zeros((p, 0)), np.zeros(0)
        for start in range(0, _N_PENALTIES, _PENALTIES_AT_A_TIME):
            warm = coefficients[:, -1] if start else None
            more = self.path(l1_ratio, alphas[start : start + _PENALTIES_AT_A_TIME], warm)
            coefficients = np.hstack([coefficients, more])
            r2 = np.append(r2, 1 - np.mean((self._y[:, np.newaxis] - self._X @ more) ** 2, axis=0))
            saturated = (r2 > _SATURATED_R2) | (np.diff(r2, prepend=0) <= _SATURATED_GAIN * r2)
            saturated[:4] = False
            if saturated.any():
                coefficients = coefficients[:, : np.argmax(saturated) + 1]
                break
        return alphas[: coefficients.shape[1]], coefficients

    def path(self, l1_ratio: float, alphas: Floats, warm: Floats | None = None) -> Floats:
        return self._solve(l1_ratio, alphas, warm, _PATH_PRECISION)

    def polish(self, l1_ratio: float, alpha: float, warm: Floats) -> Floats:
        """One fit to full precision, so that its zeros are the true solution's."""
        return self._solve(l1_ratio, np.array([alpha]), warm, _FINAL_PRECISION)[:, 0]

    def _solve(
        self, l1_ratio: float, alphas: Floats, warm: Floats | None, precision: dict[str, float]
    ) -> Floats:
        # Near-copies among the columns converge slowly, long after the fit has stopped moving.
        # The filter is not undone afterwards, because `catch_warnings` is unsafe on threads.
        warnings.filterwarnings("ignore", "Objective did not converge", ConvergenceWarning)
        return enet_path(
            self._X,
            self._y,
            l1_ratio=l1_ratio,
            alphas=alphas,
            precompute=self._gram,
            Xy=self._Xy if self._is_tall else None,
            coef_init=None if warm is None else warm.copy(),
            check_input=False,
            **precision,
        )[1]
