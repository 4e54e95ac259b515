"""Least-angle regression (LAR), compiled, reduced to what the order of entry needs.

LAR is then a pivoted Cholesky factorisation. Each entering column gives one factor row: every
column's inner product with the new orthonormal direction. That row updates three vectors,

    unexplained  each column's inner product with the least-squares residual of the active set
    slope        its inner product with the equiangular direction
    room         its sum of squares outside the span of the active set

and no triangular system is solved. When the active columns share the correlation `level`, column j
has `(unexplained[j] + level * slope[j]) / norm[j]`, so the next to enter is the one that meets the
falling level first.

Columns are those of a block `[1, X, y]`. The intercept and the controls are `forced`: they enter
first and are fitted in full, which centres and scales each subsample on its own rows.
"""

from typing import NamedTuple

import numpy as np

from solar_engine.core.arrays import Floats, Indices
from solar_engine.core.jit import kernel
from solar_engine.core.problem import SPANNED

UNEXPLAINED, SLOPE, ROOM, NORM = range(4)
NOT_STARTED, ENDED = 0.0, -1.0  # levels with a meaning of their own
_TIE = 1e-9  # of the level
_NOISE = 1e-13  # of the response's norm
_EXACT_FIT = 1e-9  # of the response's norm


class Walk(NamedTuple):
    """The state of a few paths, from which they can be resumed."""

    vectors: Floats  # (paths, 4, columns)
    levels: Floats  # (paths,)
    counts: Indices  # (paths,) columns entered, forced ones included
    orders: Indices  # (paths, most steps)
    forced: Indices
    next_in_group: Indices  # (columns,) each group as a ring
    response: int  # the column of y


@kernel
def _start(vectors: Floats, response: int) -> float:
    """Scale the columns as the forced ones left them; return a level above every correlation."""
    room, norm = vectors[ROOM], vectors[NORM]  # until now, `norm` held raw sums of squares
    for j in range(len(room)):
        floor = SPANNED * norm[j]
        norm[j] = np.sqrt(room[j]) if room[j] > floor else 1.0
        room[j] -= floor
    level = 2 * norm[response] if room[response] > 0 else ENDED
    room[response] = 0.0
    return level


@kernel
def _largest(values: Floats) -> float:
    """Non-negative floats sort as their bits do, and an integer maximum runs on vectors."""
    bits = values.view(np.int64)
    largest = 0
    for j in range(len(bits)):
        largest = max(largest, bits[j])
    return np.int64(largest).view(np.float64)


@kernel
def _first_to_meet(vectors: Floats, level: float, scale: float, meets: Floats) -> tuple[int, float]:
    """The next column to enter, and the level at which it does."""
    unexplained, slope = vectors[UNEXPLAINED], vectors[SLOPE]
    room, norm = vectors[ROOM], vectors[NORM]
    tied = level * (1 - _TIE) - _NOISE * scale
    for j in range(len(meets)):
        left, rate, length = unexplained[j], slope[j], norm[j]
        meet = abs(left) / max(length - (rate if left > 0 else -rate), _NOISE * length)
        meet = level if abs(left + level * rate) >= tied * length else meet
        meets[j] = meet if room[j] > 0 else 0.0
    best = _largest(meets)
    if best <= _EXACT_FIT * scale:
        return -1, ENDED
    enough = best * (1 - _TIE) - _NOISE * scale
    column = 0
    while meets[column] < enough:  # of tied columns, the lowest index goes first
        column += 1
    return column, best


@kernel
def _next_column(walk: Walk, path: int, scratch: Floats) -> int:
    """Move to where the next column enters, and return it; -1 once the path has ended."""
    vectors = walk.vectors[path]
    room = vectors[ROOM]
    if walk.levels[path] == NOT_STARTED:
        for column in walk.forced:
            if room[column] > SPANNED * vectors[NORM, column]:
                return column
        walk.levels[path] = _start(vectors, walk.response)
    if walk.levels[path] == ENDED:
        return -1
    last = walk.orders[path, walk.counts[path] - 1]
    member = walk.next_in_group[last]
    while member != last:
        if room[member] > 0:
            return member
        member = walk.next_in_group[member]
    scale = vectors[NORM, walk.response]
    column, walk.levels[path] = _first_to_meet(vectors, walk.levels[path], scale, scratch)
    return column


@kernel
def _enter(walk: Walk, path: int, column: int, factor_row: Floats) -> None:
    vectors, level = walk.vectors[path], walk.levels[path]
    unexplained, slope, room = vectors[UNEXPLAINED], vectors[SLOPE], vectors[ROOM]
    fit = unexplained[column] / factor_row[column]
    turn = 0.0 if level == NOT_STARTED else fit / level
    for j in range(len(factor_row)):
        value = factor_row[j]
        unexplained[j] -= fit * value
        slope[j] += turn * value
        room[j] -= value * value
    room[column] = 0.0
    walk.orders[path, walk.counts[path]] = column
    walk.counts[path] += 1


@kernel
def _subtract(target: Floats, multiple: float, source: Floats) -> None:
    for j in range(len(target)):
        target[j] -= multiple * source[j]


@kernel
def _inner(a: Floats, b: Floats) -> float:
    total = 0.0
    for j in range(len(a)):
        total += a[j] * b[j]
    return total


@kernel
def _scale(target: Floats, factor: float) -> None:
    for j in range(len(target)):
        target[j] *= factor


@kernel
def walk_gram(walk: Walk, gram: Floats, factors: Floats) -> None:
    """Continue one path from its Gram matrix, until `factors` (1, steps, columns) is full."""
    factor = factors[0]
    scratch = np.empty(len(gram))
    for step in range(walk.counts[0], len(factor)):
        column = _next_column(walk, 0, scratch)
        if column < 0:
            return
        row = factor[step]
        for j in range(len(row)):
            row[j] = gram[column, j]
        for earlier in range(step):
            _subtract(row, factor[earlier, column], factor[earlier])
        _scale(row, 1 / np.sqrt(row[column]))
        _enter(walk, 0, column, row)


@kernel
def _project(directions: Floats, panels: Floats, out: Floats, squared: bool) -> None:
    """out = directions @ block. One pass over the data serves every path."""
    n_panels, _, width = panels.shape
    product = np.empty((len(directions), width))
    for panel in range(n_panels):
        np.dot(directions, panels[panel] * panels[panel] if squared else panels[panel], product)
        for path in range(len(directions)):
            target = out[path, panel * width :]
            for j in range(width):
                target[j] = product[path, j]


@kernel
def _take_column(panels: Floats, column: int, mask: Floats, out: Floats) -> None:
    panel, offset = panels[column // panels.shape[2]], column % panels.shape[2]
    for i in range(len(out)):
        out[i] = mask[i] * panel[i, offset]


@kernel
def begin_rows(walk: Walk, panels: Floats, masks: Floats, sums: Floats) -> None:
    """Fill `sums` (2, paths, columns) with each path's inner products with y, and squares."""
    responses = np.empty_like(masks)
    for path in range(len(masks)):
        _take_column(panels, walk.response, masks[path], responses[path])
    _project(responses, panels, sums[0], False)
    _project(masks, panels, sums[1], True)


@kernel
def walk_rows(walk: Walk, panels: Floats, masks: Floats, bases: Floats) -> None:
    """Continue several paths in step from the data, until `bases` (paths, steps, rows) is full.

    The factor rows come from an orthonormal basis of the active columns, so nothing of size
    columns x columns or steps x columns is ever stored.
    """
    n_paths, n_columns = len(masks), walk.vectors.shape[2]
    directions = np.zeros_like(masks)
    factor_rows = np.empty((n_paths, n_columns))
    columns = np.empty(n_paths, dtype=np.intp)
    for step in range(walk.counts.max(), bases.shape[1]):
        for path in range(n_paths):
            columns[path] = _next_column(walk, path, factor_rows[path])
            if columns[path] < 0:
                continue
            direction, basis = directions[path], bases[path]
            _take_column(panels, columns[path], masks[path], direction)
            length = np.sqrt(_inner(direction, direction))
            for _ in range(2):  # again, if the first pass cancelled many digits
                for earlier in range(step):
                    _subtract(direction, _inner(direction, basis[earlier]), basis[earlier])
                before, length = length, np.sqrt(_inner(direction, direction))
                if length > 0.1 * before:
                    break
            _scale(direction, 1 / length)
            for i in range(len(direction)):
                basis[step, i] = direction[i]
        if columns.max() < 0:
            return
        _project(directions, panels, factor_rows, False)
        for path in range(n_paths):
            if columns[path] >= 0:
                _enter(walk, path, columns[path], factor_rows[path])
