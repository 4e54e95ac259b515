"""Columns that mostly hold one value, as indicators do. Gram matrices can skip those entries."""

from typing import NamedTuple

import numpy as np

from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.compiling import kernel

_PROBED_ROWS, _FEWEST_COLUMNS, _MOST_COLUMNS = 200, 40, 1000
_MOST_FILLED = 0.2  # of a column's entries


class SparseColumns(NamedTuple):
    """A matrix's mostly constant columns, as compressed rows of their values less the shift."""

    columns: Indices
    others: Indices
    starts: Indices  # of each row, and the end of the last
    places: np.ndarray  # positions in `columns`
    values: Floats

    def saves_time_for(self, n_columns: int) -> bool:
        """Whether the sparse Gram matrix of all columns is quicker than a dense one of so many."""
        entries, width = len(self.values) / (len(self.starts) - 1), len(self.others) + 2
        return width**2 + 8 * entries * (width + 2 * entries) < n_columns**2


def sparse_columns(X: Floats, shift: Floats, rounding: float) -> SparseColumns | None:
    """The columns of `X` that mostly equal their shift; None if there are too few to matter."""
    if len(X) < _PROBED_ROWS or not _FEWEST_COLUMNS <= X.shape[1] <= _MOST_COLUMNS:
        return None
    is_sparse = np.mean(X[:: len(X) // _PROBED_ROWS] != shift, axis=0) <= _MOST_FILLED
    if np.count_nonzero(is_sparse) < _FEWEST_COLUMNS:
        return None
    columns = np.flatnonzero(is_sparse)
    entries = _differing_entries(X, columns, shift[columns], rounding * np.abs(shift[columns]))
    return SparseColumns(columns, np.flatnonzero(~is_sparse), *entries)


@kernel
def _differing_entries(
    X: Floats, columns: Indices, shifts: Floats, noise: Floats
) -> tuple[Indices, np.ndarray, Floats]:
    starts, count = np.zeros(len(X) + 1, dtype=np.intp), 0
    places, values = np.empty(len(columns), dtype=np.uint16), np.empty(len(columns))
    for row in range(len(X)):
        if count + len(columns) > len(values):
            places, values = np.concatenate((places, places)), np.concatenate((values, values))
        for place in range(len(columns)):
            value = X[row, np.uintp(columns[place])] - shifts[place]
            if abs(value) > noise[place]:
                places[count], values[count], count = place, value, count + 1
        starts[row + 1] = count
    return starts, places[:count], values[:count]


@kernel
def add_products(
    sparse: SparseColumns, rows: Indices, block: Floats, with_block: Floats, among: Floats
) -> None:
    """Add the sparse columns' products with the `block` of these rows, and with one another.

    The block's first column holds the roots of the weights. `among` gets its lower triangle only.
    """
    places, values = sparse.places, sparse.values
    for i in range(len(rows)):
        root, first = block[i, 0], np.uintp(sparse.starts[rows[i]])
        for a in range(first, np.uintp(sparse.starts[rows[i] + 1])):
            place, value = places[a], root * values[a]
            for j in range(block.shape[1]):
                with_block[place, j] += value * block[i, j]
            for b in range(first, a + np.uintp(1)):
                among[place, places[b]] += root * value * values[b]


@kernel
def assembled(sparse: SparseColumns, dense: Floats, with_block: Floats, among: Floats) -> Floats:
    """The Gram matrix of [1, X, y], from its dense, mixed and sparse blocks of products."""
    size = len(dense) + len(among)
    places, moments = np.zeros(len(dense), dtype=np.intp), np.empty((size, size))
    for i in range(1, len(dense)):
        places[i] = sparse.others[i - 1] + 1 if i < len(dense) - 1 else size - 1
    for i in range(len(dense)):
        for j in range(len(dense)):
            moments[places[i], places[j]] = dense[i, j]
    for a in range(len(among)):
        own = np.uintp(sparse.columns[a] + 1)
        for b in range(len(dense)):
            other = np.uintp(places[b])
            moments[own, other] = moments[other, own] = with_block[a, b]
        for b in range(a + 1):
            other = np.uintp(sparse.columns[b] + 1)
            moments[own, other] = moments[other, own] = among[a, b]
    return moments
