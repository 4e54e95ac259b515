"""The adaptive lasso of Zou (2006)."""

import numpy as np

from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.penalized.path_selector import PathSelector
from solar_engine.solvers.ridge import pilot_sizes


class AdaptiveLasso(PathSelector):
    """A lasso whose penalty on each column is divided by a first estimate of its coefficient [1]_.

    That estimate is made anew in each fold: by least squares, or by a light ridge if there are
    fewer than twice as many rows as columns.

    Attributes
    ----------
    alpha_ : float
        The chosen penalty on the standardised column whose first estimate is largest.

    References
    ----------
    .. [1] Zou, H. (2006). "The adaptive lasso and its oracle properties". Journal of the American
           Statistical Association.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import AdaptiveLasso
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 8))
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> model = AdaptiveLasso(rule="1se", random_state=0).fit(X, y)
    >>> model.get_support(indices=True)
    array([0, 1])
    """

    def _factors(self, data: Standardized) -> Floats:
        with np.errstate(divide="ignore"):
            return 1 / pilot_sizes(data)
