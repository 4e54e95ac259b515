"""Solar on the adaptive lasso's path."""

from solar_engine.core.arrays import Indices
from solar_engine.core.homotopy import ExactLasso
from solar_engine.core.ridge import pilot_sizes
from solar_engine.core.standardized import Standardized
from solar_engine.selectors.solar_cd import SolarCD


class AdaptiveSolar(SolarCD):
    """`SolarCD` with each column weighted by its least-squares coefficient in that subsample.

    A light ridge gives the weights if there are fewer than twice as many rows as columns.
    """

    def _entry_order(self, data: Standardized, count: int) -> Indices:
        return ExactLasso(data.X * pilot_sizes(data), data.y).entries(count)[0]
