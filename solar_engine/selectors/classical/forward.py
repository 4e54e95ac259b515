"""Forward selection."""

from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.classical.subset_selector import SubsetSelector
from solar_engine.solvers.subsets.searches import Models, forward


class ForwardSelection(SubsetSelector):
    """Adds, one at a time, the column that lowers the residual sum of squares most.

    This gives one model of each size, and `criterion` picks among them.

    References
    ----------
    .. [1] Efroymson, M. A. (1960). "Multiple regression analysis".
    .. [2] Schwarz, G. (1978). "Estimating the dimension of a model". Annals of Statistics.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import ForwardSelection
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 8))
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> model = ForwardSelection().fit(X, y)
    >>> model.get_support(indices=True)
    array([0, 1])
    >>> model.coef_[:2].round()
    array([ 3., -2.])
    """

    def _search(self, X: Floats, y: Floats, most: int) -> Models:
        return forward(X, y, most)
