"""The order in which columns first enter the lasso, from its exact path, compiled.

This is least-angle regression in which a column may also leave. Between two events the
coefficients are linear in the penalty, so the path takes one step for each event (Osborne,
Presnell and Turlach, 2000; Efron et al., 2004).
"""

import numpy as np

from solar_engine.problem.moments.grams import SPANNED
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.compiling import kernel
from solar_engine.solvers.penalized import cholesky

_TIE = 1e-9  # of the level
_LOWEST_LEVEL = 1e-9  # of the highest; below it lies only rounding


def lasso_entries(X: Floats, y: Floats, count: int, ridge: float = 0.0) -> Indices:
    """The first `count` columns ever to enter the lasso as its penalty alpha falls.

    The fits minimise RSS / (2 n) + alpha * |b|_1 + ridge * |b|^2 / 2, without an intercept. To
    weight a column's penalty by w, divide the column by w.
    """
    is_gram = X.shape[0] > X.shape[1]
    matrix = np.ascontiguousarray(X.T @ X if is_gram else X.T)
    return _follow(matrix, is_gram, float(ridge * len(y)), y @ X, count)[:count]


@kernel
def _gram_row(matrix: Floats, is_gram: bool, column: int, out: Floats) -> None:
    if not is_gram:
        np.dot(matrix, matrix[column], out)
        return
    for j in range(len(out)):
        out[j] = matrix[column, j]


@kernel
def _next_entry(
    gradient: Floats, slope: Floats, is_open: Floats, level: float
) -> tuple[int, float]:
    """The column whose gradient first meets the falling level, and how far the level falls."""
    best, fall = -1, level
    for j in range(len(gradient)):
        side = 1.0 if gradient[j] > level * slope[j] else -1.0
        distance, rate = level - side * gradient[j], 1 - side * slope[j]
        # The margin gives a tie to the lower index.
        if distance < (fall - _TIE * level) * rate * is_open[j] and rate > _TIE and is_open[j]:
            best, fall = j, max(distance, 0.0) / rate
    return best, fall


@kernel
def _follow(
    matrix: Floats, is_gram: bool, ridge: float, gradient: Floats, most_entries: int
) -> Indices:
    """Follow the lasso's exact path, and return the columns in the order of their first entry.

    `matrix` is X'X, or else X transposed, and `gradient` starts as X'y.
    """
    p, most = len(gradient), min(len(gradient), most_entries if ridge else matrix.shape[1])
    factor, gram_rows = np.empty((most, most)), np.empty((most, p))
    active, slots = np.empty(most, dtype=np.intp), np.arange(most)  # slots index `gram_rows`
    values, signs, direction = np.empty(most), np.empty(most), np.empty(most)
    slope, is_open, has_entered = np.zeros(p), np.ones(p), np.zeros(p, dtype=np.bool_)
    order = np.empty(p, dtype=np.intp)
    size = n_entered = 0
    level = 2 * np.abs(gradient).max()
    lowest = _LOWEST_LEVEL * level / 2
    for _ in range(100 * most + p):
        for i in range(size):
            direction[i] = signs[i]
        cholesky.forward(factor, direction, size)
        cholesky.backward(factor, direction, size)
        slope[:] = 0.0
        for i in range(size):
            row, amount = gram_rows[slots[i]], direction[i]
            for j in range(p):
                slope[j] += amount * row[j]

        entering, fall = (
            _next_entry(gradient, slope, is_open, level) if size < most else (-1, level)
        )
        leaving = -1
        for i in range(size):
            if direction[i] * signs[i] < 0 and -values[i] / direction[i] < fall:
                leaving, fall = i, -values[i] / direction[i]
        if level - fall <= lowest or max(entering, leaving) < 0:
            break
        level -= fall
        for i in range(size):
            values[i] += fall * direction[i]
        for j in range(p):
            gradient[j] -= fall * slope[j]

        if leaving >= 0:
            cholesky.remove(factor, size, leaving)
            size, freed = size - 1, slots[leaving]
            for i in range(leaving, size):
                active[i], slots[i] = active[i + 1], slots[i + 1]
                values[i], signs[i] = values[i + 1], signs[i + 1]
            slots[size] = freed
            is_open[:] = 1.0  # what was spanned may no longer be
            for i in range(size):
                is_open[active[i]] = 0.0
            continue
        row, new = gram_rows[slots[size]], factor[size]
        _gram_row(matrix, is_gram, entering, row)
        row[entering] += ridge
        for i in range(size):
            new[i] = row[active[i]]
        cholesky.forward(factor, new, size)
        rss = row[entering]
        for i in range(size):
            rss -= new[i] ** 2
        is_open[entering] = 0.0
        if rss > SPANNED * row[entering]:
            factor[size, size] = np.sqrt(rss)
            active[size], values[size], signs[size] = entering, 0.0, np.sign(gradient[entering])
            size += 1
            if not has_entered[entering]:
                has_entered[entering] = True
                order[n_entered] = entering
                n_entered += 1
                if n_entered >= most_entries:
                    break
    return order[:n_entered]
