"""The randomised lasso of Meinshausen and Bühlmann (2010)."""

import numpy as np

from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.options import check_share
from solar_engine.selectors.resampling.stability_selection import StabilitySelection


class RandomizedLasso(StabilitySelection):
    """`StabilitySelection` in which each subsample handicaps the columns at random.

    A false column that only mimics true ones then loses its place more often than they do.

    Parameters
    ----------
    weakness : float, default=0.5
        Each column's penalty is divided by a uniform draw between this and 1.
    threshold : float, default=0.6
        Lower than for `StabilitySelection`, since true columns are handicapped too.
    """

    weakness: float = 0.5
    threshold: float = 0.6

    def _column_scales(self, n_columns: int, rng: np.random.Generator) -> Floats:
        check_share("weakness", self.weakness)
        return rng.uniform(self.weakness, 1.0, n_columns)
