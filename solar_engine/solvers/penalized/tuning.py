"""Penalised fits, with their penalties chosen by cross-validation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from solar_engine.problem.fits import LinearFit
from solar_engine.problem.problem import Problem, Splits
from solar_engine.problem.splits import within_one_error
from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.threads import thread_map
from solar_engine.solvers.cross_validation import cross_validate, first_lowest
from solar_engine.solvers.penalized.coordinate_descent import CoordinateDescent
from solar_engine.solvers.penalized.homotopy import ExactLasso

Rule = Literal["min", "1se"]
# From standardised rows and falling penalties to coefficients of shape (columns, penalties).
PathFit = Callable[[Standardized, Floats], Floats]


@dataclass(frozen=True)
class PenaltyPath:
    """The fits along a grid of penalties, and their cross-validated errors."""

    alphas: Floats  # falling, in units of the response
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


def lasso_path(data: Standardized, alphas: Floats) -> Floats:
    return ExactLasso(data.X, data.y).path(alphas)


def cross_validated_path(
    problem: Problem, path_fit: PathFit, splits: Splits, rule: Rule, threads: int
) -> tuple[LinearFit, PenaltyPath]:
    """Any penalty on the lasso's scale. Every fold gets the same penalties in the data's units."""
    whole = Standardized(problem, problem.rows)
    alphas = whole.penalty_grid()

    def candidates(data: Standardized) -> Floats:
        return path_fit(data, alphas / data.y_scale)

    curve = cross_validate(problem, splits, candidates, threads)
    coefficients = candidates(whole)
    used = np.flatnonzero(coefficients.any(axis=1))
    path = PenaltyPath(alphas, used, coefficients[used], *curve, rule)
    return whole.in_data_units(coefficients[:, path.index(rule)]), path


def cross_validated_net(
    problem: Problem, l1_ratios: Sequence[float], splits: Splits, rule: Rule, threads: int
) -> tuple[LinearFit, PenaltyPath]:
    """Choose the mix of least error and then the penalty by `rule`; fit those to all rows."""
    whole = Standardized(problem, problem.rows)
    whole_solver = CoordinateDescent(whole)
    paths = thread_map(whole_solver.path_until_saturated, l1_ratios, threads)

    def candidates(fold: Standardized) -> Floats:
        solver, scale = CoordinateDescent(fold), whole.y_scale / fold.y_scale
        mixes = zip(l1_ratios, paths, strict=True)
        return np.hstack([solver.path(l1_ratio, scale * alphas) for l1_ratio, (alphas, _) in mixes])

    errors, spread = cross_validate(problem, splits, candidates, threads)
    mix = np.repeat(np.arange(len(paths)), [len(alphas) for alphas, _ in paths])
    best = mix[np.argmin(errors)]
    alphas, coefficients = paths[best]
    used = np.flatnonzero(coefficients.any(axis=1))
    curve = errors[mix == best], spread[mix == best]
    path = PenaltyPath(
        alphas * whole.y_scale, used, coefficients[used], *curve, rule, l1_ratios[best]
    )
    chosen = path.index(rule)
    final = whole_solver.polish(l1_ratios[best], alphas[chosen], coefficients[:, chosen])
    return whole.in_data_units(final), path
