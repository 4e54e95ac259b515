"""Least squares on a chosen list of columns: one fit, or the whole nested sequence."""

import numpy as np
from scipy.linalg import cho_solve

from solar_engine.problem.base import BaseProblem, RowStep
from solar_engine.problem.fits import Fits, LinearFit
from solar_engine.problem.moments.grams import SPANNED
from solar_engine.problem.problem import rows_or_skip
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.compiling import kernel

_WELL_CONDITIONED = 1e-3  # smallest share of a column left by the earlier ones


def least_squares(problem: BaseProblem, columns: Indices) -> LinearFit:
    """Fit the controls and `columns`, leaving out any column that the earlier ones span."""
    columns = np.concatenate([problem.controls, columns])  # a repeat is spanned, and left out
    moments = problem.gram(problem.units, columns)
    reduced = moments.copy()
    kept = _eliminate(reduced, np.empty((0, 0)), np.empty(len(moments) - 1))
    pivots, squares = reduced.diagonal()[:-1][kept], moments.diagonal()[:-1][kept]
    solution = _substitute(reduced, kept)[kept]
    columns = columns[kept[1:]]
    is_ill_conditioned = (pivots < _WELL_CONDITIONED * squares).any()
    if is_ill_conditioned and (data := rows_or_skip(problem, RowStep.REFINEMENT)):
        factor = reduced[:-1, :-1][np.ix_(kept, kept)] / np.sqrt(pivots)[:, np.newaxis], False
        for _ in range(2):  # win back from the data the digits that the Gram matrix lost
            gradient = sum(
                (block[:, -1] - block[:, :-1] @ solution) @ block[:, :-1]
                for _, block in data.blocks(data.rows, columns)
            )
            solution += cho_solve(factor, gradient, check_finite=False)
    return Fits(columns, solution[:, np.newaxis]).fit(0, problem)


def independent(moments: Floats) -> Mask:
    """A mask of the columns of a Gram matrix that the earlier ones do not span."""
    return _eliminate(np.pad(moments, (0, 1)), np.empty((0, 0)), np.empty(len(moments)))


def nested_errors(train: Floats, test: Floats, n_controls: int) -> Floats:
    """The test error of fitting the controls and then 0, 1, 2, ... more columns, from two Grams."""
    errors = np.empty(len(train) - 1)
    _eliminate(train.copy(), test.copy(), errors)
    return np.maximum(errors[n_controls:], 0.0) / test[0, 0]


@kernel
def _eliminate(train: Floats, test: Floats, errors: Floats) -> Mask:
    """Regress each column out of the later ones, in the upper triangles of two Gram matrices.

    The regressions are those of `train`. The last corner of `test`, unless that is empty, is the
    held-out sum of squares, and goes to `errors` after each step. Returns the columns used.
    """
    size = len(train)
    floors = SPANNED * np.diag(train)
    kept = np.zeros(size - 1, dtype=np.bool_)
    slopes = np.empty(size)
    for i in range(size - 1):
        kept[i] = train[i, i] > floors[i]
        if kept[i]:
            for a in range(i + 1, size):
                slopes[a] = train[i, a] / train[i, i]
            for a in range(np.uintp(i + 1), np.uintp(size)):  # unsigned: the loops run on vectors
                slope = slopes[a]
                for b in range(a, np.uintp(size)):
                    train[a, b] -= slope * train[i, b]
                if len(test):
                    cross = test[i, a] - slope * test[i, i]
                    for b in range(a, np.uintp(size)):
                        test[a, b] -= slope * test[i, b] + cross * slopes[b]
        if len(test):
            errors[i] = test[-1, -1]
    return kept


@kernel
def _substitute(reduced: Floats, kept: Mask) -> Floats:
    """The coefficients, by back-substitution in a Gram matrix that `_eliminate` has reduced."""
    solution = np.zeros(len(kept))
    for i in range(len(kept) - 1, -1, -1):
        if kept[i]:
            total = reduced[i, -1]
            for j in range(i + 1, len(kept)):
                total -= reduced[i, j] * solution[j]
            solution[i] = total / reduced[i, i]
    return solution
