"""Where the bulk of a column's values ends."""

from typing import NamedTuple

import numpy as np

from solar_engine.runtime.arrays import Floats, Mask

TAIL = 0.05  # of the values, at each end
_FEWEST = 8  # values, to tell a bulk from its tails


class Bulk(NamedTuple):
    """The ends and the median of a column's values without their tails."""

    low: float
    middle: float
    high: float

    @property
    def width(self) -> float:
        return self.high - self.low

    def is_far(self, values: Floats) -> Mask:
        """Which values lie further from the bulk than it is wide: 4.9 SDs out, if normal."""
        reach = self.width * (1 + 1e-9)  # rounding must not decide on evenly spaced values
        return (values < self.low - reach) | (values > self.high + reach)


def bulk_of(ordered: Floats) -> Bulk:
    """The bulk of some sorted values.

    Each tail has at least one value, so that a lone outlier is never part of the bulk.

    A value in most of the rows, such as 0 for "none", says nothing of how far the others go. It
    belongs to the bulk, and the tails are those of the others.
    """
    usual = ordered[len(ordered) // 2]
    start, stop = np.searchsorted(ordered, usual), np.searchsorted(ordered, usual, side="right")
    if 2 * (stop - start) > len(ordered):
        ordered = np.concatenate([ordered[:start], [usual], ordered[stop:]])
    cut = max(int(TAIL * len(ordered)), 1) if len(ordered) >= _FEWEST else 0
    low, high = min(ordered[cut], usual), max(ordered[-1 - cut], usual)
    return Bulk(float(low), float(ordered[len(ordered) // 2]), float(high))


def ordinary_range(values: Floats, is_logged: bool = False) -> tuple[float, float]:
    """The lowest and highest of the values that are not far out."""
    ordered = np.sort(values)
    scaled = np.log(ordered) if is_logged and ordered[0] > 0 else ordered
    ordinary = ordered[~bulk_of(scaled).is_far(scaled)]
    return float(ordinary[0]), float(ordinary[-1])
