"""Elastic-net paths on scikit-learn's coordinate descent, over glmnet's grid of penalties.

With the columns and the response standardised, each fit minimises

    RSS / (2 n) + alpha * (l1_ratio * |b|_1 + (1 - l1_ratio) * |b|^2 / 2)
"""

import warnings
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from sklearn import config_context
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import enet_path

from solar_engine.problem.copies import first_copies
from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Floats, Mask

_STRETCH = 5  # penalties solved on one working set
_SATURATED_R2 = 0.999
_SATURATED_GAIN = 1e-5  # of R², for each penalty
_NEGLIGIBLE = 1e-10  # what rounding leaves on a column that the active ones span

# Tolerances are shares of the residual sum of squares. scikit-learn's are shares of the total,
# with which a close fit stalls and its error curve is wrong by a tenth.
_PATH = {"tol": 3e-4, "max_iter": 1_000, "selection": "random"}  # far faster if all correlate
_FINAL = {"tol": 1e-10, "max_iter": 100_000}


class CoordinateDescent:
    """Paths on some standardised rows. Coefficients have shape (columns, penalties)."""

    def __init__(self, data: Standardized) -> None:
        self._data, self._X, self._y = data, data.X, data.y
        self._Xy = data.X.T @ data.y
        self._gram = data.X.T @ data.X if len(data.X) > data.X.shape[1] else None

    def path_until_saturated(self, l1_ratio: float) -> tuple[Floats, Floats]:
        """Penalties and coefficients, ending once smaller penalties explain nothing more."""
        alphas = self._data.penalty_grid() / (self._data.y_scale * l1_ratio)
        stretches, r2 = [], 0.0
        for stretch in self._stretches(l1_ratio, alphas):
            stretches.append(stretch)
            earlier, r2 = r2, 1 - self._unexplained(stretch[:, -1])
            if r2 > _SATURATED_R2 or r2 - earlier <= _STRETCH * _SATURATED_GAIN * r2:
                break
        coefficients = np.hstack(stretches)
        return alphas[: coefficients.shape[1]], coefficients

    def path(self, l1_ratio: float, alphas: Floats) -> Floats:
        """Fits that are precise enough for measuring their error."""
        return np.hstack(list(self._stretches(l1_ratio, alphas)))

    def polish(self, l1_ratio: float, alpha: float, warm: Floats) -> Floats:
        """One fit to full precision, so that its zeros are the true solution's."""
        return self._solve(l1_ratio, np.array([alpha]), warm, _FINAL)[:, 0]

    def _stretches(self, l1_ratio: float, alphas: Floats) -> Iterator[Floats]:
        warm = np.zeros(self._X.shape[1])
        precision = _PATH | {"random_state": np.random.RandomState(0)}  # slow to make, so made once
        for start in range(0, len(alphas), _STRETCH):
            stretch = self._solve(l1_ratio, alphas[start : start + _STRETCH], warm, precision)
            warm = stretch[:, -1]
            yield stretch

    def _solve(
        self, l1_ratio: float, alphas: Floats, warm: Floats, precision: dict[str, Any]
    ) -> Floats:
        """Solve on the columns likely to be active; again, with any other that should have been."""
        # Near-copies among the columns converge slowly, long after the fit has stopped moving.
        # The filter is not undone afterwards, because `catch_warnings` is unsafe on threads.
        warnings.filterwarnings("ignore", "Objective did not converge", ConvergenceWarning)
        bounds = len(self._y) * l1_ratio * alphas
        coefficients = np.zeros((len(warm), len(alphas)))
        working = np.zeros(len(warm), dtype=bool)
        wanted = (warm != 0) | (self._gradient(warm[:, np.newaxis])[:, 0] > 0.9 * bounds[-1])
        # The lasso may split a coefficient among copies at will; the first of them gets it all.
        eligible = ~self._is_copy if l1_ratio == 1 else True
        precision = precision | {"tol": precision["tol"] * max(self._unexplained(warm), 1e-3)}
        while np.any(wanted & eligible & ~working):
            working |= wanted & eligible
            with config_context(skip_parameter_validation=True):
                _, coefficients[working], _ = enet_path(
                    **self._restricted_to(working),
                    l1_ratio=l1_ratio,
                    alphas=alphas,
                    coef_init=warm[working],
                    check_input=False,
                    **precision,
                )
            wanted = np.any(self._gradient(coefficients) > bounds, axis=1)
        coefficients[np.abs(coefficients) < _NEGLIGIBLE] = 0.0
        return coefficients

    def _restricted_to(self, working: Mask) -> dict[str, Any]:
        if self._gram is None:
            return {"X": self._X.T[working].T, "y": self._y, "precompute": False}
        return {
            "X": self._X[:, : working.sum()],  # beside a Gram matrix, only its shape is read
            "y": self._y,
            "precompute": self._gram[np.ix_(working, working)],
            "Xy": self._Xy[working],
        }

    @cached_property
    def _is_copy(self) -> Mask:
        return first_copies(self._X) != np.arange(self._X.shape[1])

    def _unexplained(self, coefficients: Floats) -> float:
        """1 - R²."""
        if self._gram is not None:
            explained = coefficients @ (2 * self._Xy - self._gram @ coefficients)
            return 1 - float(explained) / len(self._y)
        return float(np.mean((self._y - self._X @ coefficients) ** 2))

    def _gradient(self, coefficients: Floats) -> Floats:
        """Each column's absolute inner product with the residuals of these fits."""
        active = np.flatnonzero(coefficients.any(axis=1))
        if self._gram is not None:
            return np.abs(self._Xy[:, np.newaxis] - self._gram[active].T @ coefficients[active])
        residuals = self._y[:, np.newaxis] - self._X[:, active] @ coefficients[active]
        return np.abs(self._X.T @ residuals)
