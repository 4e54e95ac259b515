"""Exact best-subset selection."""

import math

from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.classical.subset_selector import SubsetSelector
from solar_engine.solvers.subsets.searches import Models, best_subsets

_MOST_SUBSETS, _MOST_COLUMNS = 2**30, 2000


class BestSubset(SubsetSelector):
    """The best set of each size, exactly: for up to 30 columns, or more with a small `max_size`.

    It takes `criterion` ("auto", "bic", "aic", "cp", "gcv" or "cv"), `max_size` and `cv`.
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
