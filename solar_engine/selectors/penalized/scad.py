"""The smoothly clipped absolute deviation penalty of Fan and Li (2001)."""

from solar_engine.selectors.options import check_above
from solar_engine.selectors.penalized.path_selector import PathSelector
from solar_engine.solvers.penalized.solver import Penalty


class SCAD(PathSelector):
    """Like `LassoSelector`, but coefficients beyond `a` times the penalty are not shrunk.

    Parameters
    ----------
    a : float, default=3.7
        Above 2.
    """

    a: float = 3.7

    def _penalties(self) -> list[Penalty]:
        check_above("a", self.a, 2)
        return [Penalty("scad", gamma=self.a)]
