"""Cross-products of a problem's blocks, without ever copying all of its rows."""

from collections.abc import Iterator

import numpy as np

from solar_engine.core.arrays import Floats, Indices, Mask
from solar_engine.core.parallel import thread_map
from solar_engine.core.problem import Problem

_CELLS_IN_CACHE = 2**16
# Subtracting is trusted while it leaves every column this share of its sum of squares.
_SAFE_REMAINDER = 1e-4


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


def subsample_grams(problem: Problem, subsamples: Mask, threads: int) -> list[Floats]:
    """Each subsample's Gram matrix, as that of all their rows less that of its left-out rows."""
    columns = np.arange(problem.n_columns)
    used = np.logical_or.reduce(subsamples)
    left_out = [np.flatnonzero(used & ~subsample) for subsample in subsamples]
    parts = thread_map(lambda rows: gram(problem, rows, columns), left_out, threads)

    # Parts that do not overlap add up to the total, so that most rows are read only once.
    uncounted, total = used.copy(), np.zeros_like(parts[0])
    for rows, part in zip(left_out, parts, strict=True):
        if uncounted[rows].all():
            uncounted[rows] = False
            total += part
    total += gram(problem, np.flatnonzero(uncounted), columns)

    def remainder(index: int) -> Floats:
        difference = total - parts[index]
        if np.all(difference.diagonal() >= _SAFE_REMAINDER * total.diagonal()):
            return difference
        return gram(problem, np.flatnonzero(subsamples[index]), columns)  # an outlier was left out

    return [remainder(index) for index in range(len(parts))]
