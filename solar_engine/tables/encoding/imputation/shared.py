"""Imputing a column that a level's rows share, as the sales of a suburb share its income.

An estimate for each row would vary within the level. The fit, which trusts such variation most,
would then judge the column by the estimates' errors.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from solar_engine.runtime.arrays import Floats, Indices, Mask

_HARDLY = 0.05  # of a column's variance


def is_shared(values: Floats, levels: Floats | Indices) -> Mask:
    """Which columns of `values` hardly vary within the `levels`. Both may hold NaN.

    A little variation is allowed: two suburbs of one name, or a typing error, must not hide one.
    """
    numbers = pd.DataFrame(values)
    by_level = numbers.groupby(levels)
    squares = ((numbers - by_level.transform("mean")) ** 2).sum()
    freedom = (by_level.count() - 1).clip(lower=0).sum()
    return (squares < _HARDLY * freedom * numbers.var()).to_numpy(bool)


@dataclass(frozen=True, eq=False)
class SharedValues:
    """Imputes one matrix column with its mean in the row's level of a category."""

    column: int  # of the matrix
    category: str
    values: Floats  # one for each level, and NaN for a new one

    @classmethod
    def learn(
        cls, column: int, category: str, known: Floats, filled: Floats, levels: Indices, count: int
    ) -> Self:
        """Learn each level's mean: of its known values or, lacking any, of its imputed ones."""
        means = pd.DataFrame({"known": known, "filled": filled}).groupby(levels).mean()
        values = means["known"].fillna(means["filled"]).reindex(range(count))
        return cls(column, category, np.append(values, np.nan))
