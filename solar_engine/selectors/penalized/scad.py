"""The smoothly clipped absolute deviation penalty of Fan and Li (2001)."""

import numpy as np

from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.options import check_above
from solar_engine.selectors.penalized.path_selector import PathSelector
from solar_engine.solvers.penalized.concave import concave_path


class SCAD(PathSelector):
    """Like `LassoSelector`, but coefficients beyond `a` times the penalty are not shrunk.

    Parameters
    ----------
    a : float, default=3.7
        Above 2.
    """

    a: float = 3.7

    def _path(self, data: Standardized, alphas: Floats) -> Floats:
        check_above("a", self.a, 2)
        X, y = data.compressed
        return concave_path(np.ascontiguousarray(X.T), y, alphas, float(self.a), True).T
