"""A Gibbs sampler over the sets of terms in a linear model, compiled.

A model is a list of slots, each of which holds a term or nothing. One step empties a slot and
redraws it from all terms at once, with the coefficients integrated out. So it moves freely between
correlates.

Normal priors on the coefficients add a ridge to the Gram matrix, and the model's columns are swept
out of that matrix (Goodnight, 1979). Only their rows, the response's row and each term's diagonal
block are kept, so memory grows with the number of columns and not with its square.
"""

import math
from typing import NamedTuple

import numpy as np

from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.compiling import kernel

EMPTY = -1
_NEGLIGIBLE = -60.0  # a log weight, against the largest


class Grams(NamedTuple):
    """The terms' columns, and a cache of the rows of their Gram matrix.

    The terms of one column come first. A term's columns are orthogonal.
    """

    columns: Floats  # one in each row, and then the response
    starts: Indices  # each term's first column, and then the number of columns
    n_single: int  # terms of one column
    corners: Indices  # where each term's diagonal block starts in `blocks`
    blocks: Floats
    with_response: Floats  # the Gram matrix's last row
    cache: Floats  # a row of the Gram matrix is kept in the line of its number, modulo their count
    cached: Indices  # the column whose row each line holds


class _Swept(NamedTuple):
    """The kept parts of the swept matrix. Row 0 is the response's."""

    rows: Floats
    pivots: Indices  # the column that each later row belongs to
    blocks: Floats


@kernel
def gibbs_sweeps(
    grams: Grams,
    slots: Indices,
    slab: float,
    prior_odds: Floats,
    noise: float,
    chi_squares: Floats,
    uniforms: Floats,
    work: Floats,
    draws: Indices,
) -> None:
    """Redraw every slot once for each row of `draws`, and write the slots into that row.

    `slab` is a coefficient's prior variance over the noise's, and `prior_odds[k]` the odds that a
    given term joins k others. A `noise` variance of 0 is unknown, and drawn with `chi_squares`.
    `work` has a row for each column that a model can have, and those that `spare_rows` adds.
    """
    n_terms, ridge, widest = len(grams.starts) - 1, 1 / slab, _widest(grams)
    trial = _Swept(work[: widest + 1], np.empty(widest + 1, np.intp), grams.blocks.copy())
    model = _Swept(work[widest + 1 :], np.empty(len(work), np.intp), grams.blocks.copy())
    weights, square = np.empty(n_terms), np.empty((widest, widest + 1))
    _copy(grams.with_response, model.rows[0])
    for term in range(n_terms):
        size = grams.starts[term + 1] - grams.starts[term]
        for i in range(size):
            model.blocks[grams.corners[term] + i * (size + 1)] += ridge
    n_rows, n_inside = 1, 0
    for term in slots:
        if term != EMPTY:
            n_rows, n_inside = _add(grams, model, n_rows, term, ridge), n_inside + 1
    for sweep in range(len(draws)):
        variance = noise if noise > 0 else max(model.rows[0, -1], 1e-14) / chi_squares[sweep]
        are_weights_current, total, log_unit = False, 0.0, 0.0
        for slot in range(len(slots)):
            old = slots[slot]
            if old != EMPTY or not are_weights_current:  # all empty slots have the same weights
                if old != EMPTY:
                    _drop(grams, trial, _copied(grams, model, n_rows, old, trial), old)
                given = model if old == EMPTY else trial
                _log_bayes_factors(grams, given, ridge, variance, square, weights)
                for term in slots:
                    if term not in (EMPTY, old):
                        weights[term] = -1e300
                total, log_unit = _exponentiate(weights)
            others = n_inside - (old != EMPTY)
            # A set of terms can fill the slots in many ways, which share its prior.
            nothing = math.exp(-log_unit) * (len(slots) - others) / prior_odds[others]
            new = _drawn(weights, uniforms[sweep, slot] * (nothing + total) - nothing)
            are_weights_current = new == EMPTY
            if new != old:
                if old != EMPTY:
                    n_rows = _drop(grams, model, n_rows, old)
                if new != EMPTY:
                    n_rows = _add(grams, model, n_rows, new, ridge)
                slots[slot], n_inside = new, others + (new != EMPTY)
            draws[sweep, slot] = new


def spare_rows(grams: Grams) -> int:
    """The rows that the work array of `gibbs_sweeps` needs besides those of a model's columns."""
    return int(np.diff(grams.starts).max()) + 2


@kernel
def _widest(grams: Grams) -> int:
    widest = 1
    for term in range(grams.n_single, len(grams.starts) - 1):
        widest = max(widest, grams.starts[term + 1] - grams.starts[term])
    return widest


@kernel
def _copy(source: Floats, target: Floats) -> None:
    for j in range(len(source)):
        target[j] = source[j]


@kernel
def _subtract(target: Floats, multiple: float, source: Floats) -> None:
    for j in range(len(target)):
        target[j] -= multiple * source[j]


@kernel
def _gram_row(grams: Grams, column: int) -> Floats:
    line, columns = column % len(grams.cached), grams.columns
    if grams.cached[line] != column:
        grams.cached[line] = column
        for j in range(len(columns)):
            product = 0.0
            for i in range(columns.shape[1]):
                product += columns[column, i] * columns[j, i]
            grams.cache[line, j] = product
    return grams.cache[line]


@kernel
def _sweep(grams: Grams, swept: _Swept, n_rows: int, row: int) -> None:
    """Sweep this row's column into the model or, if it is in, out again."""
    column, own, blocks = swept.pivots[row], swept.rows[row], swept.blocks
    inverse = 1 / own[column]
    for j in range(grams.n_single):
        blocks[j] -= own[j] * own[j] * inverse
    for term in range(grams.n_single, len(grams.starts) - 1):
        first, size = grams.starts[term], grams.starts[term + 1] - grams.starts[term]
        for i in range(size):
            corner, multiple = grams.corners[term] + i * size, own[first + i] * inverse
            for j in range(i + 1):
                blocks[np.uintp(corner + j)] -= multiple * own[np.uintp(first + j)]
    for other in range(n_rows):
        if other != row:
            entry = swept.rows[other, column]
            _subtract(swept.rows[other], entry * inverse, own)
            swept.rows[other, column] = entry * abs(inverse)
    for j in range(len(own)):
        own[j] *= abs(inverse)
    own[column] = -inverse


@kernel
def _add(grams: Grams, swept: _Swept, n_rows: int, term: int, ridge: float) -> int:
    """Add a term to the model, and return the new number of rows."""
    for column in range(grams.starts[term], grams.starts[term + 1]):
        gram, own = _gram_row(grams, column), swept.rows[n_rows]
        _copy(gram, own)
        for row in range(1, n_rows):
            _subtract(own, gram[swept.pivots[row]], swept.rows[row])
        for row in range(1, n_rows):
            own[swept.pivots[row]] = swept.rows[row, column]
        own[column], swept.pivots[n_rows] = max(own[column], 0.0) + ridge, column
        n_rows += 1
        _sweep(grams, swept, n_rows, n_rows - 1)
    return n_rows


@kernel
def _drop(grams: Grams, swept: _Swept, n_rows: int, term: int) -> int:
    """Drop a term from the model, and return the new number of rows."""
    first, size = grams.starts[term], grams.starts[term + 1] - grams.starts[term]
    for row in range(1, n_rows):
        if first <= swept.pivots[row] < first + size:
            _sweep(grams, swept, n_rows, row)
    for row in range(n_rows - 1, 0, -1):
        if first <= swept.pivots[row] < first + size:
            corner = grams.corners[term] + (swept.pivots[row] - first) * size
            for j in range(size):
                swept.blocks[corner + j] = swept.rows[row, first + j]
            n_rows -= 1
            if row < n_rows:
                _copy(swept.rows[n_rows], swept.rows[row])
                swept.pivots[row] = swept.pivots[n_rows]
    return n_rows


@kernel
def _copied(grams: Grams, model: _Swept, n_rows: int, term: int, trial: _Swept) -> int:
    """Copy into `trial` the parts that show the model without a term, and count its rows."""
    _copy(model.blocks, trial.blocks)
    count = 0
    for row in range(n_rows):
        if row == 0 or grams.starts[term] <= model.pivots[row] < grams.starts[term + 1]:
            _copy(model.rows[row], trial.rows[count])
            trial.pivots[count], count = model.pivots[row], count + 1
    return count


@kernel
def _log_bayes_factors(
    grams: Grams, swept: _Swept, ridge: float, variance: float, square: Floats, logs: Floats
) -> None:
    """Write into `logs` the evidence for adding each term. `square` is room for one block."""
    products, blocks = swept.rows[0], swept.blocks
    for j in range(grams.n_single):
        pivot = max(blocks[j], ridge)
        logs[j] = (products[j] ** 2 / (pivot * variance) - _log(pivot / ridge)) / 2
    for term in range(grams.n_single, len(logs)):
        first, size = grams.starts[term], grams.starts[term + 1] - grams.starts[term]
        logs[term] = 0.0
        for i in range(size):  # a row of the Cholesky factor; its last column solves for the fit
            pivot, product = blocks[grams.corners[term] + i * (size + 1)], products[first + i]
            for j in range(i):
                entry = blocks[np.uintp(grams.corners[term] + i * size + j)]
                for k in range(j):
                    entry -= square[i, k] * square[j, k]
                square[i, j] = entry = entry * square[j, j]
                pivot, product = pivot - entry**2, product - entry * square[j, -1]
            pivot = max(pivot, ridge)
            square[i, i] = 1 / math.sqrt(pivot)
            square[i, -1] = product * square[i, i]
            logs[term] += (square[i, -1] ** 2 / variance - _log(pivot / ridge)) / 2


@kernel
def _log(x: float) -> float:
    """The logarithm to within 1e-4 for x from 1 to 1e12, in a form that vector instructions run."""
    root = np.float64(math.sqrt(math.sqrt(math.sqrt(math.sqrt(math.sqrt(np.float32(x)))))))
    t = (root - 1) / (root + 1)
    s = t * t
    return 64 * t * (1 + s * (1 / 3 + s * (1 / 5 + s * (1 / 7 + s * (1 / 9 + s * (1 / 11))))))


@kernel
def _exponentiate(logs: Floats) -> tuple[float, float]:
    """Turn logarithms into weights of at most 1. Returns their sum, and the log of their unit."""
    largest, total = 0.0, 0.0
    for j in range(len(logs)):
        largest = max(largest, logs[j])
    for j in range(len(logs)):  # a series and eight squarings, since `exp` is not vectorised
        x = max(logs[j] - largest, _NEGLIGIBLE) / 256
        power = 1 + x * (1 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120)))))
        for _ in range(8):
            power *= power
        logs[j] = power if logs[j] - largest > _NEGLIGIBLE else 0.0
        total += logs[j]
    return total, largest


@kernel
def _drawn(weights: Floats, position: float) -> int:
    """The term at this position along the running sum of the weights; `EMPTY` before its start."""
    if position >= 0:
        for term in range(len(weights)):
            position -= weights[term]
            if position < 0:
                return term
    return EMPTY
