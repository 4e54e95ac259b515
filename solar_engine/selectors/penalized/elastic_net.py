"""The cross-validated elastic net."""

from collections.abc import Sequence

import numpy as np

from solar_engine.problem.base import BaseProblem
from solar_engine.problem.fits import LinearFit
from solar_engine.selectors.options import check_share
from solar_engine.selectors.penalized.lasso import LassoSelector
from solar_engine.solvers.penalized.solver import Penalty
from solar_engine.solvers.penalized.tuning import PenaltyPath


class ElasticNetSelector(LassoSelector):
    """The elastic net [1]_, with its mix and its penalty chosen by cross-validation.

    It mixes the lasso's penalty with ridge's, so correlated columns tend to be selected together.

    Parameters
    ----------
    l1_ratio : float or sequence of float, default=(0.1, 0.5, 0.9)
        The mixes to try, from ridge (near 0) to lasso (1). All are tried on the same folds.

    Attributes
    ----------
    l1_ratio_ : float
        The mix of least error.

    References
    ----------
    .. [1] Zou, H. and Hastie, T. (2005). "Regularization and variable selection via the elastic
           net". Journal of the Royal Statistical Society, Series B.
    .. [2] Friedman, J., Hastie, T. and Tibshirani, R. (2010). "Regularization paths for
           generalized linear models via coordinate descent". Journal of Statistical Software.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import ElasticNetSelector
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 8))
    >>> X[:, 2] = X[:, 0]  # the lasso would keep only one of these twins
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> model = ElasticNetSelector(l1_ratio=0.9, rule="1se", random_state=0).fit(X, y)
    >>> model.get_support(indices=True)
    array([0, 1, 2])
    """

    l1_ratio: float | Sequence[float] = (0.1, 0.5, 0.9)

    def _penalties(self) -> list[Penalty]:
        l1_ratios = np.atleast_1d(self.l1_ratio).tolist()
        for l1_ratio in l1_ratios or [self.l1_ratio]:
            check_share("l1_ratio", l1_ratio)
        return [Penalty(l1_ratio=float(l1_ratio)) for l1_ratio in l1_ratios]

    def _select(
        self, problem: BaseProblem, rng: np.random.Generator, threads: int
    ) -> tuple[LinearFit, PenaltyPath]:
        fit, path = super()._select(problem, rng, threads)
        self.l1_ratio_ = path.l1_ratio
        return fit, path
