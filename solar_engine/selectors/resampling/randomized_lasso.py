"""The randomised lasso of Meinshausen and Bühlmann (2010)."""

import numpy as np

from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.options import check_share
from solar_engine.selectors.resampling.stability_selection import StabilitySelection


class RandomizedLasso(StabilitySelection):
    """`StabilitySelection` in which each subsample handicaps the columns at random [1]_.

    A false column that only mimics true ones then loses its place more often than they do. It
    refuses `validation="latest"`.

    Parameters
    ----------
    weakness : float, default=0.5
        Each column's penalty is divided by a uniform draw between this and 1.
    threshold : float, default=0.6
        The share of halves that must select a column. It is above 0.5. The default is lower than
        for `StabilitySelection`, since true columns are handicapped too.

    References
    ----------
    .. [1] Meinshausen, N. and Bühlmann, P. (2010). "Stability selection". Journal of the Royal
           Statistical Society, Series B.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import RandomizedLasso
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 20))
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> model = RandomizedLasso(random_state=0).fit(X, y)
    >>> model.get_support(indices=True)
    array([0, 1])
    """

    weakness: float = 0.5
    threshold: float = 0.6

    def _column_scales(self, n_columns: int, rng: np.random.Generator) -> Floats:
        check_share("weakness", self.weakness)
        return rng.uniform(self.weakness, 1.0, n_columns)
