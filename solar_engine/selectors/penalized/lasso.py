"""The cross-validated lasso."""

import numpy as np

from solar_engine.problem.fits import LinearFit
from solar_engine.problem.problem import Problem
from solar_engine.problem.splits import folds
from solar_engine.selectors.base import Selector
from solar_engine.selectors.options import check_choice
from solar_engine.solvers.penalized.tuning import PenaltyPath, Rule, cross_validated_net


class LassoSelector(Selector):
    """The lasso, with its penalty chosen by cross-validation. Each fold is standardised anew.

    Parameters
    ----------
    cv : int or splitter, default=10
    rule : "min" or "1se", default="min"
        The penalty of least error, or the largest within one standard error of that.
    keep, validation, random_state, n_jobs
        As for every selector. `column_groups` is refused.

    Attributes
    ----------
    alpha_ : float
        The chosen penalty on standardised columns, on the scale of glmnet's lambda.
    coef_ : ndarray of shape (n_columns,)
        The penalised coefficients, in the data's units.
    intercept_ : float
    """

    rule: Rule = "min"

    def _l1_ratios(self) -> list[float]:
        return [1.0]

    def _select(
        self, problem: Problem, rng: np.random.Generator, threads: int
    ) -> tuple[LinearFit, PenaltyPath]:
        check_choice("rule", self.rule, ("min", "1se"))
        splits = folds(problem, self.cv, rng)
        fit, path = cross_validated_net(problem, self._l1_ratios(), splits, self.rule, threads)
        self.alpha_ = float(path.alphas[path.index(self.rule)])
        return fit, path
