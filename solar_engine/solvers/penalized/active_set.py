"""Exact solves on the columns that are in a fit, from a Cholesky factor that follows them.

They serve convex penalties on single columns. The lasso's factor lasts its whole path.
"""

from typing import NamedTuple

import numpy as np

from solar_engine.problem.moments.grams import SPANNED
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.compiling import kernel
from solar_engine.solvers.penalized import cholesky
from solar_engine.solvers.penalized.objective import (
    LASSO,
    Fit,
    Loss,
    UnitPenalty,
    gradient,
    shift,
)

_LARGEST = 2000  # columns


class Factor(NamedTuple):
    """The Cholesky factor of the curvature of loss plus penalty, in the active `columns`."""

    lower: Floats
    columns: Indices
    holds: Mask  # (all columns,) whether each is among them
    size: Indices  # one number
    alpha: Floats  # one number: where the ridge part was taken


@kernel
def new_factor(loss: Loss, penalty: UnitPenalty) -> Factor:
    """An empty Cholesky factor for the active set; without room if exact solves do not apply."""
    p, length = loss.matrix.shape
    applies = penalty.shape == LASSO and len(penalty.factors) == p
    most = min(p, 8 * length, _LARGEST) if applies else 0
    lower, columns = np.empty((most, most)), np.empty(most, dtype=np.intp)
    return Factor(
        lower, columns, np.zeros(p, dtype=np.bool_), np.zeros(1, dtype=np.intp), np.zeros(1)
    )


@kernel
def restart(factor: Factor, alpha: float) -> None:
    for i in range(factor.size[0]):
        factor.holds[factor.columns[i]] = False
    factor.size[0], factor.alpha[0] = 0, alpha


@kernel
def _append(loss: Loss, factor: Factor, column: int, ridge: float) -> None:
    size, matrix, lower = factor.size[0], loss.matrix, factor.lower
    row, own = lower[size], matrix[column]
    for i in range(size):
        row[i] = gradient(matrix, loss.is_gram, own, factor.columns[i])
    cholesky.forward(lower, row, size)
    rss = curvature = loss.curvatures[column] + ridge
    for i in range(size):
        rss -= row[i] ** 2
    # For a column that the others span, the next step is long, and so ends by pushing one out.
    row[size] = np.sqrt(max(rss, SPANNED * curvature))
    factor.columns[size], factor.holds[column], factor.size[0] = column, True, size + 1


@kernel
def _remove(factor: Factor, position: int) -> None:
    size = factor.size[0]
    factor.holds[factor.columns[position]], factor.size[0] = False, size - 1
    for i in range(position, size - 1):
        factor.columns[i] = factor.columns[i + 1]
    cholesky.remove(factor.lower, size, position)


@kernel
def follow(loss: Loss, fit: Fit, factor: Factor, active: Indices) -> None:
    """Bring the Cholesky factor up to date with the active columns."""
    for position in range(factor.size[0] - 1, -1, -1):
        if fit.values[factor.columns[position]] == 0:
            _remove(factor, position)
    for column in active:
        if fit.values[column] != 0 and not factor.holds[column]:
            _append(loss, factor, column, factor.alpha[0] * fit.ridges[column])


@kernel
def newton_step(loss: Loss, fit: Fit, factor: Factor, alpha: float) -> None:
    """Go to the minimum among fits with the present signs. A column that reaches zero leaves.

    A factor that was made at a higher alpha goes only part of the way.
    """
    matrix, values, remainder, columns = loss.matrix, fit.values, fit.remainder, factor.columns
    size = factor.size[0]
    excess, step, moved, before = np.empty(size), fit.scratch, columns[:size].copy(), np.empty(size)
    for i in range(size):
        j = columns[i]
        before[i] = values[j]
        charge = fit.slopes[j] * np.sign(values[j]) + fit.ridges[j] * values[j]
        excess[i] = gradient(matrix, loss.is_gram, remainder, j) - alpha * charge
    while size:
        for i in range(size):
            step[i] = excess[i]
        cholesky.forward(factor.lower, step, size)
        cholesky.backward(factor.lower, step, size)
        share, leaving = 1.0, -1
        for i in range(size):
            value = values[columns[i]]
            if value * (value + share * step[i]) < 0 and fit.slopes[columns[i]] > 0:
                share, leaving = -value / step[i], i
        for i in range(size):
            values[columns[i]] += share * step[i]
        if leaving < 0:
            break
        values[columns[leaving]] = 0.0
        _remove(factor, leaving)
        size -= 1
        for i in range(size):
            excess[i] = (1 - share) * excess[i + (i >= leaving)]
    for i in range(len(moved)):
        shift(matrix, remainder, moved[i], values[moved[i]] - before[i])
