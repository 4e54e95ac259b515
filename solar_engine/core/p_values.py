"""The evidence of a method that selects by testing, and adjustments for testing many variables."""

from dataclasses import dataclass

import numpy as np

from solar_engine.core.arrays import Floats, Indices

_LOWEST_QUANTILE = 0.05


@dataclass(frozen=True)
class PValues:
    adjusted: Floats  # (columns,) 1 where untested
    level: float

    @property
    def selection(self) -> Indices:
        order = np.argsort(self.adjusted, kind="stable")
        return order[self.adjusted[order] <= self.level]


def across_splits(p_values: Floats) -> Floats:
    """The adaptive quantile of Meinshausen, Meier and Bühlmann (2009), of (splits, columns)."""
    quantiles = np.arange(1, len(p_values) + 1) / len(p_values)
    scaled = np.sort(p_values, axis=0) / quantiles[:, np.newaxis]
    lowest = scaled[quantiles >= _LOWEST_QUANTILE].min(axis=0)
    return np.minimum((1 - np.log(_LOWEST_QUANTILE)) * lowest, 1.0)
