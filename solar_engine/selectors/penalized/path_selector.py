"""The base of the methods that are one path of fits, with a cross-validated penalty."""

from abc import abstractmethod

import numpy as np

from solar_engine.problem.fits import LinearFit
from solar_engine.problem.problem import Problem
from solar_engine.problem.splits import folds
from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.base import Selector
from solar_engine.selectors.options import check_choice
from solar_engine.solvers.penalized.tuning import PenaltyPath, Rule, cross_validated_path


class PathSelector(Selector):
    """Has the `cv` and `rule` of `LassoSelector`, and its `alpha_`."""

    rule: Rule = "min"

    @abstractmethod
    def _path(self, data: Standardized, alphas: Floats) -> Floats:
        """Standardised coefficients of shape (columns, alphas)."""

    def _select(
        self, problem: Problem, rng: np.random.Generator, threads: int
    ) -> tuple[LinearFit, PenaltyPath]:
        check_choice("rule", self.rule, ("min", "1se"))
        splits = folds(problem, self.cv, rng)
        fit, path = cross_validated_path(problem, self._path, splits, self.rule, threads)
        self.alpha_ = float(path.alphas[path.index(self.rule)])
        return fit, path
