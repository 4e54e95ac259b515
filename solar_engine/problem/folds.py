"""The training and test sides of each split, with Gram matrices that are computed once."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from solar_engine.problem.base import BaseProblem, Splits
from solar_engine.problem.moments.grams import restricted
from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.threads import thread_map

WIDEST_GRAM = 1000
# Subtracting is trusted while it leaves every column this share of its sum of squares.
_SAFE_REMAINDER = 1e-4


@dataclass(frozen=True)
class Part:
    """Some rows of a problem, such as one side of a split. `mask` marks their units."""

    problem: BaseProblem
    mask: Mask
    full_gram: Floats | None = None  # of the block with all columns, if it is known

    @classmethod
    def whole(cls, problem: BaseProblem) -> Self:
        """All the rows that the problem uses."""
        if isinstance(problem, Problem):
            return cls(problem, problem.in_play)
        return cls(problem, problem.in_play, _full_gram(problem, problem.in_play))

    @property
    def rows(self) -> Indices:
        return np.flatnonzero(self.mask)

    @property
    def n_rows(self) -> int:
        return self.problem.count_rows(self.mask)

    @property
    def weight(self) -> float:
        return float(self.problem.weights @ self.mask)

    def gram(self, columns: Indices) -> Floats:
        if self.full_gram is None:
            return self.problem.gram(self.rows, columns)
        return restricted(self.full_gram, columns)


class Fold(NamedTuple):
    train: Part
    test: Part


class _Grams(NamedTuple):
    total: Floats | None
    train: list[Floats | None]
    test: list[Floats | None]


class Folds(list[Fold]):
    """The training and test `Part` of each split of a problem.

    With enough rows for each column, or with moments alone, the parts know their Gram matrices in
    full. A training side's is that of all rows less that of the rows left out. The problem
    remembers the latest ones, so methods that draw the same splits share them.
    """

    def __init__(
        self, problem: BaseProblem, splits: Splits, threads: int, *, rows_a_column: float = 2
    ) -> None:
        self.problem, self.splits = problem, splits
        self.most_rows = max(map(problem.count_rows, splits.train))
        used = np.logical_or.reduce(splits.train)
        grams = _Grams(None, [None] * len(splits.train), [None] * len(splits.train))
        is_tall = problem.n_columns <= min(self.most_rows / rows_a_column, WIDEST_GRAM)
        if is_tall or not isinstance(problem, Problem):
            key = np.packbits(splits.train).tobytes() + np.packbits(splits.test).tobytes()
            grams = problem.memo.get(key) or _full_grams(problem, splits, used, threads)
            problem.memo.clear()
            problem.memo[key] = grams
        self.trained_on = Part(problem, used, grams.total)
        super().__init__(
            Fold(Part(problem, train, train_gram), Part(problem, test, test_gram))
            for train, test, train_gram, test_gram in zip(*splits, *grams[1:], strict=True)
        )

    @property
    def whole(self) -> Part:
        """The part with all the problem's rows. Only random folds are sure to train on all."""
        is_whole = self.trained_on.n_rows == self.problem.n_rows
        return self.trained_on if is_whole else Part.whole(self.problem)


def _full_gram(problem: BaseProblem, mask: Mask) -> Floats:
    return problem.gram(np.flatnonzero(mask), np.arange(problem.n_columns))


def _full_grams(problem: BaseProblem, splits: Splits, used: Mask, threads: int) -> _Grams:
    of = partial(_full_gram, problem)
    left_out = used & ~splits.train
    parts = thread_map(of, left_out, threads)
    # Parts that do not overlap add up to the total, so that most rows are read only once.
    counted, total = np.zeros_like(used), np.zeros_like(parts[0])
    for rows, part in zip(left_out, parts, strict=True):
        if not np.any(counted & rows):
            counted |= rows
            total += part
    total += of(used & ~counted)
    grams = _Grams(total, [], [])
    for train, test, rows, part in zip(*splits, left_out, parts, strict=True):
        remainder = total - part
        is_safe = np.all(remainder.diagonal() >= _SAFE_REMAINDER * total.diagonal())
        grams.train.append(remainder if is_safe else of(train))  # else an outlier was left out
        grams.test.append(part if np.array_equal(rows, test) else None)
    return grams
