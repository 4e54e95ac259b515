"""The adaptive lasso of Zou (2006)."""

import numpy as np

from solar_engine.core.arrays import Floats
from solar_engine.core.homotopy import ExactLasso
from solar_engine.core.ridge import pilot_sizes
from solar_engine.core.standardized import Standardized
from solar_engine.selectors.path_selector import PathSelector


class AdaptiveLasso(PathSelector):
    """A lasso whose penalty on each column is divided by a first estimate of its coefficient.

    That estimate is made anew in each fold: by least squares, or by a light ridge if there are
    fewer than twice as many rows as columns. The parameters are those of `LassoSelector`.
    """

    def _path(self, data: Standardized, alphas: Floats) -> Floats:
        sizes = pilot_sizes(data)
        return sizes[:, np.newaxis] * ExactLasso(data.X * sizes, data.y).path(alphas)
