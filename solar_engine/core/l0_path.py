"""The average L0 path of Xu and Fisher (2022), and where to cut it."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from solar_engine.core.arrays import Floats, Indices
from solar_engine.core.lar import LarPaths
from solar_engine.core.least_squares import nested_errors
from solar_engine.core.problem import Problem
from solar_engine.core.splits import folds, hold_out

Depth = int | Literal["auto"] | None

FIRST_DEPTH = 32
_TIED_ERROR = 1e-12  # of the empty model's error


@dataclass(frozen=True)
class L0Path:
    """Columns ranked by how early they enter, with the validation error of each cut."""

    scores: Floats  # (columns,) the average L0 path
    ranking: Indices  # columns with a positive score, best first
    orders: list[Indices]  # each subsample's order of entry
    n_stages: int  # the paper's p~
    sizes: Indices  # the cuts that were tried, as numbers of columns; the first is 0
    errors: Floats  # their validation errors
    size: int  # the chosen cut

    @property
    def selection(self) -> Indices:
        return self.ranking[: self.size]

    @property
    def threshold(self) -> float:
        """The lowest score inside the cut; infinite for the empty model."""
        return float(self.scores[self.ranking[self.size - 1]]) if self.size else np.inf

    def subsample_scores(self, columns: Indices) -> Floats:
        """Scores of shape (subsamples, columns), which average to `scores[columns]`."""
        points = [_points([order], self.n_stages, len(self.scores)) for order in self.orders]
        return np.array([row[columns] for row in points]) / self.n_stages


def solar_path(
    problem: Problem,
    rng: np.random.Generator,
    *,
    n_subsamples: int,
    validation_fraction: float,
    max_steps: Depth,
    grid_step: float | None,
    threads: int,
) -> L0Path:
    """Algorithms 1 and 2 of the paper, up to the final refit."""
    train, validation = hold_out(problem, validation_fraction, rng)
    subsamples = [rows for rows, _ in folds(replace(problem, rows=train), n_subsamples, rng)]
    paths = LarPaths(problem, np.array([problem.mask(rows) for rows in subsamples]), threads)
    n_stages = paths.longest
    largest = len(train) - len(problem.controls) - 2  # leaves least squares a degree of freedom

    depth = FIRST_DEPTH if max_steps == "auto" else max_steps or paths.longest
    while True:
        orders = paths.orders(depth)
        scores, ranking = average_path(orders, n_stages, problem.n_columns)
        sizes = _cuts(scores[ranking], grid_step, largest)
        errors = nested_errors(problem, ranking[: sizes[-1]], train, validation)[sizes]
        size = int(sizes[first_minimum(errors)])
        if max_steps != "auto" or 2 * size <= depth or depth >= paths.longest:
            return L0Path(scores, ranking, orders, n_stages, sizes, errors, size)
        depth *= 2


def average_path(orders: list[Indices], n_stages: int, n_columns: int) -> tuple[Floats, Indices]:
    """The mean score of each column, and the columns that ever entered, best first."""
    points = _points(orders, n_stages, n_columns)
    entered = np.flatnonzero(points)
    ranking = entered[np.argsort(-points[entered], kind="stable")]
    return points / (n_stages * len(orders)), ranking


def first_minimum(errors: Floats) -> int:
    """Where the error is smallest; on a tie, the smaller model."""
    return int(np.argmax(errors <= errors.min() + _TIED_ERROR * errors[0]))


def _points(orders: list[Indices], n_stages: int, n_columns: int) -> Floats:
    """Stage l earns p~ + 1 - l. Whole numbers, so that equal scores are exactly equal."""
    points = np.zeros(n_columns)
    for order in orders:
        points[order] += n_stages - np.arange(len(order))
    return points


def _cuts(ranked_scores: Floats, grid_step: float | None, largest: int) -> Indices:
    """The model sizes at which the score, or its cell of the grid, changes."""
    if grid_step is not None:
        ranked_scores = np.floor((ranked_scores - 1) / grid_step + 1e-9)
    sizes = np.flatnonzero(np.diff(ranked_scores, append=-np.inf)) + 1
    return np.concatenate([[0], sizes[sizes <= largest]])
