"""The minimax concave penalty of Zhang (2010)."""

from solar_engine.selectors.options import check_above
from solar_engine.selectors.penalized.path_selector import PathSelector
from solar_engine.solvers.penalized.solver import Penalty


class MCP(PathSelector):
    """Like `LassoSelector`, but coefficients beyond `gamma` times the penalty are not shrunk.

    Parameters
    ----------
    gamma : float, default=3.0
        Above 1.
    """

    gamma: float = 3.0

    def _penalties(self) -> list[Penalty]:
        check_above("gamma", self.gamma, 1)
        return [Penalty("mcp", gamma=self.gamma)]
