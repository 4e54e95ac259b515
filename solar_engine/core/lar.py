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
from solar_engine.core.grams import subsample_grams
from solar_engine.core.parallel import serial_blas, thread_map
from solar_engine.core.problem import Problem

_PANEL_WIDTH = 32  # a panel stays in the first caches while every path reads it
_WIDEST_GRAM = 1000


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
        paths = LarPaths(problem, problem.mask(problem.rows)[np.newaxis], threads=1)
        return paths.orders(paths.longest if max_steps is None else max_steps)[0]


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
    """One LAR path for each subsample, a row of `subsamples`. Asking for more steps resumes them.

    With many more rows than columns the paths run on Gram matrices, otherwise on the data.
    """

    def __init__(self, problem: Problem, subsamples: Mask, threads: int) -> None:
        self._problem = problem
        self._threads = threads
        self._forced = np.concatenate([[0], problem.controls + 1])
        most_rows = int(np.count_nonzero(subsamples, axis=1).max())
        self.longest = min(most_rows, problem.n_columns)
        if problem.n_columns <= min(most_rows / 2, _WIDEST_GRAM):
            self._batches = self._on_grams(subsamples)
        else:
            self._batches = self._on_rows(subsamples)

    def orders(self, depth: int) -> list[Indices]:
        """The first `depth` columns to enter each path, controls aside."""
        steps = len(self._forced) + min(depth, self.longest)
        thread_map(lambda batch: batch.extend(steps), self._batches, self._threads)
        is_free = np.ones(self._problem.n_columns + 1, dtype=bool)
        is_free[self._forced] = False
        entered = [
            order[:count]
            for batch in self._batches
            for order, count in zip(batch.walk.orders, batch.walk.counts, strict=True)
        ]
        return [order[is_free[order]][:depth] - 1 for order in entered]

    def _on_grams(self, subsamples: Mask) -> list[_Batch]:
        width = self._problem.n_columns + 2
        rings = self._group_rings(width)
        batches = []
        for gram in subsample_grams(self._problem, subsamples, self._threads):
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
        groups = self._problem.groups
        members = np.argsort(groups, kind="stable")
        firsts = np.flatnonzero(np.diff(groups[members], prepend=-1))
        following = np.roll(members, -1)
        following[np.roll(firsts, -1) - 1] = members[firsts]
        rings = np.arange(width)
        rings[members + 1] = following + 1
        return rings


def _set_sums(walk: kernels.Walk, with_response: Floats, squares: Floats) -> None:
    walk.vectors[:, kernels.UNEXPLAINED] = with_response
    walk.vectors[:, kernels.ROOM] = walk.vectors[:, kernels.NORM] = squares
