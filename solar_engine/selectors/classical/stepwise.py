"""Stepwise selection."""

from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.classical.subset_selector import SubsetSelector
from solar_engine.solvers.subsets.searches import Models, stepwise


class StepwiseSelection(SubsetSelector):
    """Forward selection that also drops columns which later ones have made needless.

    It takes `criterion` ("auto", "bic", "aic", "cp", "gcv" or "cv"), `max_size` and `cv`.
    """

    def _search(self, X: Floats, y: Floats, most: int) -> Models:
        return stepwise(X, y, most)
