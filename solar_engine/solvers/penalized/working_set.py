"""The least-squares problem that stands in for a loss, on the units that may be in a fit, compiled.

Its curvature is kept for many steps, while each step brings the loss's own gradient. So the fits
are exact, and a Gram matrix and its Cholesky factor are seldom made.
"""

from typing import NamedTuple

import numpy as np

from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.compiling import kernel
from solar_engine.solvers.penalized.active_set import Factor, new_factor, restart
from solar_engine.solvers.penalized.descent import settle
from solar_engine.solvers.penalized.metric import Metric, weigh, working_residuals
from solar_engine.solvers.penalized.objective import Fit, Loss, UnitPenalty

_COLUMNS_A_ROW = 2  # up to which a Gram matrix is the faster way


class WorkingSet(NamedTuple):
    """The units that may be in a fit, with their weighed columns and room for more."""

    counts: Indices  # two numbers: of its units, and of their columns
    holds: Mask  # (all units,)
    columns: Indices
    X: Floats  # (columns, rows)
    weighed: Floats  # likewise
    loss: Loss  # on the weighed columns, or on their Gram matrix
    penalty: UnitPenalty
    factor: Factor


@kernel
def new_working_set(X: Floats, penalty: UnitPenalty, n_columns: int) -> WorkingSet:
    """An empty working set, with room for at least `n_columns` of the columns `X`."""
    p, n = X.shape
    is_gram = n_columns <= _COLUMNS_A_ROW * n
    room = min(p, 2 * n_columns + 32, _COLUMNS_A_ROW * n if is_gram else p)
    weighed, starts = np.empty((room, n)), np.zeros(room + 1, dtype=np.intp)
    matrix = np.empty((room, room)) if is_gram else weighed
    loss = Loss(matrix, np.empty(0), is_gram, 0.0, starts, np.empty(room))
    n_units = len(penalty.factors)
    # As in any penalty, fewer factors than columns mean that there are groups.
    factors = np.empty(room if n_units == p else min(n_units, room + 1) + (n_units == room))
    own = UnitPenalty(penalty.shape, penalty.gamma, penalty.l1_ratio, factors)
    return WorkingSet(
        np.zeros(2, dtype=np.intp),
        np.zeros(n_units, dtype=np.bool_),
        np.empty(room, dtype=np.intp),
        np.empty((room, n)),
        weighed,
        loss,
        own,
        new_factor(loss, own),
    )


@kernel
def clear(work: WorkingSet) -> None:
    work.counts[:] = 0
    work.holds[:] = False
    restart(work.factor, 0.0)


@kernel
def extend(
    work: WorkingSet, X: Floats, starts: Indices, factors: Floats, metric: Metric, wanted: Mask
) -> None:
    """Add to the working set those `wanted` units that it does not hold yet."""
    loss, n = work.loss, X.shape[1]
    old_units = n_units = work.counts[0]
    old = size = work.counts[1]
    for unit in range(len(wanted)):
        if wanted[unit] and not work.holds[unit]:
            for j in range(starts[unit], starts[unit + 1]):
                column, copy = X[j], work.X[size]
                for i in range(n):
                    copy[i] = column[i]
                weigh(metric, column, work.weighed[size])
                work.columns[size], size = j, size + 1
            work.holds[unit], work.penalty.factors[n_units] = True, factors[unit]
            loss.starts[n_units + 1], n_units = size, n_units + 1
    work.counts[0], work.counts[1] = n_units, size
    if loss.is_gram:
        gram = loss.matrix
        for first in range(old, size, 64):  # in strips, which skip most of the upper triangle
            last = min(first + 64, size)
            products = np.dot(work.weighed[first:last], work.weighed[:last].T)
            for j in range(first, last):
                for k in range(j + 1):
                    gram[j, k] = gram[k, j] = products[j - first, k] / n
    for unit in range(old_units, n_units):
        loss.curvatures[unit] = _curvature(work.weighed[loss.starts[unit] : loss.starts[unit + 1]])


@kernel
def _curvature(columns: Floats) -> float:
    """Gershgorin's bound on the mean square of any unit-length combination of these columns."""
    largest = 0.0
    for j in range(len(columns)):
        total = 0.0
        for k in range(len(columns)):
            total += abs(np.dot(columns[j], columns[k]))
        largest = max(largest, total)
    return largest / columns.shape[1]


@kernel
def proximal_step(
    work: WorkingSet,
    metric: Metric,
    residuals: Floats,
    stiffness: float,
    alpha: float,
    values: Floats,
    tolerance: float,
) -> float:
    """Move `values` to the penalised quadratic's minimum, with its curvature times `stiffness`.

    Returns the mean square of the change in the weighed fit.
    """
    (n_units, size), loss, penalty, n = work.counts, work.loss, work.penalty, len(residuals)
    if size == 0:
        return 0.0
    if loss.is_gram:
        before, scale = np.dot(work.X[:size], residuals), 1 / (n * stiffness)
    else:
        before, scale = working_residuals(metric, residuals), 1 / stiffness
    for i in range(len(before)):
        before[i] *= scale
    fit = Fit(np.empty(size), before.copy(), np.empty(n_units), np.empty(n_units), np.empty(size))
    for j in range(size):
        fit.values[j] = values[work.columns[j]]
    for unit in range(n_units):
        factor, width = penalty.factors[unit], loss.starts[unit + 1] - loss.starts[unit]
        fit.slopes[unit] = factor * penalty.l1_ratio * np.sqrt(width)
        fit.ridges[unit] = factor * (1 - penalty.l1_ratio)
    settle(loss, penalty, fit, work.factor, alpha / stiffness, np.arange(n_units), tolerance)
    change = 0.0
    for i in range(len(before)):
        fall = before[i] - fit.remainder[i]
        change += fall * (fit.values[i] - values[work.columns[i]] if loss.is_gram else fall / n)
    for j in range(size):
        values[work.columns[j]] = fit.values[j]
    return change


@kernel
def predict(work: WorkingSet, values: Floats, eta: Floats) -> None:
    own = np.empty(work.counts[1])
    for j in range(len(own)):
        own[j] = values[work.columns[j]]
    if len(own):
        np.dot(own, work.X[: len(own)], eta)
    else:
        eta[:] = 0.0
