"""Solar on the adaptive lasso's path."""

from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Indices
from solar_engine.selectors.solar.solar_cd import SolarCD
from solar_engine.solvers.penalized.entries import lasso_entries
from solar_engine.solvers.ridge import pilot_sizes


class AdaptiveSolar(SolarCD):
    """`SolarCD` with each column weighted by its least-squares coefficient in that subsample.

    A light ridge gives the weights if there are fewer than twice as many rows as columns.
    """

    def _entry_order(self, data: Standardized, count: int) -> Indices:
        return lasso_entries(data.X * pilot_sizes(data), data.y, count)
