"""Finding columns that are another column times one that lies far from zero."""

import numpy as np

from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.compiling import kernel

_PROBES, _GOLDEN = 32, 0.6180339887498949  # these steps fall in with no period of the rows
_TOLERANCE = 1e-5  # relative, for the rounding in a text file
_MOST_PAIRS = 2**14  # beyond which only powers are looked for


@kernel
def products_among(X: Floats, rows: Indices, columns: Indices) -> list[tuple[int, int, int]]:
    """Find each (product, base, other) of columns where product = base * other * a constant.

    The values of a base stay close together. A few rows rule out nearly every column as one, and
    two rows nearly every product, so an ordinary table is hardly read.
    """
    found = [(0, 0, 0) for _ in range(0)]
    bases = [j for j in range(len(columns)) if _stays_close(X, rows, columns[j])]
    if len(bases) == 0:
        return found
    firsts, lasts = np.empty_like(columns), np.empty_like(columns)
    ratios = np.zeros(len(columns))
    for j, column in enumerate(columns):
        first, last = 0, len(rows) - 1
        while first < last and X[rows[first], column] == 0:
            first += 1
        while first < last and X[rows[last], column] == 0:
            last -= 1
        firsts[j], lasts[j] = rows[first], rows[last]
        if first < last:
            ratios[j] = abs(X[lasts[j], column] / X[firsts[j], column])
    order = np.argsort(ratios)
    ranked = ratios[order]
    tries_all = len(bases) * len(columns) <= _MOST_PAIRS
    for j in bases:
        base, others = columns[j], [j]
        if tries_all:
            others.extend([k for k in range(len(columns)) if k != j])
        for k in others:
            if ratios[k] == 0 or X[firsts[k], base] == 0:
                continue
            ratio = ratios[k] * abs(X[lasts[k], base] / X[firsts[k], base])
            for place in range(np.searchsorted(ranked, ratio * (1 - _TOLERANCE)), len(ranked)):
                if ranked[place] > ratio * (1 + _TOLERANCE):
                    break
                i = order[place]
                if i in (j, k) or firsts[i] != firsts[k]:
                    continue
                if _is_product(X, rows, firsts[k], columns[i], base, columns[k]):
                    found.append((columns[i], base, columns[k]))
                    if i not in others:
                        others.append(i)
    return found


@kernel
def _stays_close(X: Floats, rows: Indices, column: int) -> bool:
    """Whether a column varies in some sampled rows, but by less than half of its first value."""
    first, varies = X[rows[0], column], False
    for probe in range(1, _PROBES):
        distance = abs(X[rows[int(probe * _GOLDEN % 1 * len(rows))], column] - first)
        if distance >= 0.5 * abs(first):
            return False
        varies |= distance > 1e-12 * abs(first)
    return varies


@kernel
def _is_product(X: Floats, rows: Indices, first: int, product: int, base: int, other: int) -> bool:
    factor = X[first, product] / X[first, base] / X[first, other]
    error = movement = 0.0
    for row in rows:
        expected = factor * X[row, base] * X[row, other]
        distance = abs(X[row, product] - expected)
        if not distance <= _TOLERANCE * abs(expected):
            return False
        if expected != 0:
            error = max(error, distance / abs(expected))
            movement = max(movement, abs(X[row, base] / X[first, base] - 1))
    return movement > 100 * error  # or else it is only a copy of the other column
