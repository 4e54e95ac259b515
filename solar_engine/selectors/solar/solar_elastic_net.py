"""Solar on the elastic net's path."""

from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Indices
from solar_engine.selectors.options import check_above
from solar_engine.selectors.solar.solar_cd import SolarCD
from solar_engine.solvers.penalized.entries import lasso_entries


class SolarElasticNet(SolarCD):
    """`SolarCD` with a fixed ridge penalty, so that correlated columns enter close together.

    Parameters
    ----------
    ridge : float, default=0.1
        The ridge * |b|^2 / 2 added to RSS / (2 n), on standardised data.
    """

    ridge: float = 0.1

    def _entry_order(self, data: Standardized, count: int) -> Indices:
        check_above("ridge", self.ridge, 0)
        return lasso_entries(data.X, data.y, count, self.ridge)
