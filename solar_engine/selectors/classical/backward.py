"""Backward elimination."""

from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.classical.subset_selector import SubsetSelector
from solar_engine.solvers.subsets.searches import Models, backward


class BackwardElimination(SubsetSelector):
    """Starts from all columns, and drops the least missed one at a time.

    This gives one model of each size, and `criterion` picks among them. It needs more rows than
    columns.

    References
    ----------
    .. [1] Efroymson, M. A. (1960). "Multiple regression analysis".
    .. [2] Schwarz, G. (1978). "Estimating the dimension of a model". Annals of Statistics.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import BackwardElimination
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 8))
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> model = BackwardElimination().fit(X, y)
    >>> model.get_support(indices=True)
    array([0, 1])
    >>> model.coef_[:2].round()
    array([ 3., -2.])
    """

    def _search(self, X: Floats, y: Floats, most: int) -> Models:
        return backward(X, y, most)

    def _check_size(self, n_rows: int, n_columns: int) -> None:
        if n_columns >= n_rows:
            raise ValueError(
                f"Backward elimination starts from all {n_columns:,} variables, and there are too "
                "few rows to fit those. Use forward selection or Solar CV instead."
            )
