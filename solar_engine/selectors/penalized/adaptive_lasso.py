"""The adaptive lasso of Zou (2006)."""

import numpy as np

from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.penalized.path_selector import PathSelector
from solar_engine.solvers.ridge import pilot_sizes


class AdaptiveLasso(PathSelector):
    """A lasso whose penalty on each column is divided by a first estimate of its coefficient.

    That estimate is made anew in each fold: by least squares, or by a light ridge if there are
    fewer than twice as many rows as columns. The parameters are those of `LassoSelector`.
    """

    def _factors(self, data: Standardized) -> Floats:
        with np.errstate(divide="ignore"):
            return 1 / pilot_sizes(data)
