"""Forward selection."""

from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.classical.subset_selector import SubsetSelector
from solar_engine.solvers.subsets.searches import Models, forward


class ForwardSelection(SubsetSelector):
    """Adds, one at a time, the column that lowers the residual sum of squares most.

    It takes `criterion` ("auto", "bic", "aic", "cp", "gcv" or "cv"), `max_size` and `cv`.
    """

    def _search(self, X: Floats, y: Floats, most: int) -> Models:
        return forward(X, y, most)
