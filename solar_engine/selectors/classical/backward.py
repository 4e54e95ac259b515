"""Backward elimination."""

from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.classical.subset_selector import SubsetSelector
from solar_engine.solvers.subsets.searches import Models, backward


class BackwardElimination(SubsetSelector):
    """Starts from all columns, and drops the least missed one at a time.

    It takes `criterion` ("auto", "bic", "aic", "cp", "gcv" or "cv"), `max_size` and `cv`.
    """

    def _search(self, X: Floats, y: Floats, most: int) -> Models:
        return backward(X, y, most)

    def _check_size(self, n_rows: int, n_columns: int) -> None:
        if n_columns >= n_rows:
            raise ValueError(
                f"Backward elimination starts from all {n_columns:,} variables, and there are too "
                "few rows to fit those. Use forward selection or Solar CV instead."
            )
