"""The average L0 path of Xu and Fisher (2022), and where to cut it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from solar_engine.problem.base import BaseProblem, Splits
from solar_engine.problem.fits import Nested
from solar_engine.problem.folds import Fold, Folds, Part
from solar_engine.problem.problem import rows_or_refuse
from solar_engine.problem.splits import hold_out, partition
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.threads import thread_map
from solar_engine.solvers.cross_validation import first_lowest, mean_and_error
from solar_engine.solvers.held_out import held_out_loss
from solar_engine.solvers.lar.paths import LarPaths
from solar_engine.solvers.newton import residual_problem

Depth = int | Literal["auto"] | None

_FIRST_DEPTH = 32


class Paths(Protocol):
    """A source of the columns' orders of entry, one order for each subsample."""

    longest: int

    def orders(self, depth: int) -> list[Indices]: ...


@dataclass(frozen=True)
class L0Path:
    """Columns ranked by how early they enter, with the validation error of each cut."""

    scores: Floats  # (columns,) the average L0 path
    ranking: Indices  # columns with a positive score, best first
    orders: list[Indices]  # each subsample's order of entry
    n_stages: int  # the paper's p~
    leaders: Indices | None  # of the column groups, if there are any
    sizes: Indices  # the cuts that were tried, as numbers of columns; the first is 0
    errors: Floats  # their validation errors
    size: int  # the chosen cut
    standard_errors: Floats | None = None
    block_members: Indices | None = None  # selected only as members of a correlated block
    is_of_residuals: bool = False  # the errors are squares of the null model's, and no deviances

    @property
    def selection(self) -> Indices:
        return self.ranking[: self.size]

    @property
    def threshold(self) -> float:
        """The lowest score inside the cut; infinite for the empty model."""
        return float(self.scores[self.ranking[self.size - 1]]) if self.size else np.inf

    def subsample_scores(self, columns: Indices) -> Floats:
        """Each subsample's path scores for these columns, which average to `scores[columns]`."""
        points = (_points([x], self.n_stages, len(self.scores), self.leaders) for x in self.orders)
        return np.array([row[columns] for row in points]) / self.n_stages


def solar_path(
    problem: BaseProblem,
    rng: np.random.Generator,
    *,
    n_subsamples: int,
    validation_fraction: float,
    max_steps: Depth,
    grid_step: float | None,
    paths: Callable[[Folds, int], Paths],
    threads: int,
) -> L0Path:
    """Rank the columns and choose the cut, by algorithms 1 and 2 of Xu and Fisher (2022)."""
    train, validation = hold_out(problem, validation_fraction, rng)
    subsamples = _subsamples(problem, train, n_subsamples, rng)
    folds = Folds(residual_problem(problem), subsamples, threads)
    trained_on = folds.trained_on
    if not problem.family.is_least_squares:  # the residuals rank, and the deviance cuts
        trained_on = Part(problem, trained_on.mask)
    fold, n_stages = Fold(trained_on, Part(problem, validation)), count_stages(folds)
    largest = _largest_model(fold)

    def cut(orders: list[Indices]) -> L0Path:
        scores, ranking = _average(problem, orders, n_stages)
        sizes = _cuts(scores[ranking], grid_step, largest)
        errors = held_out_loss(fold, Nested(ranking, sizes))
        size = int(sizes[first_lowest(errors)])
        return L0Path(scores, ranking, orders, n_stages, _leaders(problem), sizes, errors, size)

    return _deep_enough(problem, paths(folds, threads), cut, max_steps)


def cross_validated_l0_path(
    folds: Folds, n_repeats: int, max_steps: Depth, threads: int, judged: BaseProblem | None = None
) -> L0Path:
    """Average the folds' orders of entry, and cut where their held-out errors are least.

    The errors are those of `judged`, if the folds hold only its residuals.
    """
    problem, n_stages = folds.problem, count_stages(folds)
    tests = [Fold(*(Part(judged, x.mask) for x in fold)) for fold in folds] if judged else folds
    largest = min(map(_largest_model, tests))

    def cut(orders: list[Indices]) -> L0Path:
        scores, ranking = _average(problem, orders, n_stages)
        sizes = _up_to(problem.column_groups.ends(ranking), largest)
        sizes = sizes[: max(len(problem.column_groups.ends(order)) for order in orders)]

        def curve(split: int) -> Floats:
            ends = _up_to(problem.column_groups.ends(orders[split]), largest)
            reached = ends.take(np.arange(len(sizes)), mode="clip")  # an ended path stays
            return held_out_loss(tests[split], Nested(orders[split], reached))

        is_large = len(sizes) > 4 * _FIRST_DEPTH
        curves = np.array(thread_map(curve, range(len(orders)), threads if is_large else 1))
        errors, spread = mean_and_error(curves, folds, n_repeats)
        size = int(sizes[first_lowest(errors)])
        return L0Path(
            scores, ranking, orders, n_stages, _leaders(problem), sizes, errors, size, spread
        )

    return _deep_enough(problem, LarPaths(folds, threads), cut, max_steps)


def _largest_model(fold: Fold) -> int:
    """The most columns that a fold can fit beside the controls.

    That leaves least squares a degree of freedom, and any other fit two events a column.
    """
    problem = fold.train.problem
    if problem.family.is_least_squares:
        return fold.train.n_rows - len(problem.controls) - 2
    response = rows_or_refuse(problem, "This outcome").response[fold.train.mask]
    return max(problem.family.n_informative(response) // 2, 1)


def _deep_enough(
    problem: BaseProblem, paths: Paths, cut: Callable[[list[Indices]], L0Path], max_steps: Depth
) -> L0Path:
    """Cut the paths at `max_steps`; for "auto", double their depth until it is twice the cut."""
    depth = _FIRST_DEPTH if max_steps == "auto" else max_steps or paths.longest
    while True:
        path = cut(paths.orders(depth))
        n_groups = len(set(problem.column_groups.leaders[path.selection].tolist()))
        if max_steps != "auto" or 2 * n_groups <= depth or depth >= paths.longest:
            return path
        depth *= 2


def _subsamples(problem: BaseProblem, train: Mask, count: int, rng: np.random.Generator) -> Splits:
    """Split the training rows into subsamples. The user's other splits serve if they cover all."""
    if problem.splits is not None:
        subsamples = problem.splits.train[:-1] & train
        covers = np.array_equal(subsamples.any(axis=0), train)
        if covers and len(subsamples) > 1 and subsamples.any(axis=1).all():
            return Splits(subsamples, train & ~subsamples)
    return partition(problem.on_rows(train), count, rng)


def count_stages(folds: Folds) -> int:
    """The stages of a path, Xu and Fisher's p~: the lesser of the training rows and the columns.

    Whole weights count as the rows that they stand for.
    """
    problem, rows = folds.problem, folds.most_rows
    if rows < problem.n_columns and problem.has_whole_weights:
        rows = round((folds.splits.train @ problem.weights).max())
    return min(rows, problem.n_columns)


def _average(problem: BaseProblem, orders: list[Indices], n_stages: int) -> tuple[Floats, Indices]:
    """Each column's mean path score over the orders, and the columns that entered, best first."""
    points = _points(orders, n_stages, problem.n_columns, _leaders(problem))
    entered = np.flatnonzero(points)
    ranking = entered[np.lexsort([problem.column_groups.leaders[entered], -points[entered]])]
    return points / (n_stages * len(orders)), ranking


def _leaders(problem: BaseProblem) -> Indices | None:
    return None if problem.column_groups.are_single else problem.column_groups.leaders


def _points(
    orders: list[Indices], n_stages: int, n_columns: int, leaders: Indices | None
) -> Floats:
    """Each column's total points over the orders, where entering at stage l earns n_stages + 1 - l.

    A group takes one stage. Whole numbers keep ties exact.
    """
    points, earned = np.zeros(n_columns), np.arange(n_stages, 0.0, -1)
    for order in orders:
        if leaders is not None:
            order = leaders[order][np.diff(leaders[order], prepend=-1) != 0]
        points[order] += earned[: len(order)]
    return points if leaders is None else points[leaders]


def _cuts(ranked_scores: Floats, grid_step: float | None, largest: int) -> Indices:
    """The model sizes at which the score, or its cell of the grid, changes."""
    if grid_step is not None:
        ranked_scores = np.floor((ranked_scores - 1) / grid_step + 1e-9)
    padded = np.concatenate([[np.inf], ranked_scores, [-np.inf]])
    return _up_to((padded[1:] != padded[:-1]).nonzero()[0], largest)


def _up_to(sizes: Indices, largest: int) -> Indices:
    return sizes[sizes <= max(largest, 0)]
