"""The order in which least-angle regression lets columns in, on many subsamples at once."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils import check_scalar, check_X_y

from solar_engine.problem.base import Splits
from solar_engine.problem.folds import Folds
from solar_engine.problem.problem import Problem, rows_or_refuse
from solar_engine.runtime.arrays import Floats, Indices, Mask, cache_aligned
from solar_engine.runtime.simd import PANEL, PATHS_AT_ONCE
from solar_engine.runtime.threads import serial_blas, thread_map
from solar_engine.solvers.lar import kernels

_ENTRIES_WORTH_A_THREAD = 30_000  # below this, waking a thread takes longer than the work


def lar_order(X: ArrayLike, y: ArrayLike, max_steps: int | None = None) -> Indices:
    """Column indices in the order that least-angle regression [1]_ lets them in.

    The columns and the response are centred and scaled here. Of exactly tied columns the lower
    index enters first. A constant column, or one that the active columns span, never enters. An
    exact fit ends the path.

    Parameters
    ----------
    X : array-like or DataFrame of shape (n_rows, n_columns)
        The candidate columns, as finite numbers.
    y : array-like of shape (n_rows,)
        The response.
    max_steps : int or None, default=None
        Stop after this many columns. None runs the path to its end.

    Returns
    -------
    ndarray of int
        The indices of the columns that entered, the first one first.

    References
    ----------
    .. [1] Efron, B., Hastie, T., Johnstone, I. and Tibshirani, R. (2004). "Least angle
           regression". Annals of Statistics.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import lar_order
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 8))
    >>> y = 3 * X[:, 5] - 2 * X[:, 1] + rng.normal(size=100)
    >>> lar_order(X, y, max_steps=2).tolist()
    [5, 1]
    """
    if max_steps is not None:
        check_scalar(max_steps, "max_steps", Integral, min_val=0)
    problem = Problem.of(*check_X_y(X, y, dtype=np.float64, y_numeric=True))
    with serial_blas():
        return entry_order(problem, problem.n_columns if max_steps is None else max_steps)


def entry_order(problem: Problem, depth: int) -> Indices:
    """The first `depth` columns, or groups, to enter LAR on all of a problem's rows."""
    rows = problem.in_play[np.newaxis]
    return LarPaths(Folds(problem, Splits(rows, ~rows), 1), 1).orders(depth)[0]


@dataclass
class _Batch:
    """Least-angle regression paths that one thread advances together."""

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

    def __init__(self, folds: Folds, threads: int) -> None:
        self._problem = problem = folds.problem
        self._forced = np.concatenate([[0], problem.controls + 1])
        self.longest = min(folds.most_rows, problem.n_columns)
        grams = [x.train.full_gram for x in folds if x.train.full_gram is not None]
        entries = problem.n_columns * (self.longest if grams else folds.most_rows)
        self._threads = threads if entries > _ENTRIES_WORTH_A_THREAD else 1
        self._batches = self._on_grams(grams) if grams else self._on_rows(folds.splits.train)

    def orders(self, depth: int) -> list[Indices]:
        """The columns of the first `depth` groups to enter each path, controls aside."""
        steps = len(self._forced) + min(
            self._problem.column_groups.most_columns_in(depth), self.longest
        )
        thread_map(lambda batch: batch.extend(steps), self._batches, self._threads)
        orders = [
            order[1:count] - 1  # the intercept is always the first
            for batch in self._batches
            for order, count in zip(batch.walk.orders, batch.walk.counts.tolist(), strict=True)
        ]
        if len(controls := self._problem.controls):
            orders = [order[~np.isin(order, controls)] for order in orders]
        return [self._problem.column_groups.first(order, depth) for order in orders]

    def _on_grams(self, grams: list[Floats]) -> list[_Batch]:
        width = self._problem.n_columns + 2
        rings = self._group_rings(width)
        batches = []
        for gram in grams:
            walk = self._new_walk(1, rings)
            walk.vectors[0, kernels.UNEXPLAINED], walk.vectors[0, kernels.SLOPE] = gram[-1], 0.0
            walk.vectors[0, kernels.RSS] = walk.vectors[0, kernels.NORM] = gram.diagonal()
            advance = partial(kernels.walk_gram, walk, gram)
            batches.append(_Batch(walk, advance, np.empty((1, 0, width))))
        return batches

    def _on_rows(self, subsamples: Mask) -> list[_Batch]:
        rows = np.flatnonzero(subsamples.any(axis=0))
        problem = rows_or_refuse(self._problem, "A path without a Gram matrix")
        panels = problem.panels(rows, np.arange(problem.n_columns), PANEL)
        rings = self._group_rings(len(panels) * PANEL)

        def begin(masks: Floats) -> _Batch:
            walk = self._new_walk(len(masks), rings)
            kernels.begin_rows(walk, panels, masks)
            advance = partial(kernels.walk_rows, walk, panels, masks)
            return _Batch(walk, advance, np.empty((len(masks), 0, len(rows))))

        masks = np.ascontiguousarray(subsamples[:, rows], dtype=np.float64)
        step = -(-len(masks) // (self._threads * PATHS_AT_ONCE)) * PATHS_AT_ONCE
        shares = [masks[start : start + step] for start in range(0, len(masks), step)]
        return thread_map(begin, shares, self._threads)

    def _new_walk(self, n_paths: int, rings: Indices) -> kernels.Walk:
        return kernels.Walk(
            vectors=cache_aligned((n_paths, 4, len(rings))),
            peaks=np.empty((n_paths, -(-len(rings) // kernels.TILE))),
            levels=np.full(n_paths, kernels.NOT_STARTED),
            counts=np.zeros(n_paths, dtype=np.intp),
            orders=np.empty((n_paths, len(self._forced) + self.longest), dtype=np.intp),
            forced=self._forced,
            next_in_group=rings,
            response=self._problem.n_columns + 1,
        )

    def _group_rings(self, width: int) -> Indices:
        """For each block column, the next one of its group; the last leads back to the first."""
        groups, rings = self._problem.column_groups, np.arange(width)
        if groups.are_single:
            return rings
        members = np.argsort(groups.leaders, kind="stable")
        firsts = groups.ends(members)[:-1]
        following = np.roll(members, -1)
        following[np.roll(firsts, -1) - 1] = members[firsts]
        rings[members + 1] = following + 1
        return rings
