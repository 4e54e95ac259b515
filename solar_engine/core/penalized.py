"""The lasso and the elastic net, with their penalties chosen by cross-validation."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from solar_engine.core.arrays import Floats, Indices
from solar_engine.core.coordinate_descent import CoordinateDescent
from solar_engine.core.least_squares import LinearFit
from solar_engine.core.parallel import reported_map, thread_map
from solar_engine.core.problem import Problem, Splits
from solar_engine.core.splits import mean_and_error, within_one_error
from solar_engine.core.standardized import Standardized

Rule = Literal["min", "1se"]


@dataclass(frozen=True)
class PenaltyPath:
    """The fits along a grid of penalties, and their cross-validated errors."""

    l1_ratio: float
    alphas: Floats  # falling, in units of the response
    columns: Indices  # those that are ever in the model
    coefficients: Floats  # (columns, alphas), standardised
    errors: Floats
    standard_errors: Floats
    rule: Rule

    def index(self, rule: Rule) -> int:
        """The penalty of least error, or the largest within one standard error of that."""
        if rule == "1se":
            return within_one_error(self.errors, self.standard_errors)
        return int(np.argmin(self.errors))


def cross_validated_net(
    problem: Problem, l1_ratios: Sequence[float], splits: Splits, rule: Rule, threads: int
) -> tuple[LinearFit, PenaltyPath]:
    """Choose the mix of least error and then the penalty by `rule`; fit those to all rows."""
    whole = Standardized(problem, problem.rows)
    whole_solver = CoordinateDescent(whole)
    paths = thread_map(whole_solver.path_until_saturated, l1_ratios, threads)

    def fold_errors(split: tuple[Indices, Indices]) -> list[Floats]:
        fold = Standardized(problem, split[0])
        solver = CoordinateDescent(fold)
        return [
            fold.errors(split[1], solver.path(l1_ratio, alphas * whole.y_scale / fold.y_scale))
            for l1_ratio, (alphas, _) in zip(l1_ratios, paths, strict=True)
        ]

    by_fold = reported_map(fold_errors, splits.rows(), threads)
    weights = splits.test @ problem.weights
    curves = [mean_and_error(np.array(mix), weights) for mix in zip(*by_fold, strict=True)]
    best = int(np.argmin([errors.min() for errors, _ in curves]))
    alphas, coefficients = paths[best]

    used = np.flatnonzero(coefficients.any(axis=1))
    path = PenaltyPath(
        l1_ratios[best], alphas * whole.y_scale, used, coefficients[used], *curves[best], rule
    )
    chosen = path.index(rule)
    final = whole_solver.polish(l1_ratios[best], alphas[chosen], coefficients[:, chosen])
    return whole.in_data_units(final), path
