"""The cross-validated elastic net."""

from collections.abc import Sequence

import numpy as np

from solar_engine.problem.fits import LinearFit
from solar_engine.problem.problem import Problem
from solar_engine.selectors.options import check_share
from solar_engine.selectors.penalized.lasso import LassoSelector
from solar_engine.solvers.penalized.solver import Penalty
from solar_engine.solvers.penalized.tuning import PenaltyPath


class ElasticNetSelector(LassoSelector):
    """The elastic net, with its mix and its penalty chosen by cross-validation.

    Parameters
    ----------
    l1_ratio : float or sequence of floats, default=(0.1, 0.5, 0.9)
        The mixes to try, from ridge (near 0) to lasso (1). All are tried on the same folds.
    cv, rule, keep, validation, random_state, n_jobs
        As for `LassoSelector`.

    Attributes
    ----------
    l1_ratio_ : float
        The mix of least error.
    alpha_, coef_, intercept_
        As for `LassoSelector`.
    """

    l1_ratio: float | Sequence[float] = (0.1, 0.5, 0.9)

    def _penalties(self) -> list[Penalty]:
        l1_ratios = np.atleast_1d(self.l1_ratio).tolist()
        for l1_ratio in l1_ratios or [self.l1_ratio]:
            check_share("l1_ratio", l1_ratio)
        return [Penalty(l1_ratio=float(l1_ratio)) for l1_ratio in l1_ratios]

    def _select(
        self, problem: Problem, rng: np.random.Generator, threads: int
    ) -> tuple[LinearFit, PenaltyPath]:
        fit, path = super()._select(problem, rng, threads)
        self.l1_ratio_ = path.l1_ratio
        return fit, path
