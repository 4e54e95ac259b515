"""Exact best-subset selection."""

import math

from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.classical.subset_selector import SubsetSelector
from solar_engine.solvers.subsets.searches import Models, best_subsets

_MOST_SUBSETS, _MOST_COLUMNS = 2**30, 2000


class BestSubset(SubsetSelector):
    """The best set of each size, exactly: for up to 30 columns, or more with a small `max_size`.

    The search is by branch and bound [1]_. Then `criterion` picks the size.

    References
    ----------
    .. [1] Furnival and Wilson (1974). "Regressions by leaps and bounds". Technometrics.
    .. [2] Schwarz, G. (1978). "Estimating the dimension of a model". Annals of Statistics.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import BestSubset
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 8))
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> model = BestSubset().fit(X, y)
    >>> model.get_support(indices=True)
    array([0, 1])
    >>> model.coef_[:2].round()
    array([ 3., -2.])
    """

    def _search(self, X: Floats, y: Floats, most: int) -> Models:
        return best_subsets(X, y, most)

    def _check_size(self, n_rows: int, n_columns: int) -> None:
        size = count = 0
        while size <= n_columns and (count := count + math.comb(n_columns, size)) <= _MOST_SUBSETS:
            size += 1
        if size <= min(n_columns, self.max_size or n_columns) or n_columns > _MOST_COLUMNS:
            limit = (
                f"Limit the model to {size - 1} variables, or use"
                if n_columns <= _MOST_COLUMNS
                else "Use"
            )
            raise ValueError(
                f"{n_columns:,} variables have too many subsets to search exactly (30 is the most "
                f"for all sizes). {limit} stepwise selection or Solar CV instead."
            )
