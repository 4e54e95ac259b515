"""The relaxed lasso (Meinshausen, 2007), in glmnet's form."""

from typing import ClassVar

import numpy as np

from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.penalized.two_stage import TwoStageSelector, lasso_path
from solar_engine.solvers.ridge import unshrunk_fits

_GAMMAS = np.linspace(0, 1, 5)


class RelaxedLasso(TwoStageSelector):
    """The relaxed lasso [1]_, in glmnet's form: a blend of the lasso and least squares.

    The model is gamma times the lasso, plus 1 - gamma times least squares on the lasso's
    selection. The penalty and gamma are cross-validated together.

    Attributes
    ----------
    alpha_ : float
        The chosen penalty on standardised columns, on the scale of glmnet's lambda. As in glmnet,
        columns are scaled before controls are regressed out. With k controls among p columns,
        glmnet's lambda is ``alpha_ * (p - k) / p``.
    gamma_ : float
        The lasso's share of the blend: 0, 0.25, 0.5, 0.75 or 1.
    coef_ : ndarray of shape (n_columns,)
        The blended coefficients, in the data's units; zero where not selected.

    References
    ----------
    .. [1] Meinshausen, N. (2007). "Relaxed lasso". Computational Statistics & Data Analysis.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import RelaxedLasso
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 8))
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> model = RelaxedLasso(random_state=0).fit(X, y)
    >>> model.get_support(indices=True)
    array([0, 1])
    >>> model.coef_[:2].round()
    array([ 3., -2.])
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
