"""Solar on the adaptive lasso's path."""

from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Indices
from solar_engine.selectors.solar.solar_cd import SolarCD
from solar_engine.solvers.penalized.entries import lasso_entries
from solar_engine.solvers.ridge import pilot_sizes


class AdaptiveSolar(SolarCD):
    """`SolarCD` with each column weighted by its least-squares coefficient in that subsample.

    A light ridge gives the weights if there are fewer than twice as many rows as columns.
    The solar paper [1]_ only sketches this variant, so the definition is this project's own.

    References
    ----------
    .. [1] Xu, N. and Fisher, T. C. G. (2022). "Solar: stable and ultrafast variable selection for
           high dimensional and large-scale data".
    .. [2] Zou, H. (2006). "The adaptive lasso and its oracle properties". Journal of the American
           Statistical Association.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import AdaptiveSolar
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 8))
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> model = AdaptiveSolar(random_state=0).fit(X, y)
    >>> np.sort(np.argsort(-model.path_scores_)[:2])
    array([0, 1])
    """

    def _entry_order(self, data: Standardized, count: int) -> Indices:
        return lasso_entries(data.X * pilot_sizes(data), data.y, count)
