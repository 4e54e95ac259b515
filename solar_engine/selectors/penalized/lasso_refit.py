"""Refitting after the lasso: section 3 of Bécu, Grandvalet, Ambroise and Dalmasso (2015)."""

from typing import Literal

import numpy as np

from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.options import check_choice
from solar_engine.selectors.penalized.two_stage import TwoStageSelector, lasso_path
from solar_engine.solvers.cross_validation import first_lowest
from solar_engine.solvers.ridge import ridge_fits

_STRENGTHS = {
    "ols": np.zeros(1),
    "ridge": np.geomspace(10, 1e-4, 11),
    "adaptive-ridge": np.geomspace(10, 1e-3, 9),
}


class LassoRefit(TwoStageSelector):
    """Least squares, ridge or adaptive ridge on the columns that the lasso selects [1]_.

    Both stages are repeated in each fold.

    Parameters
    ----------
    refit : {"adaptive-ridge", "ridge", "ols"}, default="adaptive-ridge"
        The second stage. Adaptive ridge penalises a column by ``mu * alpha / |b|``, where b is
        its lasso coefficient; at mu = 1 it gives the lasso back.
    tuning : {"joint", "serial"}, default="joint"
        Choose both penalties together, or first the one that is best for the lasso alone.

    Attributes
    ----------
    mu_ : float
        The second stage's penalty; 0 for "ols".
    coef_ : ndarray of shape (n_columns,)
        The second stage's coefficients, in the data's units; zero where not selected.

    References
    ----------
    .. [1] Bécu, J.-M., Grandvalet, Y., Ambroise, C. and Dalmasso, C. (2015). "Beyond support in
           two-stage variable selection". arXiv:1505.07281.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import LassoRefit
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 8))
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> model = LassoRefit(random_state=0).fit(X, y)
    >>> model.get_support(indices=True)
    array([0, 1])
    >>> model.coef_[:2].round()
    array([ 3., -2.])
    """

    refit: Literal["adaptive-ridge", "ridge", "ols"] = "adaptive-ridge"
    tuning: Literal["joint", "serial"] = "joint"

    def _fits(self, data: Standardized, alphas: Floats) -> Floats:
        """The second stage's coefficients at each of its strengths, and last the lasso's own."""
        check_choice("refit", self.refit, tuple(_STRENGTHS))
        check_choice("tuning", self.tuning, ("joint", "serial"))
        strengths = _STRENGTHS[self.refit]
        fits = np.zeros((data.problem.n_columns, len(alphas), len(strengths) + 1))
        fits[:, :, -1] = lasso_path(data, alphas)
        for index, alpha in enumerate(alphas):
            columns = np.flatnonzero(lasso := fits[:, index, -1])
            scales = np.ones(len(columns))
            if self.refit == "adaptive-ridge":
                scales = np.sqrt(np.abs(lasso[columns]) / alpha)
            fits[columns, index, :-1] = ridge_fits(data, columns, strengths, scales)
        return fits

    def _choose(self, errors: Floats) -> tuple[int, int]:
        if self.tuning == "joint":
            penalty, variant = super()._choose(errors[:, :-1])
        else:
            penalty = first_lowest(errors[:, -1])
            variant = first_lowest(errors[penalty, :-1])
        self.mu_ = float(_STRENGTHS[self.refit][variant])
        return penalty, variant
