"""Stepwise selection."""

from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.classical.subset_selector import SubsetSelector
from solar_engine.solvers.subsets.searches import Models, stepwise


class StepwiseSelection(SubsetSelector):
    """Forward selection that also drops columns which later ones have made needless.

    After each addition, it drops columns while that beats the best model of that size so far.
    Then `criterion` picks the size.

    References
    ----------
    .. [1] Efroymson, M. A. (1960). "Multiple regression analysis".
    .. [2] Schwarz, G. (1978). "Estimating the dimension of a model". Annals of Statistics.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import StepwiseSelection
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 8))
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> model = StepwiseSelection().fit(X, y)
    >>> model.get_support(indices=True)
    array([0, 1])
    >>> model.coef_[:2].round()
    array([ 3., -2.])
    """

    def _search(self, X: Floats, y: Floats, most: int) -> Models:
        return stepwise(X, y, most)
