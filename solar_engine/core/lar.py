"""The order in which least-angle regression lets columns in, on many subsamples at once."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils import check_scalar, check_X_y

from solar_engine.core import lar_kernels as kernels
from solar_engine.core.arrays import Floats, Indices, Mask
from solar_engine.core.grams import SplitGrams
from solar_engine.core.parallel import serial_blas, thread_map
from solar_engine.core.problem import Problem, Splits

_PANEL_WIDTH = 32  # a panel stays in the first caches while every path reads it
_CELLS_WORTH_A_THREAD = 30_000  # below this, waking a thread takes longer than the work


def lar_order(X: ArrayLike, y: ArrayLike, max_steps: int | None = None) -> Indices:
    """Column indices in the order that least-angle regression lets them in.

    The columns and the response are centred and scaled here. Of exactly tied columns the lower
    index enters first. A constant column, or one that the active columns span, never enters. An
    exact fit ends the path.

    Parameters
    ----------
    X : array-like of shape (n_rows, n_columns)
    y : array-like of shape (n_rows,)
    max_steps : int, optional
        Stop after this many columns. By default the path runs to its end.
    """
    if max_steps is not None:
        check_scalar(max_steps, "max_steps", Integral, min_val=0)
    problem = Problem.of(*check_X_y(X, y, dtype=np.float64, y_numeric=True))
    with serial_blas():
        return entry_order(problem, problem.n_columns if max_steps is None else max_steps)


def entry_order(problem: Problem, depth: int) -> Indices:
    """The one path on all of a problem's rows."""
    rows = problem.in_play[np.newaxis]
    return LarPaths(SplitGrams(problem, Splits(rows, ~rows), 1), 1).orders(depth)[0]


@dataclass
class _Batch:
    """Paths that one thread advances together."""

    walk: kernels.Walk
    advance: Callable[[Floats], None]
    history: Floats  # (paths, steps, ...) what each earlier step leaves for the later ones

    def extend(self, steps: int) -> None:
        paths, done, length = self.history.shape
        if steps > done:
            earlier, self.history = self.history, np.empty((paths, steps, length))
            self.history[:, :done] = earlier
            self.advance(self.history)


class LarPaths:
    """One LAR path for the training side of each split. Asking for more steps resumes them.

    The paths run on the Gram matrices if those exist in full, and otherwise on the data.
    """

    def __init__(self, grams: SplitGrams, threads: int) -> None:
        self._problem = problem = grams.problem
        self._forced = np.concatenate([[0], problem.controls + 1])
        self.longest = min(grams.most_rows, problem.n_columns)
        cells = problem.n_columns * (self.longest if grams.full else grams.most_rows)
        self._threads = threads if cells > _CELLS_WORTH_A_THREAD else 1
        self._batches = (
            self._on_grams(grams.full) if grams.full else self._on_rows(grams.splits.train)
        )

    def orders(self, depth: int) -> list[Indices]:
        """The columns of the first `depth` groups to enter each path, controls aside."""
        groups = self._problem.groups
        most = depth if groups is None else np.sort(np.bincount(groups))[::-1][:depth].sum()
        steps = len(self._forced) + min(most, self.longest)
        thread_map(lambda batch: batch.extend(steps), self._batches, self._threads)
        is_free = np.ones(self._problem.n_columns + 1, dtype=bool)
        is_free[self._forced] = False
        entered = [
            order[:count]
            for batch in self._batches
            for order, count in zip(batch.walk.orders, batch.walk.counts, strict=True)
        ]
        orders = [order[is_free[order]] - 1 for order in entered]
        if groups is None:
            return [order[:depth] for order in orders]
        return [order[: self._problem.group_ends(order)[: depth + 1][-1]] for order in orders]

    def _on_grams(self, grams: list[Floats]) -> list[_Batch]:
        width = self._problem.n_columns + 2
        rings = self._group_rings(width)
        batches = []
        for gram in grams:
            walk = self._new_walk(1, rings)
            _set_sums(walk, gram[-1], gram.diagonal())
            advance = partial(kernels.walk_gram, walk, gram)
            batches.append(_Batch(walk, advance, np.empty((1, 0, width))))
        return batches

    def _on_rows(self, subsamples: Mask) -> list[_Batch]:
        rows = np.flatnonzero(subsamples.any(axis=0))
        panels = self._problem.panels(rows, np.arange(self._problem.n_columns), _PANEL_WIDTH)
        rings = self._group_rings(len(panels) * _PANEL_WIDTH)

        def begin(masks: Floats) -> _Batch:
            walk = self._new_walk(len(masks), rings)
            sums = np.empty((2, len(masks), len(rings)))
            kernels.begin_rows(walk, panels, masks, sums)
            _set_sums(walk, sums[0], sums[1])
            advance = partial(kernels.walk_rows, walk, panels, masks)
            return _Batch(walk, advance, np.empty((len(masks), 0, len(rows))))

        masks = np.ascontiguousarray(subsamples[:, rows], dtype=np.float64)
        shares = np.array_split(masks, min(self._threads, len(masks)))
        return thread_map(begin, shares, self._threads)

    def _new_walk(self, n_paths: int, rings: Indices) -> kernels.Walk:
        return kernels.Walk(
            vectors=np.zeros((n_paths, 4, len(rings))),
            levels=np.full(n_paths, kernels.NOT_STARTED),
            counts=np.zeros(n_paths, dtype=np.intp),
            orders=np.empty((n_paths, len(self._forced) + self.longest), dtype=np.intp),
            forced=self._forced,
            next_in_group=rings,
            response=self._problem.n_columns + 1,
        )

    def _group_rings(self, width: int) -> Indices:
        """For each block column, the next one of its group; the last leads back to the first."""
        groups, rings = self._problem.groups, np.arange(width)
        if groups is None:
            return rings
        members = np.argsort(groups, kind="stable")
        firsts = np.flatnonzero(np.diff(groups[members], prepend=-1))
        following = np.roll(members, -1)
        following[np.roll(firsts, -1) - 1] = members[firsts]
        rings[members + 1] = following + 1
        return rings


def _set_sums(walk: kernels.Walk, with_response: Floats, squares: Floats) -> None:
    walk.vectors[:, kernels.UNEXPLAINED] = with_response
    walk.vectors[:, kernels.ROOM] = walk.vectors[:, kernels.NORM] = squares
