"""Centred and scaled rows, for the solvers that need them as a matrix."""

from functools import cached_property

import numpy as np
from scipy.linalg import orth

from solar_engine.problem.fits import LinearFit
from solar_engine.problem.problem import SPANNED, Problem
from solar_engine.runtime.arrays import Floats, Indices

_N_PENALTIES = 100


class Standardized:
    """Some rows of a problem, with the intercept and controls regressed out and unit variances.

    Weights are folded into the rows, so a solver sees an ordinary problem without an intercept.
    Columns that are constant here, and the controls themselves, become zero.
    """

    def __init__(self, problem: Problem, rows: Indices) -> None:
        self._problem, self._rows = problem, rows
        block = problem.block(rows, np.arange(problem.n_columns))
        raw_squares = np.einsum("ij,ij->j", block, block)
        self._forced = np.concatenate([[0], problem.controls + 1])
        lengths = np.sqrt(raw_squares[self._forced])
        lengths[lengths == 0] = 1.0
        inverse = np.linalg.pinv(block[:, self._forced] / lengths, rcond=np.sqrt(SPANNED))
        self._slopes = inverse @ block / lengths[:, np.newaxis]
        block -= block[:, self._forced] @ self._slopes

        squares = np.einsum("ij,ij->j", block, block)
        varies = squares > SPANNED * raw_squares
        self._scales = np.where(varies, np.sqrt(squares / raw_squares[0]), 1.0)
        block *= varies * np.sqrt(len(rows) / raw_squares[0]) / self._scales
        self.X: Floats = np.asfortranarray(block[:, 1:-1])
        self.y: Floats = block[:, -1].copy()
        self.y_scale = float(self._scales[-1])

    @cached_property
    def n_distinct_rows(self) -> int:
        """Unlike the number of rows, this is the same for weights as for repeated rows."""
        problem, rng = self._problem, np.random.default_rng(0)
        probe = rng.standard_normal(problem.n_columns) / self._scales[1:-1]
        marks = np.einsum("ij,j->i", problem.X, probe) + problem.y / self.y_scale
        return len(np.unique(marks[self._rows]))

    @cached_property
    def compressed(self) -> tuple[Floats, Floats]:
        """X and y in as few rows as have the same mean cross-products, and so the same fits."""
        n, p = self.X.shape
        if n <= p + 1:
            return self.X, self.y
        small = np.linalg.qr(np.column_stack([self.X, self.y]), mode="r") * np.sqrt((p + 1) / n)
        return np.asfortranarray(small[:, :-1]), small[:, -1].copy()

    @property
    def fixed_basis(self) -> Floats:
        """Orthonormal columns that span what was regressed out."""
        block = self._problem.block(self._rows, self._problem.controls)[:, :-1]
        return orth(block / np.maximum(np.linalg.norm(block, axis=0), 1e-300), np.sqrt(SPANNED))

    def penalty_grid(self) -> Floats:
        """glmnet's grid, in units of the response. Its first penalty just empties the model."""
        n, p = self.X.shape
        largest = max(np.abs(self.y @ self.X).max() / n, 1e-12) * (1 + 1e-9)
        return largest * self.y_scale * np.geomspace(1, 0.01 if n < p else 1e-4, _N_PENALTIES)

    def errors(self, rows: Indices, coefficients: Floats) -> Floats:
        """Mean squared error on other rows, for each column of standardised `coefficients`."""
        block = self._problem.block(rows, np.arange(self._problem.n_columns))
        residuals = block[:, -1:] - block[:, :-1] @ self._on_block(coefficients)
        return np.sum(residuals**2, axis=0) / np.sum(block[:, 0] ** 2)

    def in_data_units(self, coefficients: Floats) -> LinearFit:
        solution = self._on_block(coefficients[:, np.newaxis])[:, 0]
        columns = np.concatenate([self._problem.controls, np.flatnonzero(coefficients)])
        slopes, shift = solution[columns + 1], self._problem.shift
        return LinearFit(columns, slopes, float(shift[-1] + solution[0] - shift[columns] @ slopes))

    def _on_block(self, coefficients: Floats) -> Floats:
        """The same fits as coefficients of the block's columns [1, X]."""
        solution = np.zeros((len(coefficients) + 1, coefficients.shape[1]))
        solution[1:] = coefficients * self.y_scale / self._scales[1:-1, np.newaxis]
        solution[self._forced] = self._slopes[:, -1:] - self._slopes[:, :-1] @ solution
        return solution
