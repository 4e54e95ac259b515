"""Centred and scaled rows, or their Gram matrix, for the penalised and the subset solvers."""

from typing import Literal

import numpy as np
from scipy.linalg import orth

from solar_engine.problem.fits import Coefficients, Fits, LinearFit
from solar_engine.problem.folds import Part
from solar_engine.problem.moments.grams import SPANNED
from solar_engine.problem.problem import Problem, rows_or_refuse
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.caching import cached
from solar_engine.runtime.compiling import kernel

Scaling = Literal["residual", "marginal"]


class Standardized:
    """Some rows of a problem, scaled, with the intercept and the controls regressed out.

    "residual" scaling gives unit variances to what the controls leave. "marginal" gives them to the
    columns before that, as glmnet does. Weights are folded into the rows, so a solver sees an
    ordinary problem without an intercept. Constant columns, and the controls, become zero.

    Only least squares can regress them out of the response too. For another family, a solver fits
    the `forced` columns itself, and lists their coefficients, unscaled, among the others.
    """

    def __init__(self, part: Part, scaling: Scaling = "residual") -> None:
        self.problem = problem = part.problem
        self.part, self._forced = part, np.concatenate([[0], problem.controls + 1])
        if part.full_gram is None:
            raw_squares = np.einsum("ij,ij->j", self._block, self._block)
            products = self._block[:, self._forced].T @ self._block
        else:
            raw_squares, products = part.full_gram.diagonal(), part.full_gram[self._forced]
        self._weight, self._sums = raw_squares[0], products[0]
        whitening = inverse_root(products[:, self._forced])
        self._projections = whitening.T @ products
        self._slopes = whitening @ self._projections

        squares = raw_squares - np.einsum("ij,ij->j", self._projections, self._projections)
        varies = squares > SPANNED * raw_squares
        varies[self._forced] = False
        scaled = raw_squares - self._sums**2 / self._weight if scaling == "marginal" else squares
        self._scales = np.sqrt(np.where(varies, scaled / self._weight, 1.0))
        self._inverse_scales = varies / self._scales
        self.y_scale = float(self._scales[-1]) if problem.family.is_least_squares else 1.0
        self.variances: Floats = squares / self._weight * self._inverse_scales**2  # [1, X, y]

    @property
    def n_rows(self) -> int:
        return self.part.n_rows

    @property
    def with_rows(self) -> Problem:
        """The problem, for a solver that a Gram matrix is not enough for."""
        return rows_or_refuse(self.problem, "This method")

    @property
    def forced(self) -> Indices:
        """The columns in every model: the intercept, as column -1, and the controls."""
        return self._forced - 1

    @property
    def has_gram(self) -> bool:
        """Whether `gram` comes without a pass over the rows."""
        return self.part.full_gram is not None

    @cached
    def gram(self) -> tuple[Floats, Floats]:
        """X'X / n and X'y / n of the standardised rows."""
        if self.part.full_gram is None:
            return self.X.T @ self.X / self.n_rows, self.y @ self.X / self.n_rows
        scales = self._inverse_scales / np.sqrt(self._weight)
        return _scaled_gram(self.part.full_gram, self._projections, scales)

    @property
    def X(self) -> Floats:
        return self._columns[1:-1].T

    @property
    def y(self) -> Floats:
        return self._columns[-1]

    @cached
    def _columns(self) -> Floats:
        scales = self._inverse_scales * np.sqrt(self.n_rows / self._weight)
        columns = _scaled_columns(self._block, self._forced, self._slopes, scales)
        del self._block  # a second copy of the data
        return columns

    @cached
    def _block(self) -> Floats:
        return self.with_rows.block(self.part.rows, np.arange(self.problem.n_columns))

    def correlations(self, columns: Indices) -> Floats:
        """The covariances of these scaled columns, before the controls are regressed out."""
        sums, scales = self._sums[columns + 1], self._inverse_scales[columns + 1]
        centred = self.part.gram(columns)[1:-1, 1:-1] - np.outer(sums, sums) / self._weight
        return centred * np.outer(scales, scales) / self._weight

    @cached
    def n_distinct_rows(self) -> int:
        """The number of different rows, which is the same for weights as for repeated rows."""
        problem, rng = self.with_rows, np.random.default_rng(0)
        probe = rng.standard_normal(problem.n_columns) / self._scales[1:-1]
        marks = np.einsum("ij,j->i", problem.X, probe) + problem.y / self.y_scale
        return len(np.unique(marks[self.part.mask]))

    @cached
    def compressed(self) -> tuple[Floats, Floats]:
        """X and y in as few rows as have the same mean cross-products, and so the same fits."""
        n, p = self.X.shape
        if n <= p + 1:
            return self.X, self.y
        small = np.linalg.qr(self._columns[1:].T, mode="r") * np.sqrt((p + 1) / n)
        return np.asfortranarray(small[:, :-1]), small[:, -1].copy()

    @property
    def fixed_basis(self) -> Floats:
        """Orthonormal columns that span the intercept and the controls."""
        block = self.with_rows.block(self.part.rows, self.problem.controls)[:, :-1]
        return orth(block / np.maximum(np.linalg.norm(block, axis=0), 1e-300), np.sqrt(SPANNED))

    def fits(self, coefficients: Coefficients) -> Fits:
        """Turn standardised coefficients into fits in the data's units, with controls to match."""
        alone = self._slopes[:, -1:]
        if not self.problem.family.is_least_squares:
            alone = (self.forced[:, np.newaxis] == coefficients.columns) @ coefficients.values
            coefficients = coefficients.without(self.forced)
        places = coefficients.columns + 1
        slopes = coefficients.values * (self.y_scale * self._inverse_scales[places, np.newaxis])
        forced = alone - self._slopes[:, places] @ slopes
        columns = np.concatenate([self.problem.controls, coefficients.columns])
        return Fits(columns, np.vstack([forced, slopes]))

    def fit(self, coefficients: Coefficients, index: int = 0) -> LinearFit:
        return self.fits(coefficients.model(index)).fit(0, self.problem)


def inverse_root(moments: Floats) -> Floats:
    """A whitening W, so that W' moments W = I, with a column for each direction spanned."""
    lengths = np.sqrt(np.where(moments.diagonal() > 0, moments.diagonal(), np.inf))
    if len(moments) <= 1:
        return np.diag(1 / lengths)
    values, vectors = np.linalg.eigh(moments / np.outer(lengths, lengths))
    kept = values > SPANNED * values[-1]
    return vectors[:, kept] / np.sqrt(values[kept]) / lengths[:, np.newaxis]


@kernel
def _scaled_gram(moments: Floats, projections: Floats, scales: Floats) -> tuple[Floats, Floats]:
    p = len(moments) - 2
    gram, gradient, line = np.empty((p, p)), np.empty(p), np.empty(p + 2)
    for i in range(1, p + 1):
        for j in range(p + 2):
            line[j] = moments[i, j]
        for k in range(len(projections)):
            for j in range(p + 2):
                line[j] -= projections[k, i] * projections[k, j]
        for j in range(p):
            gram[i - 1, j] = line[j + 1] * (scales[i] * scales[j + 1])
        gradient[i - 1] = line[p + 1] * scales[i] * scales[p + 1]
    return gram, gradient


@kernel
def _scaled_columns(block: Floats, forced: Indices, slopes: Floats, scales: Floats) -> Floats:
    """The residuals of the block on its forced columns, scaled and transposed."""
    n, width = block.shape
    columns, fixed = np.empty((width, n)), np.empty((len(forced), n))
    for k in range(len(forced)):
        for i in range(n):
            fixed[k, i] = block[i, forced[k]]
    for first in range(0, width, 8):  # a cache line of each row at a time
        last = min(first + 8, width)
        for i in range(n):
            for j in range(first, last):
                columns[np.uintp(j), i] = block[i, np.uintp(j)] * scales[np.uintp(j)]
        for j in range(first, last):
            for k in range(len(forced)):
                slope = slopes[k, j] * scales[j]
                for i in range(n):
                    columns[j, i] -= slope * fixed[k, i]
    return columns
