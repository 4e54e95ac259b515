"""The sums of squares and products of some rows, as a value that adds up over parts of a table."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import norm

from solar_engine.errors import InputError
from solar_engine.problem.moments.grams import variances_of
from solar_engine.problem.problem import ROUNDING, Problem
from solar_engine.runtime.arrays import Floats

# A shift is kept while centring on the mean would leave this share of each sum of squares.
_LEFT_BY_CENTRING = 1e-4


@dataclass(frozen=True, eq=False)
class Moments:
    """All that least squares needs of some rows. `a + b` gives the moments of the rows of both."""

    count: int  # of the rows with a weight above zero
    shift: Floats  # of each column of X, then of y
    products: Floats  # the weighted Gram matrix of [1, X - shift, y - shift]
    weight_norm: float  # the root of the sum of the squared weights, for Kish's count
    has_whole_weights: bool

    @classmethod
    def of(cls, X: ArrayLike, y: ArrayLike, weights: ArrayLike | None = None) -> "Moments":
        """The moments of any number of rows, even none. Rows of weight 0 play no part."""
        X, y = np.asarray(X, dtype=np.float64), np.asarray(y, dtype=np.float64)
        weights = np.ones(y.shape) if weights is None else np.asarray(weights, dtype=np.float64)
        if X.ndim != 2 or not X.shape[:1] == y.shape == weights.shape:
            raise InputError("Moments need one response and one weight for each row of a matrix.")
        if not all(np.isfinite(x).all() for x in (X, y, weights)) or (weights < 0).any():
            raise InputError("Moments need finite values, and weights that are not negative.")
        if not weights.any():
            return cls(0, np.zeros(X.shape[1] + 1), np.zeros((X.shape[1] + 2,) * 2), 0.0, True)

        def taken(rows: Problem) -> "Moments":
            products = rows.gram(rows.units, np.arange(rows.n_columns))
            return cls(rows.n_rows, rows.shift, products, norm(weights), rows.has_whole_weights)

        problem = Problem.of(X, y, weights=weights)
        moments = taken(problem)
        squares = moments.products.diagonal()[1:]
        if np.all(moments.variances * moments.weight >= _LEFT_BY_CENTRING * squares):
            return moments
        return taken(replace(problem, shift=moments.means))  # the shift fell on a light outlier

    @property
    def weight(self) -> float:
        return float(self.products[0, 0])

    @property
    def means(self) -> Floats:
        """The weighted mean of each column of X, then of y."""
        return self.shift + self.products[0, 1:] / self.weight

    @property
    def variances(self) -> Floats:
        """The weighted mean square of each column of X, then of y, about its mean."""
        return variances_of(self.products)

    def about(self, shift: Floats) -> Self:
        """The moments of the same rows about another shift."""
        move = self.shift - shift
        # As among rows, a constant that differs from the shift only by rounding equals it.
        move[(self.products.diagonal()[1:] == 0) & (np.abs(move) <= ROUNDING * np.abs(shift))] = 0
        move = np.append(0.0, move)
        half = np.outer(move, self.products[0] + self.weight / 2 * move)
        return replace(self, shift=shift, products=self.products + (half + half.T))

    def __add__(self, other: Self) -> Self:
        """Both parts move to their joint mean, about which no sum of squares hides another."""
        if len(self.shift) != len(other.shift):
            raise InputError("Moments of different numbers of columns cannot be added.")
        if not (self.count and other.count):
            return self if self.count else other
        light, heavy = sorted((self, other), key=lambda part: part.weight)
        share = light.weight / (light.weight + heavy.weight)
        shift = heavy.means + share * (light.means - heavy.means)
        return type(self)(
            self.count + other.count,
            shift,
            self.about(shift).products + other.about(shift).products,
            math.hypot(self.weight_norm, other.weight_norm),
            self.has_whole_weights and other.has_whole_weights,
        )
