"""The one driver that chooses a penalty by cross-validation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from solar_engine.problem.base import BaseProblem, Splits
from solar_engine.problem.fits import Coefficients, LinearFit
from solar_engine.problem.folds import Folds
from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.threads import thread_map
from solar_engine.solvers.cross_validation import cross_validate, first_lowest, within_one_error
from solar_engine.solvers.penalized.likelihood_solver import solver_for
from solar_engine.solvers.penalized.solver import IN_FULL, LASSO, Penalty

Rule = Literal["min", "1se"]

_ROWS_A_COLUMN = 0.5  # from which a Gram matrix is the faster way
_EVENTS_A_COLUMN, _FIRST_REACH, _RISING_STEPS = 5, 0.01, 5


@dataclass(frozen=True)
class PenaltyPath:
    """The fits along a grid of penalties, and their cross-validated errors."""

    alphas: Floats  # falling, in units of the response, or of its deviance
    columns: Indices  # those that are ever in the model
    coefficients: Floats  # (columns, alphas), standardised
    errors: Floats
    standard_errors: Floats
    rule: Rule
    l1_ratio: float = 1.0

    def index(self, rule: Rule) -> int:
        """The penalty of least error, or the largest within one standard error of that."""
        if rule == "1se":
            return within_one_error(self.errors, self.standard_errors)
        return first_lowest(self.errors)


def penalized_folds(problem: BaseProblem, splits: Splits, threads: int) -> Folds:
    rows_a_column = _ROWS_A_COLUMN if problem.family.is_least_squares else np.inf
    return Folds(problem, splits, threads, rows_a_column=rows_a_column)


def tune_penalty(
    problem: BaseProblem,
    splits: Splits,
    penalties: Sequence[Penalty] = (LASSO,),
    *,
    factors: Callable[[Standardized], Floats | None] = lambda data: None,
    rule: Rule = "min",
    threads: int = 1,
) -> tuple[LinearFit, PenaltyPath]:
    """Choose the penalty of least error, and then its strength by `rule`; fit those to all rows.

    Every fold gets the same strengths in the data's units, and learns its own `factors`.
    """
    folds = penalized_folds(problem, splits, threads)
    whole = Standardized(folds.whole, "marginal")
    solver, whole_factors = solver_for(whole), factors(whole)
    grid = solver.grid(whole.n_rows)

    def on_all_rows(grid: Floats, penalty: Penalty) -> tuple[Floats, Coefficients]:
        # A path that begins late, or moves in jumps, can stand still and yet go on.
        is_steady = penalty.shape == "lasso" and whole_factors is None
        alphas = grid / penalty.l1_ratio
        path = solver.path(alphas, penalty, factors=whole_factors, until_saturated=is_steady)
        return alphas[: path.values.shape[1]], path.without(whole.forced)

    def validated(grid: Floats, penalties: Sequence[Penalty]) -> dict[Penalty, PenaltyPath]:
        grids, paths = zip(*thread_map(partial(on_all_rows, grid), penalties, threads), strict=True)

        def candidates(fold: Standardized) -> Coefficients:
            solver, own, scale = solver_for(fold), factors(fold), whole.y_scale / fold.y_scale
            pairs = zip(grids, penalties, strict=True)
            return Coefficients.joined([solver.path(scale * x, y, factors=own) for x, y in pairs])

        ends = np.cumsum([len(alphas) for alphas in grids])[:-1]
        errors = np.split(np.array(cross_validate(folds, candidates, threads, "marginal")), ends, 1)
        return {
            kind: PenaltyPath(
                alphas * whole.y_scale,
                path.columns,
                path.values,
                own[0],
                own[1],
                rule,
                kind.l1_ratio,
            )
            for kind, alphas, path, own in zip(penalties, grids, paths, errors, strict=True)
        }

    # Fits that all but separate the events take long, so they wait until the errors ask for them.
    is_crowded = problem.n_informative < _EVENTS_A_COLUMN * problem.n_columns
    is_cut = is_crowded and not problem.family.is_least_squares
    first = grid[grid >= 0.99 * _FIRST_REACH * grid[0]] if is_cut else grid
    found = validated(first, penalties)
    falling = [x for x, path in found.items() if path.index("min") >= len(first) - _RISING_STEPS]
    if falling and len(first) < len(grid):
        found |= validated(grid, falling)
    penalty, path = min(found.items(), key=lambda pair: pair[1].errors.min())
    alphas, fits = path.alphas / whole.y_scale, Coefficients(path.columns, path.coefficients)
    chosen = path.index(rule)
    start = fits.model(chosen).dense(problem.n_columns)[:, 0]
    final = solver.path(
        alphas[[chosen]], penalty, factors=whole_factors, start=start, tolerance=IN_FULL
    )
    return whole.fit(final), path
