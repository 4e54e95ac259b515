"""The base of the methods that are one path of fits, with a cross-validated penalty."""

from typing import ClassVar

import numpy as np

from solar_engine.problem.base import BaseProblem
from solar_engine.problem.fits import LinearFit
from solar_engine.problem.splits import draw_folds
from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.base import Selector
from solar_engine.selectors.options import check_choice
from solar_engine.solvers.penalized.solver import LASSO, Penalty
from solar_engine.solvers.penalized.tuning import PenaltyPath, Rule, tune_penalty


class PathSelector(Selector):
    """A cross-validated penalised fit: the lasso, unless a subclass gives other penalties.

    Parameters
    ----------
    rule : {"min", "1se"}, default="min"
        The penalty of least error, or the largest within one standard error of that.

    Attributes
    ----------
    alpha_ : float
        The chosen penalty on standardised columns, on the scale of glmnet's lambda. As in glmnet,
        columns are scaled before controls are regressed out. With k controls among p columns,
        glmnet's lambda is ``alpha_ * (p - k) / p``.
    coef_ : ndarray of shape (n_columns,)
        The penalised coefficients, in the data's units; zero where not selected.
    """

    rule: Rule = "min"

    _selects_groups: ClassVar[bool] = True
    _shrinks: ClassVar[bool] = True

    def _penalties(self) -> list[Penalty]:
        """Check the options, and return the penalties to choose among."""
        return [LASSO]

    def _factors(self, data: Standardized) -> Floats | None:
        """A multiplier of each column's penalty, learnt from these rows; None for equal ones."""
        return None

    def _select(
        self, problem: BaseProblem, rng: np.random.Generator, threads: int
    ) -> tuple[LinearFit, PenaltyPath]:
        check_choice("rule", self.rule, ("min", "1se"))
        fit, path = tune_penalty(
            problem,
            draw_folds(problem, self.cv, rng),
            self._penalties(),
            factors=self._factors,
            rule=self.rule,
            threads=threads,
        )
        self.alpha_ = float(path.alphas[path.index(self.rule)])
        return fit, path
