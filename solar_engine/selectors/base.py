"""What every selector shares: input checks, the seed, threads and the fitted linear model."""

from abc import abstractmethod
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.feature_selection import SelectorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from solar_engine.core.arrays import Floats, Mask, Seed
from solar_engine.core.frequencies import Frequencies
from solar_engine.core.l0_path import L0Path
from solar_engine.core.least_squares import LinearFit
from solar_engine.core.parallel import serial_blas, thread_count
from solar_engine.core.penalized import PenaltyPath
from solar_engine.core.problem import Problem

# What a method saw on the way to its model. The app draws each kind, whichever method made it.
Evidence = L0Path | Frequencies | PenaltyPath

_FEWEST_ROWS = 5


class Selector(SelectorMixin, RegressorMixin, BaseEstimator):
    """A variable selector that is also the linear model on its selection."""

    def __init__(self, *, random_state: Seed = None, n_jobs: int | None = None) -> None:
        self.random_state = random_state
        self.n_jobs = n_jobs

    @abstractmethod
    def _select(
        self, problem: Problem, rng: np.random.Generator, threads: int
    ) -> tuple[LinearFit, Evidence]:
        """Check the options, select, and set the method's own fitted attributes."""

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Select among the columns of `X` (n_rows, n_columns) to explain `y` (n_rows,)."""
        X, y = validate_data(
            self, X, y, dtype=np.float64, y_numeric=True, ensure_min_samples=_FEWEST_ROWS
        )
        problem = Problem.of(X, y)
        rng = np.random.default_rng(self.random_state)
        with serial_blas():
            self._fit, self._evidence = self._select(problem, rng, thread_count(self.n_jobs))
        self.coef_ = np.zeros(problem.n_columns)
        self.coef_[self._fit.columns] = self._fit.coefficients
        self.intercept_ = self._fit.intercept
        return self

    def predict(self, X: ArrayLike) -> Floats:
        """The fitted model's predictions. `X` has all the columns that `fit` saw."""
        check_is_fitted(self)
        return self._fit.predict(validate_data(self, X, dtype=np.float64, reset=False))

    def _get_support_mask(self) -> Mask:
        check_is_fitted(self)
        support = np.zeros(len(self.coef_), dtype=bool)
        support[self._fit.columns] = True
        return support

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags


def findings(selector: Selector) -> tuple[LinearFit, Evidence]:
    """A fitted selector's inner results, for the rest of the package."""
    return selector._fit, selector._evidence
