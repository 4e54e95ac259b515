"""A regression problem, and the shifted copies of it that the solvers work on."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from solar_engine.core.arrays import Floats, Indices, Mask
from solar_engine.core.jit import kernel

# A column is spanned by others once they leave it less than this share of its sum of squares.
SPANNED = 1e-10
# Values this close, relatively, differ only by rounding, as 0.1 + 0.2 and 0.3 do.
_ROUNDING = 1e-15
_TOO_LARGE = 1e140


@dataclass(frozen=True)
class Problem:
    """Explain `y` by the columns of `X`, using the given `rows`.

    Solvers never centre `X` itself. They work on blocks `[1, X - shift, y - shift]`, each row
    times the root of its weight, and treat the intercept as a first column. The shift is a typical
    value of each column, so that sums of squares lose no digits to a large mean.
    """

    X: Floats
    y: Floats
    root_weights: Floats
    shift: Floats  # of each column of X, then of y
    rows: Indices
    controls: Indices  # columns that are in every model
    groups: Indices  # a label for each column; equal labels enter together

    @classmethod
    def of(cls, X: ArrayLike, y: ArrayLike) -> Self:
        """From finite arrays of shapes (n, p) and (n,)."""
        X, y = _frozen(X), _frozen(y)
        n, p = X.shape
        rows = np.arange(n)
        typical = rows[[len(rows) // 4, len(rows) // 2, 3 * len(rows) // 4]]
        a, b, c = np.column_stack([X[typical], y[typical]])
        median = np.maximum(np.minimum(a, b), np.minimum(np.maximum(a, b), c))
        return cls(X, y, np.ones(n), median, rows, np.arange(0), np.arange(p))

    @property
    def n_columns(self) -> int:
        return self.X.shape[1]

    def mask(self, rows: Indices) -> Mask:
        mask = np.zeros(len(self.y), dtype=bool)
        mask[rows] = True
        return mask

    def block(self, rows: Indices, columns: Indices) -> Floats:
        """The block of these rows and columns, of shape (rows, 1 + columns + 1)."""
        return self.panels(rows, columns, len(columns) + 2)[0]

    def panels(self, rows: Indices, columns: Indices, width: int) -> Floats:
        """The block cut into panels of `width` columns; zeros fill the last one."""
        panels = np.empty((-(-(len(columns) + 2) // width), len(rows), width))
        magnitude = _gather(self.X, self.y, self.root_weights, self.shift, rows, columns, panels)
        if not magnitude < _TOO_LARGE:
            raise ValueError(
                f"Values near {_TOO_LARGE:.0e} or beyond are too large to compute with."
            )
        return panels


def _frozen(values: ArrayLike) -> Floats:
    """One layout and one write flag for every input, so each kernel compiles once."""
    view = np.ascontiguousarray(values, dtype=np.float64).view()
    view.flags.writeable = False
    return view


@kernel
def _shifted(value: float, shift: float) -> float:
    difference = value - shift
    return difference if abs(difference) > _ROUNDING * abs(shift) else 0.0


@kernel
def _gather(
    X: Floats,
    y: Floats,
    root_weights: Floats,
    shift: Floats,
    rows: Indices,
    columns: Indices,
    panels: Floats,
) -> float:
    """Fill `panels`, and return the sum of the magnitudes of its values."""
    n_panels, _, width = panels.shape
    p = len(columns)
    in_file_order = p == X.shape[1] and np.all(columns == np.arange(p))
    shifts = shift[columns]
    line = np.zeros(n_panels * width)
    magnitude = 0.0
    for position in range(len(rows)):
        row = rows[position]
        weight = root_weights[row]
        if in_file_order:  # without the look-up, this loop runs on vector instructions
            for j in range(p):
                line[j + 1] = weight * _shifted(X[row, j], shifts[j])
        else:
            for j in range(p):
                line[j + 1] = weight * _shifted(X[row, np.uintp(columns[j])], shifts[j])
        line[0] = weight
        line[p + 1] = weight * _shifted(y[row], shift[-1])
        for panel in range(n_panels):
            for j in range(width):
                value = line[np.uintp(panel * width + j)]  # unsigned: no test for wrap-around
                panels[panel, position, j] = value
                magnitude += abs(value)
    return magnitude
