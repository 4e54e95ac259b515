"""Cross-validating a set of fits, however they are made, and choosing among them."""

from collections.abc import Callable

import numpy as np

from solar_engine.problem.fits import Coefficients
from solar_engine.problem.folds import Fold, Folds
from solar_engine.problem.standardized import Scaling, Standardized
from solar_engine.runtime.arrays import Floats
from solar_engine.runtime.threads import reported_map
from solar_engine.solvers.held_out import held_out_loss

Candidates = Callable[[Standardized], Coefficients]


def cross_validate(
    folds: Folds, candidates: Candidates, threads: int, scaling: Scaling = "residual"
) -> tuple[Floats, Floats]:
    """Each candidate fit's mean held-out loss, and its standard error. Each fold is scaled anew."""

    def losses(fold: Fold) -> Floats:
        data = Standardized(fold.train, scaling)
        return held_out_loss(fold, data.fits(candidates(data)))

    return mean_and_error(np.array(reported_map(losses, folds, threads)), folds)


def mean_and_error(errors: Floats, folds: Folds, n_repeats: int = 1) -> tuple[Floats, Floats]:
    """The mean of the folds' error curves, and its standard error. Repeats add no new rows."""
    weights = [fold.test.weight for fold in folds]
    mean = np.average(errors, axis=0, weights=weights)
    variance = np.average((errors - mean) ** 2, axis=0, weights=weights)
    return mean, np.sqrt(variance / max(len(errors) / n_repeats - 1, 1))


def within_one_error(errors: Floats, standard_errors: Floats) -> int:
    """The first position whose error is within one standard error of the smallest."""
    best = np.argmin(errors)
    return int(np.argmax(errors <= errors[best] + standard_errors[best]))


def first_lowest(scores: Floats) -> int:
    """The position of the lowest score. A near tie goes to the earlier, simpler model."""
    return int(np.argmax(scores <= scores.min() + 1e-11 * np.abs(scores.flat[0])))
