"""The minimax concave penalty of Zhang (2010)."""

from solar_engine.selectors.options import check_above
from solar_engine.selectors.penalized.path_selector import PathSelector
from solar_engine.solvers.penalized.solver import Penalty


class MCP(PathSelector):
    """The minimax concave penalty [1]_, tuned by cross-validation.

    It is like `LassoSelector`, but large coefficients are not shrunk. The penalty is not convex,
    so each fit is a local minimum, reached from the fit at the penalty before.

    Parameters
    ----------
    gamma : float, default=3.0
        Standardised coefficients beyond `gamma` times the penalty are not shrunk. It is above 1.

    References
    ----------
    .. [1] Zhang, C.-H. (2010). "Nearly unbiased variable selection under minimax concave
           penalty". Annals of Statistics.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import MCP
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 8))
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> model = MCP(rule="1se", random_state=0).fit(X, y)
    >>> model.get_support(indices=True)
    array([0, 1])
    >>> model.coef_[:2].round()
    array([ 3., -2.])
    """

    gamma: float = 3.0

    def _penalties(self) -> list[Penalty]:
        check_above("gamma", self.gamma, 1)
        return [Penalty("mcp", gamma=self.gamma)]
