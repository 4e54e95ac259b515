"""Cross-products of a problem's blocks, without ever copying all of its rows."""

from collections.abc import Iterator

import numpy as np

from solar_engine.problem.problem import SPANNED, Problem
from solar_engine.runtime.arrays import Floats, Indices

_CELLS_IN_CACHE = 2**15


def blocks(problem: Problem, rows: Indices, columns: Indices) -> Iterator[Floats]:
    """The block of these rows and columns, a few rows at a time."""
    step = max(512, _CELLS_IN_CACHE // (len(columns) + 2))
    for start in range(0, len(rows), step):
        yield problem.block(rows[start : start + step], columns)


def gram(problem: Problem, rows: Indices, columns: Indices) -> Floats:
    """B'B for the block B = [1, X[rows, columns], y]."""
    total = np.zeros((len(columns) + 2, len(columns) + 2))
    for block in blocks(problem, rows, columns):
        total += block.T @ block
    return total


def partial_correlations(moments: Floats, n_controls: int) -> Floats:
    """Of the columns after the intercept and the controls, given those; 0 for a spanned column."""
    lengths = np.sqrt(np.where(moments.diagonal() > 0, moments.diagonal(), 1.0))
    scaled = moments / np.outer(lengths, lengths)
    forced, rest = slice(n_controls + 1), slice(n_controls + 1, None)
    inverse = np.linalg.pinv(scaled[forced, forced], rcond=SPANNED, hermitian=True)
    left = scaled[rest, rest] - scaled[rest, forced] @ inverse @ scaled[forced, rest]
    lengths = np.sqrt(np.where(left.diagonal() > SPANNED, left.diagonal(), np.inf))
    return left / np.outer(lengths, lengths)
