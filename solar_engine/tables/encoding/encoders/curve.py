"""A column of numbers or dates that may bend: a natural cubic spline."""

from dataclasses import dataclass, field, fields

import numpy as np
from scipy.interpolate import CubicSpline

from solar_engine.columns import Column
from solar_engine.runtime.arrays import Floats
from solar_engine.runtime.caching import cached
from solar_engine.tables.encoding.encoders.quantity import Quantity

_ROWS_FOR_KNOTS = (20, 100, 250)  # for three, four and five of them
_TAIL = 0.05  # of the rows, beyond each outer knot


@dataclass(frozen=True, kw_only=True)
class Curve(Quantity):
    """Encodes numbers or dates as a natural cubic spline: a linear column, then spline columns.

    The spline columns are uncorrelated with the linear one, and the smoothest comes first. Beyond
    the outer knots each goes on straight.
    """

    knots: Floats = field(compare=False)  # on the scale of the line
    heights: Floats = field(compare=False)  # (knots, spline columns)

    def __post_init__(self) -> None:
        if len(self.knots) != len(self.heights) or not np.all(np.diff(self.knots) > 0):
            raise ValueError("a curve's knots do not agree with its heights")

    @property
    def labels(self) -> list[str]:
        spline_columns = range(1, self.heights.shape[1] + 1)
        return [self.name, *(f"{self.name} (bend {number})" for number in spline_columns)]

    def encode(self, column: Column) -> Floats:
        line = super().encode(column)
        return np.column_stack([line, self.spline_columns(line[:, 0])])

    def spline_columns(self, line: Floats) -> Floats:
        return _extended(self._spline, line)

    def depends_on_rows(self, column: Column) -> bool:
        return True

    @cached
    def _spline(self) -> CubicSpline:
        return CubicSpline(self.knots, self.heights, bc_type="natural")


def as_curve(line: Quantity, column: Column, weights: Floats | None = None) -> Quantity:
    """Extend a linear encoder to a `Curve`, or return it as it is if too few values differ."""
    values = line.encode(column)[~column.is_missing, 0]
    knots = _knots(values)
    if len(knots) < 3:
        return line
    count, rise = len(knots), (knots - knots[0]) / np.ptp(knots)
    heights = np.column_stack([np.ones(count), rise, np.eye(count)[:, 1:-1]])
    spline = CubicSpline(knots, heights, bc_type="natural")
    weights = np.ones(len(values)) if weights is None else weights[~column.is_missing]
    basis = np.sqrt(weights / weights.mean())[:, np.newaxis] * _extended(spline, values)
    mixing = np.linalg.inv(np.linalg.qr(basis, mode="r"))[:, 2:]
    mixing = mixing @ np.linalg.svd(spline(knots, 2) @ mixing)[2][::-1].T
    heights = heights @ mixing * np.sqrt(len(values)) * values.std()
    own = {item.name: getattr(line, item.name) for item in fields(line)}
    return Curve(**own, knots=knots, heights=heights * np.where(heights[-1] < 0, -1, 1))


def _knots(values: Floats) -> Floats:
    """A spline's knots, at quantiles in which no one value counts for more than a knot's share."""
    count = 2 + int(np.searchsorted(_ROWS_FOR_KNOTS, len(values), side="right"))
    if count < 3:
        return values[:0]
    distinct, rows = np.unique(values, return_counts=True)
    ranks = np.cumsum(np.minimum(rows, len(values) / count))
    shares = np.linspace(_TAIL, 1 - _TAIL, count)
    knots = distinct[np.searchsorted(ranks, shares * ranks[-1])]
    return knots[np.diff(knots, prepend=-np.inf) > 1e-6 * np.ptp(knots)]


def _extended(spline: CubicSpline, values: Floats) -> Floats:
    """The spline at `values`, continued as a straight line beyond its outer knots."""
    inside = np.clip(values, spline.x[0], spline.x[-1])
    beyond = (values - inside)[:, np.newaxis]
    first, last = spline(spline.x[[0, -1]], 1)
    return spline(inside) + beyond * np.where(beyond < 0, first, last)
