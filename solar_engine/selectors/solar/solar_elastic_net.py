"""Solar on the elastic net's path."""

from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Indices
from solar_engine.selectors.options import check_above
from solar_engine.selectors.solar.solar_cd import SolarCD
from solar_engine.solvers.penalized.entries import lasso_entries


class SolarElasticNet(SolarCD):
    """`SolarCD` with a fixed ridge penalty, so that correlated columns enter close together.

    The solar paper [1]_ only sketches this variant, so the definition is this project's own.

    Parameters
    ----------
    ridge : float, default=0.1
        Above 0. It adds ``ridge * |b|^2 / 2`` to ``RSS / (2 n)``, on standardised data.

    References
    ----------
    .. [1] Xu, N. and Fisher, T. C. G. (2022). "Solar: stable and ultrafast variable selection for
           high dimensional and large-scale data".
    .. [2] Zou, H. and Hastie, T. (2005). "Regularization and variable selection via the elastic
           net". Journal of the Royal Statistical Society, Series B.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import SolarElasticNet
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 8))
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> model = SolarElasticNet(random_state=0).fit(X, y)
    >>> np.sort(np.argsort(-model.path_scores_)[:2])
    array([0, 1])
    """

    ridge: float = 0.1

    def _entry_order(self, data: Standardized, count: int) -> Indices:
        check_above("ridge", self.ridge, 0)
        return lasso_entries(data.X, data.y, count, self.ridge)
