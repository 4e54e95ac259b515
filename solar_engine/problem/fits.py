"""Linear models of a problem's response, alone and in sets."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from solar_engine.problem.base import BaseProblem
from solar_engine.runtime.arrays import Floats, Indices


@dataclass(frozen=True)
class LinearFit:
    """The linear model `intercept + X[:, columns] @ coefficients`, in the data's units.

    With several linear predictors, each coefficient and the intercept have a value for each.
    """

    columns: Indices
    coefficients: Floats
    intercept: Any

    def predict(self, X: Floats) -> Floats:
        return self.intercept + X[:, self.columns] @ self.coefficients


class Coefficients(NamedTuple):
    """The coefficients of several models. A column that none of them uses need not be listed."""

    columns: Indices
    values: Floats  # (columns, models)

    @classmethod
    def of(cls, dense: Floats) -> "Coefficients":
        columns = np.flatnonzero(dense.any(axis=1))
        return cls(columns, dense[columns])

    @classmethod
    def joined(cls, sets: Sequence["Coefficients"]) -> "Coefficients":
        if len(sets) == 1:
            return sets[0]
        columns = np.unique(np.concatenate([part.columns for part in sets]))
        ends = np.cumsum([part.values.shape[1] for part in sets])
        values = np.zeros((len(columns), ends[-1]))
        for part, end in zip(sets, ends, strict=True):
            values[np.searchsorted(columns, part.columns), end - part.values.shape[1] : end] = (
                part.values
            )
        return cls(columns, values)

    def dense(self, n_columns: int) -> Floats:
        values = np.zeros((n_columns, self.values.shape[1]))
        values[self.columns] = self.values
        return values

    def without(self, columns: Indices) -> "Coefficients":
        kept = ~np.isin(self.columns, columns)
        return Coefficients(self.columns[kept], self.values[kept])

    def model(self, index: int) -> "Coefficients":
        """The coefficients of one of the models, on only the columns that it uses."""
        used = np.flatnonzero(self.values[:, index])
        return Coefficients(self.columns[used], self.values[used][:, [index]])


@dataclass(frozen=True)
class Fits:
    """Several fits in the data's units, as coefficients of a problem's block `[1, X - shift]`."""

    columns: Indices
    values: Floats  # (1 + columns, models); any axis for several linear predictors is between

    @classmethod
    def of(cls, fit: LinearFit, problem: BaseProblem) -> "Fits":
        constant = fit.intercept + problem.shift[fit.columns] @ fit.coefficients - _origin(problem)
        return cls(fit.columns, np.concatenate([[constant], fit.coefficients])[..., np.newaxis])

    def fit(self, index: int, problem: BaseProblem) -> LinearFit:
        constant, slopes, shift = self.values[0, index], self.values[1:, index], problem.shift
        intercept = _origin(problem) + constant - shift[self.columns] @ slopes
        return LinearFit(self.columns, slopes.copy(), float(intercept))


def _origin(problem: BaseProblem) -> float:
    """What a fit's constant is measured from: the response's shift for least squares, else 0."""
    return problem.shift[-1] if problem.family.is_least_squares else 0.0


@dataclass(frozen=True)
class Nested:
    """Models yet to be fitted: the controls and the first `size` of `order`, for some `sizes`."""

    order: Indices
    sizes: Indices
