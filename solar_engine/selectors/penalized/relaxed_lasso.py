"""The relaxed lasso (Meinshausen, 2007), in glmnet's form."""

from typing import ClassVar

import numpy as np

from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.penalized.two_stage import TwoStageSelector, lasso_path
from solar_engine.solvers.ridge import unshrunk_fits

_GAMMAS = np.linspace(0, 1, 5)


class RelaxedLasso(TwoStageSelector):
    """gamma times the lasso, plus 1 - gamma times least squares on the lasso's selection.

    The penalty `alpha_` and the blend `gamma_` are cross-validated together, on `cv` folds.
    """

    _selects_groups: ClassVar[bool] = True

    def _fits(self, data: Standardized, alphas: Floats) -> Floats:
        lasso = lasso_path(data, alphas)
        unshrunk = unshrunk_fits(data, [np.flatnonzero(fit) for fit in lasso.T])
        return np.multiply.outer(lasso, _GAMMAS) + np.multiply.outer(unshrunk, 1 - _GAMMAS)

    def _choose(self, errors: Floats) -> tuple[int, int]:
        penalty, variant = super()._choose(errors)
        self.gamma_ = float(_GAMMAS[variant])
        return penalty, variant
