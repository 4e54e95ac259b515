"""Cross-products of a problem's blocks, without ever copying all of its rows."""

from collections.abc import Iterator

import numpy as np

from solar_engine.problem.problem import SPANNED, Problem, Splits
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.threads import thread_map

_CELLS_IN_CACHE = 2**15
_WIDEST_GRAM = 1000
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


class SplitGrams:
    """The Gram matrices of both sides of some splits, on whichever columns are asked for.

    With many more rows than columns they are computed once for all columns, and `full` holds those
    of the training sides. Each is the matrix of all rows less that of the rows left out.
    """

    def __init__(self, problem: Problem, splits: Splits, threads: int) -> None:
        self.problem, self.splits = problem, splits
        self.most_rows = max(int(np.count_nonzero(train)) for train in splits.train)
        self.full: list[Floats] = []
        self._used = np.logical_or.reduce(splits.train)
        self._total: Floats | None = None
        self._tests: dict[int, Floats] = {}
        if problem.n_columns <= min(self.most_rows / 2, _WIDEST_GRAM):
            self._compute_in_full(threads)

    def train(self, split: int, columns: Indices) -> Floats:
        return self._of(self.full[split] if self.full else None, self.splits.train[split], columns)

    def test(self, split: int, columns: Indices) -> Floats:
        return self._of(self._tests.get(split), self.splits.test[split], columns)

    def whole(self, columns: Indices) -> Floats:
        """Of the rows that are on the training side of any split."""
        return self._of(self._total, self._used, columns)

    def _of(self, full: Floats | None, rows: Mask, columns: Indices) -> Floats:
        if full is None:
            return gram(self.problem, np.flatnonzero(rows), columns)
        wanted = np.concatenate([[0], columns + 1, [-1]])
        return full.take(wanted, axis=0).take(wanted, axis=1)

    def _compute_in_full(self, threads: int) -> None:
        columns = np.arange(self.problem.n_columns)
        left_out = self._used & ~self.splits.train
        parts = thread_map(lambda rows: self._of(None, rows, columns), left_out, threads)

        # Parts that do not overlap add up to the total, so that most rows are read only once.
        counted, total = np.zeros_like(self._used), np.zeros_like(parts[0])
        for split, (rows, part) in enumerate(zip(left_out, parts, strict=True)):
            if np.array_equal(rows, self.splits.test[split]):
                self._tests[split] = part
            if not np.any(counted & rows):
                counted |= rows
                total += part
        self._total = total + self._of(None, self._used & ~counted, columns)
        for train, part in zip(self.splits.train, parts, strict=True):
            remainder = self._total - part
            if np.any(remainder.diagonal() < _SAFE_REMAINDER * self._total.diagonal()):
                remainder = self._of(None, train, columns)  # an outlier was left out
            self.full.append(remainder)


def partial_correlations(moments: Floats, n_controls: int) -> Floats:
    """Of the columns after the intercept and the controls, given those; 0 for a spanned column."""
    lengths = np.sqrt(np.where(moments.diagonal() > 0, moments.diagonal(), 1.0))
    scaled = moments / np.outer(lengths, lengths)
    forced, rest = slice(n_controls + 1), slice(n_controls + 1, None)
    inverse = np.linalg.pinv(scaled[forced, forced], rcond=SPANNED, hermitian=True)
    left = scaled[rest, rest] - scaled[rest, forced] @ inverse @ scaled[forced, rest]
    lengths = np.sqrt(np.where(left.diagonal() > SPANNED, left.diagonal(), np.inf))
    return left / np.outer(lengths, lengths)
