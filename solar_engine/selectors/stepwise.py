"""Stepwise selection."""

from solar_engine.core.arrays import Floats
from solar_engine.core.subsets import Models, stepwise
from solar_engine.selectors.classical import SubsetSelector


class StepwiseSelection(SubsetSelector):
    """Forward selection that also drops columns which later ones have made needless.

    It takes `criterion` ("auto", "bic", "aic", "cp", "gcv" or "cv"), `max_size` and `cv`.
    """

    def _search(self, X: Floats, y: Floats, most: int) -> Models:
        return stepwise(X, y, most)
