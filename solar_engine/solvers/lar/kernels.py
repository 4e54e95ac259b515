"""Least-angle regression (LAR), compiled, reduced to what the order of entry needs.

LAR is then a pivoted Cholesky factorisation. Each entering column gives one factor row: every
column's inner product with the new orthonormal direction. That row updates three vectors,

    unexplained  each column's inner product with the least-squares residual of the active set
    slope        its inner product with the equiangular direction
    rss          its residual sum of squares, given the active set

and no triangular system is solved. When the active columns share the correlation `level`, column j
has `(unexplained[j] + level * slope[j]) / norm[j]`, so the next to enter is the one that meets the
falling level first.

Columns are those of a block `[1, X, y]`. The intercept and the controls are `forced`: they enter
first and are fitted in full, which centres and scales each subsample on its own rows.
"""

from typing import NamedTuple

import numpy as np

from solar_engine.problem.moments.grams import SPANNED
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.compiling import kernel
from solar_engine.runtime.simd import PATHS_AT_ONCE, multiply_panel

UNEXPLAINED, SLOPE, RSS, NORM = range(4)
TILE = 256  # columns
NOT_STARTED, ENDED = 0.0, -1.0  # levels with a meaning of their own
_TIE = 1e-9  # of the level
_NOISE = 1e-13  # of the response's norm
_EXACT_FIT = 1e-9  # of the response's norm


class Walk(NamedTuple):
    """The state of a few least-angle regression paths, from which they can be resumed.

    Columns are handled a tile at a time, so that each step reads the vectors from memory once.
    """

    vectors: Floats  # (paths, 4, columns)
    peaks: Floats  # (paths, tiles) the highest level at which one of their columns enters
    levels: Floats  # (paths,)
    counts: Indices  # (paths,) columns entered, forced ones included
    orders: Indices  # (paths, most steps)
    forced: Indices
    next_in_group: Indices  # (columns,) each group as a ring
    response: int  # the column of y


@kernel
def _peak(vectors: Floats, first: int, level: float, scale: float, meets: Floats) -> float:
    """Fill `meets` with the level at which each column from `first` on enters; return the top."""
    tied = level * (1 - _TIE) - _NOISE * scale
    for i in range(len(meets)):
        j = np.uintp(first + i)  # unsigned: no test for wrap-around, so the loop runs on vectors
        left, rate, length = vectors[UNEXPLAINED, j], vectors[SLOPE, j], vectors[NORM, j]
        meet = abs(left) / max(length - (rate if left > 0 else -rate), _NOISE * length)
        meet = level if abs(left + level * rate) >= tied * length else meet
        meets[i] = meet if vectors[RSS, j] > 0 else 0.0
    # Non-negative floats sort as their bits do, and only an integer maximum runs on vectors.
    bits, largest = meets.view(np.int64), 0
    for i in range(len(bits)):
        largest = max(largest, bits[i])
    return np.int64(largest).view(np.float64)


@kernel
def _start(vectors: Floats, peaks: Floats, response: int, scratch: Floats) -> float:
    """Scale the columns as the forced ones left them; return a level above every correlation."""
    rss, norm = vectors[RSS], vectors[NORM]  # until now, `norm` held raw sums of squares
    for j in range(len(rss)):
        floor = SPANNED * norm[j]
        norm[j] = np.sqrt(rss[j]) if rss[j] > floor else 1.0
        rss[j] -= floor
    if rss[response] <= 0:
        return ENDED
    rss[response], scale = 0.0, norm[response]
    for tile in range(len(peaks)):
        first = tile * TILE
        peaks[tile] = _peak(vectors, first, 2 * scale, scale, scratch[: len(rss) - first])
    return 2 * scale


@kernel
def _next_column(walk: Walk, path: int, scratch: Floats) -> int:
    """Advance a path to where its next column enters, and return that; -1 once it has ended."""
    vectors, peaks = walk.vectors[path], walk.peaks[path]
    if walk.levels[path] == NOT_STARTED:
        for column in walk.forced:
            if vectors[RSS, column] > SPANNED * vectors[NORM, column]:
                return column
        walk.levels[path] = _start(vectors, peaks, walk.response, scratch)
    if walk.levels[path] == ENDED:
        return -1
    last = walk.orders[path, walk.counts[path] - 1]
    member = walk.next_in_group[last]
    while member != last:
        if vectors[RSS, member] > 0:
            return member
        member = walk.next_in_group[member]

    best, scale = peaks.max(), vectors[NORM, walk.response]
    if best <= _EXACT_FIT * scale:
        walk.levels[path] = ENDED
        return -1
    # Of tied columns, the lowest index goes first.
    enough, tile = best * (1 - _TIE) - _NOISE * scale, 0
    while peaks[tile] < enough:
        tile += 1
    meets = scratch[: vectors.shape[1] - tile * TILE]
    enough = min(enough, _peak(vectors, tile * TILE, walk.levels[path], scale, meets))
    walk.levels[path], offset = best, 0
    while meets[offset] < enough:
        offset += 1
    return tile * TILE + offset


@kernel
def _admit(walk: Walk, path: int, column: int, pivot: float) -> float:
    """Record that a column enters a path, and return the response's slope on the new direction."""
    walk.orders[path, walk.counts[path]] = column
    walk.counts[path] += 1
    walk.vectors[path, RSS, column] = 0.0
    return walk.vectors[path, UNEXPLAINED, column] / pivot


@kernel
def _update(
    vectors: Floats, first: int, row: Floats, fit: float, level: float, scale: float
) -> float:
    """Update a path's vectors by one tile of a Cholesky row, which is used up; return its peak."""
    turn = 0.0 if level == NOT_STARTED else fit / level
    for i in range(len(row)):
        j, value = np.uintp(first + i), row[i]
        vectors[UNEXPLAINED, j] -= fit * value
        vectors[SLOPE, j] += turn * value
        vectors[RSS, j] -= value * value
    return 0.0 if level == NOT_STARTED else _peak(vectors, first, level, scale, row)


@kernel
def walk_gram(walk: Walk, gram: Floats, factors: Floats) -> None:
    """Continue one path from its Gram matrix, until `factors` (1, steps, columns) is full."""
    factor, vectors, width = factors[0], walk.vectors[0], len(gram)
    scratch = np.empty(TILE)
    for step in range(walk.counts[0], len(factor)):
        column = _next_column(walk, 0, scratch)
        if column < 0:
            return
        row = factor[step]
        for j in range(width):
            row[j] = gram[column, j]
        for k in range(0, step - 3, 4):  # four at a time: storing the row is the costly part
            a, b, c, d = (
                factor[k, column],
                factor[k + 1, column],
                factor[k + 2, column],
                factor[k + 3, column],
            )
            for j in range(width):
                row[j] -= (
                    a * factor[k, j]
                    + b * factor[k + 1, j]
                    + c * factor[k + 2, j]
                    + d * factor[k + 3, j]
                )
        for earlier in range(step - step % 4, step):
            multiple = factor[earlier, column]
            for j in range(width):
                row[j] -= multiple * factor[earlier, j]
        pivot = np.sqrt(row[column])
        fit, scale = _admit(walk, 0, column, pivot), vectors[NORM, walk.response]
        for first in range(0, width, TILE):
            part, source = scratch[: width - first], row[first:]
            for i in range(len(part)):
                part[i] = source[i] = source[i] / pivot
            walk.peaks[0, first // TILE] = _update(vectors, first, part, fit, walk.levels[0], scale)


@kernel
def _take_column(panels: Floats, column: int, mask: Floats, out: Floats) -> None:
    panel, offset = divmod(column, panels.shape[2])
    for i in range(len(out)):
        out[i] = mask[i] * panels[panel, i, offset]


@kernel
def _for_each_path(n_paths: int, length: int) -> Floats:
    """A row of zeros for each path, padded to the count that `multiply_panel` takes."""
    return np.zeros((-(-n_paths // PATHS_AT_ONCE) * PATHS_AT_ONCE, length))


@kernel
def begin_rows(walk: Walk, panels: Floats, masks: Floats) -> None:
    """Give each path its columns' inner products with y, and their sums of squares."""
    n_paths, (n_panels, n_rows, panel_width) = len(masks), panels.shape
    responses, ones = _for_each_path(n_paths, n_rows), _for_each_path(n_paths, n_rows)
    sums, squares = _for_each_path(n_paths, 2 * panel_width), np.empty((1, n_rows, panel_width))
    for path in range(n_paths):
        _take_column(panels, walk.response, masks[path], responses[path])
        for i in range(n_rows):
            ones[path, i] = masks[path, i]
    vectors = walk.vectors
    # Flat, because a loop along one row of a panel is too short to run on vectors.
    entries, square_entries = panels.reshape(n_panels, -1), squares.reshape(-1)
    for panel in range(n_panels):
        for i in range(len(square_entries)):
            square_entries[i] = entries[panel, i] ** 2
        for path in range(0, n_paths, PATHS_AT_ONCE):
            multiply_panel(responses, path, panels, panel, sums, 0)
            multiply_panel(ones, path, squares, 0, sums, panel_width)
        for path in range(n_paths):
            for k in range(panel_width):
                j = np.uintp(panel * panel_width + k)
                vectors[path, UNEXPLAINED, j], vectors[path, SLOPE, j] = sums[path, k], 0.0
                vectors[path, RSS, j] = vectors[path, NORM, j] = sums[path, panel_width + k]


@kernel
def _orthonormalize(direction: Floats, basis: Floats, step: int) -> float:
    """Make `direction` the next row of `basis`; return the length that the earlier rows left."""
    squares = 0.0
    for i in range(len(direction)):
        squares += direction[i] ** 2
    for _ in range(2):  # again, if the first pass cancelled many digits
        for earlier in range(step):
            overlap = 0.0
            for i in range(len(direction)):
                overlap += direction[i] * basis[earlier, i]
            for i in range(len(direction)):
                direction[i] -= overlap * basis[earlier, i]
        before, squares = squares, 0.0
        for i in range(len(direction)):
            squares += direction[i] ** 2
        if squares > 0.01 * before:
            break
    length = np.sqrt(squares)
    for i in range(len(direction)):
        basis[step, i] = direction[i] = direction[i] / length
    return length


@kernel
def walk_rows(walk: Walk, panels: Floats, masks: Floats, bases: Floats) -> None:
    """Continue several paths in step from the data, until `bases` (paths, steps, rows) is full.

    The factor rows come from an orthonormal basis of the active columns, so nothing of size
    columns x columns or steps x columns is ever stored, and one pass over the data serves all.
    """
    n_paths, width, panel_width = len(masks), walk.vectors.shape[2], panels.shape[2]
    directions, rows = _for_each_path(n_paths, masks.shape[1]), _for_each_path(n_paths, TILE)
    fits, scratch = np.empty(n_paths), np.empty(TILE)
    for step in range(walk.counts.max(), bases.shape[1]):
        for path in range(n_paths):
            column = _next_column(walk, path, scratch)
            if column >= 0:
                _take_column(panels, column, masks[path], directions[path])
                pivot = _orthonormalize(directions[path], bases[path], step)
                fits[path] = _admit(walk, path, column, pivot)
        if walk.levels.max() == ENDED:
            return
        for first in range(0, width, TILE):
            length = min(TILE, width - first)
            for panel in range(first // panel_width, (first + length) // panel_width):
                at = panel * panel_width - first
                for path in range(0, n_paths, PATHS_AT_ONCE):
                    multiply_panel(directions, path, panels, panel, rows, at)
            for path in range(n_paths):
                level, scale = walk.levels[path], walk.vectors[path, NORM, walk.response]
                if level != ENDED:
                    part = rows[path, :length]
                    peak = _update(walk.vectors[path], first, part, fits[path], level, scale)
                    walk.peaks[path, first // TILE] = peak
