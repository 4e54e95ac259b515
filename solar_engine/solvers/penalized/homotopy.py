"""Exact lasso fits, for the methods that need hundreds of paths or the order of entry."""

import numpy as np

from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.solvers.penalized.homotopy_kernels import follow

_LOWEST_LEVEL = 1e-9  # of the highest; below it lies only rounding


class ExactLasso:
    """Minimises RSS / (2 n) + alpha * |b|_1 without an intercept, as on `Standardized` rows.

    The columns may have any scales: to weight one's penalty by w, divide the column by w. With
    `ridge`, ridge * |b|^2 / 2 is added.
    """

    def __init__(self, X: Floats, y: Floats, ridge: float = 0.0) -> None:
        self._shape, self._ridge = X.shape, float(ridge * len(y))
        self._is_gram = X.shape[0] > X.shape[1]
        self._matrix = np.ascontiguousarray(X.T @ X if self._is_gram else X.T)
        self._gradient = y @ X

    @property
    def largest_alpha(self) -> float:
        return float(np.abs(self._gradient).max()) / self._shape[0]

    def path(self, alphas: Floats) -> Floats:
        """Coefficients of shape (columns, alphas), for falling `alphas`."""
        coefficients = np.zeros((len(alphas), self._shape[1]))
        self._follow(alphas, self._shape[1] + 1, coefficients)
        return coefficients.T

    def entries(self, count: int) -> tuple[Indices, Floats]:
        """The first `count` columns ever to enter, and the penalties at which they do."""
        end = np.array([_LOWEST_LEVEL * self.largest_alpha])
        order, levels = self._follow(end, count, np.zeros((1, self._shape[1])))
        return order[:count], levels[:count] / self._shape[0]

    def _follow(self, alphas: Floats, most_entries: int, out: Floats) -> tuple[Indices, Floats]:
        levels = self._shape[0] * np.asarray(alphas, dtype=np.float64)
        return follow(
            self._matrix,
            self._is_gram,
            self._ridge,
            self._gradient.copy(),
            levels,
            most_entries,
            out,
        )
