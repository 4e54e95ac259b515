"""The family that a response looks like."""

import numpy as np
from scipy import stats

from solar_engine.families import BINOMIAL, GAUSSIAN, POISSON, Family
from solar_engine.tables.columns import Column

_SKEWED = 0.5
_LARGEST_TYPICAL_COUNT = 20  # a median; amounts of money are whole numbers too


def likely_family(response: Column) -> Family:
    """A survival time cannot be told from its own column."""
    values = response.present
    if response.kind == "category":
        return BINOMIAL if response.levels else GAUSSIAN
    if response.kind != "number" or len(values) == 0 or not np.isfinite(values).all():
        return GAUSSIAN
    n_distinct, are_whole = len(np.unique(values)), np.array_equal(values, np.round(values))
    if n_distinct <= 2:
        return BINOMIAL if n_distinct == 2 else GAUSSIAN
    starts_at_zero = values.min() == 0 and np.any(values == 1)
    is_small = np.median(values) <= _LARGEST_TYPICAL_COUNT
    is_count = are_whole and starts_at_zero and is_small and stats.skew(values) > _SKEWED
    return POISSON if is_count else GAUSSIAN
