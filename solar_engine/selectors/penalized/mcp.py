"""The minimax concave penalty of Zhang (2010)."""

import numpy as np

from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.options import check_above
from solar_engine.selectors.penalized.path_selector import PathSelector
from solar_engine.solvers.penalized.concave import concave_path


class MCP(PathSelector):
    """Like `LassoSelector`, but coefficients beyond `gamma` times the penalty are not shrunk.

    Parameters
    ----------
    gamma : float, default=3.0
        Above 1.
    """

    gamma: float = 3.0

    def _path(self, data: Standardized, alphas: Floats) -> Floats:
        check_above("gamma", self.gamma, 1)
        X, y = data.compressed
        return concave_path(np.ascontiguousarray(X.T), y, alphas, float(self.gamma), False).T
