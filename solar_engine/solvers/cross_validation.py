"""Cross-validating a family of fits, however they are made."""

from collections.abc import Callable

import numpy as np

from solar_engine.problem.problem import Problem, Splits
from solar_engine.problem.splits import mean_and_error
from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.threads import reported_map

# From standardised rows to coefficients of shape (columns, candidates).
Candidates = Callable[[Standardized], Floats]


def cross_validate(
    problem: Problem, splits: Splits, candidates: Candidates, threads: int
) -> tuple[Floats, Floats]:
    """Each candidate's mean squared error, and the standard error of that."""

    def errors(split: tuple[Indices, Indices]) -> Floats:
        fold = Standardized(problem, split[0])
        return fold.errors(split[1], candidates(fold))

    by_fold = np.array(reported_map(errors, splits.rows(), threads))
    return mean_and_error(by_fold, splits.test @ problem.weights)


def first_lowest(scores: Floats) -> int:
    """Candidates that tie but for rounding give way to the earlier, which is the simpler."""
    return int(np.argmax(scores <= scores.min() + 1e-11 * np.abs(scores.flat[0])))
