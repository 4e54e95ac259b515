"""Solar on the fused lasso's path."""

import numpy as np

from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Indices
from solar_engine.selectors.options import check_above
from solar_engine.selectors.solar.solar_cd import SolarCD
from solar_engine.solvers.penalized.fused import fused_order


class FusedSolar(SolarCD):
    """`SolarCD` for ordered columns, such as a spectrum: neighbours tend to enter together.

    Columns are ranked by their first entry into the fused lasso [2]_, on a grid of penalties.
    The solar paper [1]_ only sketches this variant, so the definition is this project's own.

    Parameters
    ----------
    smoothness : float, default=1.0
        The penalty on a difference between neighbours, as a multiple of that on a coefficient.
        It is above 0.

    References
    ----------
    .. [1] Xu, N. and Fisher, T. C. G. (2022). "Solar: stable and ultrafast variable selection for
           high dimensional and large-scale data".
    .. [2] Tibshirani, R., Saunders, M., Rosset, S., Zhu, J. and Knight, K. (2005). "Sparsity and
           smoothness via the fused lasso". Journal of the Royal Statistical Society, Series B.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import FusedSolar
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 8))
    >>> y = X[:, 3:6].sum(axis=1) + rng.normal(size=100)
    >>> model = FusedSolar(random_state=0).fit(X, y)
    >>> np.sort(np.argsort(-model.path_scores_)[:3])
    array([3, 4, 5])
    """

    smoothness: float = 1.0

    def _entry_order(self, data: Standardized, count: int) -> Indices:
        check_above("smoothness", self.smoothness, 0)
        X, y = data.compressed
        free = np.flatnonzero(data.X.any(axis=0))  # controls and constants are nobody's neighbours
        return free[fused_order(X[:, free], y, self.smoothness, count)] if len(free) else free
