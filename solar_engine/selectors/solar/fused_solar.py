"""Solar on the fused lasso's path."""

import numpy as np

from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Indices
from solar_engine.selectors.options import check_above
from solar_engine.selectors.solar.solar_cd import SolarCD
from solar_engine.solvers.penalized.fused import fused_order


class FusedSolar(SolarCD):
    """`SolarCD` for ordered columns, such as a spectrum: neighbours tend to enter together.

    Parameters
    ----------
    smoothness : float, default=1.0
        The penalty on a difference between neighbours, as a multiple of that on a coefficient.
    """

    smoothness: float = 1.0

    def _entry_order(self, data: Standardized, count: int) -> Indices:
        check_above("smoothness", self.smoothness, 0)
        X, y = data.compressed
        free = np.flatnonzero(data.X.any(axis=0))  # controls and constants are nobody's neighbours
        return free[fused_order(X[:, free], y, self.smoothness, count)] if len(free) else free
