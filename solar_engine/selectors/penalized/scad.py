"""The smoothly clipped absolute deviation penalty of Fan and Li (2001)."""

from solar_engine.selectors.options import check_above
from solar_engine.selectors.penalized.path_selector import PathSelector
from solar_engine.solvers.penalized.solver import Penalty


class SCAD(PathSelector):
    """The smoothly clipped absolute deviation penalty [1]_, tuned by cross-validation.

    It is like `LassoSelector`, but large coefficients are not shrunk. The penalty is not convex,
    so each fit is a local minimum, reached from the fit at the penalty before.

    Parameters
    ----------
    a : float, default=3.7
        Standardised coefficients beyond `a` times the penalty are not shrunk. It is above 2.

    References
    ----------
    .. [1] Fan, J. and Li, R. (2001). "Variable selection via nonconcave penalized likelihood and
           its oracle properties". Journal of the American Statistical Association.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import SCAD
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 8))
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> model = SCAD(rule="1se", random_state=0).fit(X, y)
    >>> model.get_support(indices=True)
    array([0, 1])
    >>> model.coef_[:2].round()
    array([ 3., -2.])
    """

    a: float = 3.7

    def _penalties(self) -> list[Penalty]:
        check_above("a", self.a, 2)
        return [Penalty("scad", gamma=self.a)]
