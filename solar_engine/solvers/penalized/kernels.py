"""Penalised least squares along a path of penalties, compiled.

Coordinate descent does the general work. Where columns correlate it crawls, so a convex penalty on
single columns is also solved exactly on its active set, from a Cholesky factor that follows that
set. For the lasso the factor lasts the whole path, and every fit is exact.

A unit is a run of columns that enter together, usually one. The gradient is that of the fit: a
column's mean product with the residuals.
"""

from typing import NamedTuple

import numpy as np

from solar_engine.problem.problem import SPANNED
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.compiling import kernel
from solar_engine.solvers.penalized import cholesky

LASSO, MCP, SCAD = range(3)
_NEGLIGIBLE, _NO_MOVE = 1e-10, 1e-13  # a coefficient and a change, if y has unit variance
_MOST_SWEEPS = 10_000  # at one penalty
_LARGEST_FACTOR = 2000  # columns
# As in glmnet, a path ends once the fit is all but perfect, or has stopped improving.
_SATURATED_R2, _SATURATED_GAIN, _SATURATION_STEPS = 0.999, 1e-5, 5


class Loss(NamedTuple):
    """Half the mean squared residual."""

    matrix: Floats  # X'X / n if `is_gram`, and otherwise X transposed
    response: Floats  # X'y / n if `is_gram`, and otherwise y
    is_gram: bool
    mean_square: float  # of y
    starts: Indices  # where each unit starts, and where the last one ends
    curvatures: Floats  # (units,) the mean square of a column, or a bound for a group's directions


class Penalty(NamedTuple):
    """alpha * factor * (l1_ratio * sqrt(size) * |b| + (1 - l1_ratio) * |b|^2 / 2) for each unit.

    MCP and SCAD flatten the first part, until it stops growing at `gamma` times its first slope.
    """

    shape: int
    gamma: float
    l1_ratio: float
    factors: Floats  # (units,)


class _Fit(NamedTuple):
    values: Floats
    remainder: Floats  # the gradient beside a Gram matrix, and otherwise the residuals
    slopes: Floats  # (units,) of the penalty at zero, for an alpha of 1
    ridges: Floats  # (units,) likewise
    scratch: Floats


class _Factor(NamedTuple):
    """The lower Cholesky factor of the curvature of loss and penalty in some `columns`."""

    lower: Floats
    columns: Indices
    holds: np.ndarray  # (all columns,) whether each is among them
    size: Indices  # one number
    alpha: Floats  # one number: where the ridge part was taken


@kernel
def threshold(size: float, curvature: float, slope: float, shape: int, gamma: float) -> float:
    """The b >= 0 that minimises curvature * b^2 / 2 - size * b + penalty(b)."""
    if size <= slope:
        return 0.0
    if shape == LASSO or (shape == SCAD and size <= slope * (1 + curvature)):
        return (size - slope) / curvature
    if size > gamma * slope * curvature:
        return size / curvature
    if shape == MCP:
        return (size - slope) / (curvature - 1 / gamma)
    return (size - gamma * slope / (gamma - 1)) / (curvature - 1 / (gamma - 1))


@kernel
def _gradient(matrix: Floats, is_gram: bool, remainder: Floats, column: int) -> float:
    if is_gram:
        return remainder[column]
    total, j = 0.0, np.uintp(column)
    for i in range(len(remainder)):
        total += matrix[j, i] * remainder[i]
    return total / len(remainder)


@kernel
def _shift(matrix: Floats, remainder: Floats, column: int, move: float) -> None:
    j = np.uintp(column)
    for i in range(len(remainder)):
        remainder[i] -= move * matrix[j, i]


@kernel
def _sweep(
    loss: Loss, penalty: Penalty, fit: _Fit, alpha: float, units: Indices, margins: Floats
) -> float:
    """Minimise in each of `units` in turn; return the largest squared change in the fit.

    `margins` gets how far each one's gradient is below the penalty, if it stays at zero.
    """
    matrix, is_gram, starts = loss.matrix, loss.is_gram, loss.starts
    values, remainder, targets, change = fit.values, fit.remainder, fit.scratch, 0.0
    for unit in units:
        first, last = starts[unit], starts[unit + 1]
        # A higher curvature only shortens the step, and keeps a concave penalty's step convex.
        curvature = max(loss.curvatures[unit], 0.0 if penalty.shape == LASSO else 1.0)
        size = 0.0
        for j in range(first, last):
            targets[j] = curvature * values[j] + _gradient(matrix, is_gram, remainder, j)
            size += targets[j] ** 2
        size = abs(targets[first]) if last - first == 1 else np.sqrt(size)
        slope, ridge = alpha * fit.slopes[unit], alpha * fit.ridges[unit]
        margins[unit] = slope - size
        length = threshold(size, curvature + ridge, slope, penalty.shape, penalty.gamma)
        share = length / size if length > _NEGLIGIBLE else 0.0
        for j in range(first, last):
            move = share * targets[j] - values[j]
            if abs(move) > _NO_MOVE or (share == 0 and move != 0):
                values[j] = share * targets[j]
                _shift(matrix, remainder, j, move)
                change = max(change, curvature * move * move)
    return change


@kernel
def _append(loss: Loss, factor: _Factor, column: int, ridge: float) -> None:
    size, matrix, lower = factor.size[0], loss.matrix, factor.lower
    row, own = lower[size], matrix[column]
    for i in range(size):
        row[i] = _gradient(matrix, loss.is_gram, own, factor.columns[i])
    cholesky.forward(lower, row, size)
    rss = curvature = loss.curvatures[column] + ridge
    for i in range(size):
        rss -= row[i] ** 2
    # For a column that the others span, the next step is long, and so ends by pushing one out.
    row[size] = np.sqrt(max(rss, SPANNED * curvature))
    factor.columns[size], factor.holds[column], factor.size[0] = column, True, size + 1


@kernel
def _remove(factor: _Factor, position: int) -> None:
    size = factor.size[0]
    factor.holds[factor.columns[position]], factor.size[0] = False, size - 1
    for i in range(position, size - 1):
        factor.columns[i] = factor.columns[i + 1]
    cholesky.remove(factor.lower, size, position)


@kernel
def _follow(loss: Loss, fit: _Fit, factor: _Factor, alpha: float, active: Indices) -> None:
    """Bring the factor up to date with the active columns."""
    for position in range(factor.size[0] - 1, -1, -1):
        if fit.values[factor.columns[position]] == 0:
            _remove(factor, position)
    for column in active:
        if fit.values[column] != 0 and not factor.holds[column]:
            _append(loss, factor, column, factor.alpha[0] * fit.ridges[column])


@kernel
def _solve_exactly(loss: Loss, fit: _Fit, factor: _Factor, alpha: float) -> None:
    """Go to the minimum among fits with the present signs. A column that reaches zero leaves."""
    matrix, values, remainder, columns = loss.matrix, fit.values, fit.remainder, factor.columns
    size = factor.size[0]
    excess, step, moved, before = np.empty(size), fit.scratch, columns[:size].copy(), np.empty(size)
    for i in range(size):
        j = columns[i]
        before[i] = values[j]
        charge = fit.slopes[j] * np.sign(values[j]) + fit.ridges[j] * values[j]
        excess[i] = _gradient(matrix, loss.is_gram, remainder, j) - alpha * charge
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
        _shift(matrix, remainder, moved[i], values[moved[i]] - before[i])


@kernel
def _still_active(loss: Loss, values: Floats, units: Indices, out: Indices) -> int:
    count = 0
    for unit in units:
        for j in range(loss.starts[unit], loss.starts[unit + 1]):
            if values[j] != 0:
                out[count], count = unit, count + 1
                break
    return count


@kernel
def _settle(
    loss: Loss,
    penalty: Penalty,
    fit: _Fit,
    factor: _Factor,
    alpha: float,
    active: Indices,
    margins: Floats,
    tolerance: float,
) -> None:
    """Minimise among the `active` units."""
    count, is_convex = len(active), penalty.shape == LASSO
    may_solve = is_convex and count <= len(factor.lower)
    # With a ridge part the factor must be made anew, so sweep until that has cost as much.
    has_ridge = penalty.l1_ratio < 1
    patience = 1 + count * count // (12 * loss.matrix.shape[1]) if has_ridge else 0
    order, seed = active.copy(), np.uint64(count)
    for sweep in range(_MOST_SWEEPS):
        if may_solve and sweep >= patience:
            if has_ridge and factor.alpha[0] != alpha:
                factor.holds[:], factor.size[0], factor.alpha[0] = False, 0, alpha
            _follow(loss, fit, factor, alpha, active)
            _solve_exactly(loss, fit, factor, alpha)
        if is_convex:  # any fixed order is slow if all columns correlate
            for i in range(count - 1, 0, -1):
                seed = seed * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
                other = ((seed >> np.uint64(32)) * np.uint64(i + 1)) >> np.uint64(32)
                order[i], order[other] = order[other], order[i]
        if _sweep(loss, penalty, fit, alpha, order, margins) <= tolerance:
            return


@kernel
def _extrapolate(
    loss: Loss, fit: _Fit, values_before: Floats, remainder_before: Floats, share: float
) -> None:
    """Go on along the line through the last two fits, which is the lasso's path between events."""
    values, remainder = fit.values, fit.remainder
    for i in range(len(remainder)):
        now = remainder[i]
        remainder[i], remainder_before[i] = now + share * (now - remainder_before[i]), now
    for j in range(len(values)):
        now = values[j]
        if now != 0 or values_before[j] != 0:
            values[j], values_before[j] = now + share * (now - values_before[j]), now
            if values[j] * now <= 0:
                _shift(loss.matrix, remainder, j, -values[j])
                values[j] = 0.0


@kernel
def _unexplained(loss: Loss, fit: _Fit) -> float:
    """The mean squared residual."""
    total = 0.0
    if not loss.is_gram:
        for i in range(len(fit.remainder)):
            total += fit.remainder[i] ** 2
        return total / len(fit.remainder)
    for j in range(len(fit.values)):
        total += fit.values[j] * (loss.response[j] + fit.remainder[j])
    return loss.mean_square - total


@kernel
def _drift(residuals: Floats, alpha: float, scaled_before: Floats) -> float:
    """How far residuals / alpha have moved. A column's gradient / alpha can move no further."""
    total = 0.0
    for i in range(len(residuals)):
        scaled = residuals[i] / alpha
        total += (scaled - scaled_before[i]) ** 2
        scaled_before[i] = scaled
    return np.sqrt(total / len(residuals))


@kernel
def solve_path(
    loss: Loss,
    penalty: Penalty,
    alphas: Floats,
    start: Floats,
    tolerance: float,
    until_saturated: bool,
) -> tuple[Indices, Floats]:
    """The columns that are ever in the fit, and their coefficients at each of falling `alphas`.

    A fit is settled once no move changes it by more than `tolerance` of the mean squared residual.
    A concave penalty gives the local minimum that the fit before leads to.
    """
    starts, p, n_units = loss.starts, len(start), len(loss.curvatures)
    fit = _Fit(
        start.copy(), loss.response.copy(), np.empty(n_units), np.empty(n_units), np.empty(p)
    )
    for unit in range(n_units):
        weight = np.sqrt(starts[unit + 1] - starts[unit])
        fit.slopes[unit] = penalty.factors[unit] * penalty.l1_ratio * weight
        fit.ridges[unit] = penalty.factors[unit] * (1 - penalty.l1_ratio)
    for j in range(p):
        if start[j] != 0:
            _shift(loss.matrix, fit.remainder, j, start[j])
    room = min(p, 8 * loss.matrix.shape[1], _LARGEST_FACTOR) if n_units == p else 0
    factor = _Factor(
        np.empty((room, room)),
        np.empty(room, dtype=np.intp),
        np.zeros(p, dtype=np.bool_),
        np.zeros(1, dtype=np.intp),
        np.zeros(1),
    )
    is_convex = penalty.shape == LASSO
    is_exact = is_convex and penalty.l1_ratio == 1 and room > 0
    values, every = fit.values, np.arange(n_units)
    values_before, remainder_before = values.copy(), fit.remainder.copy()
    active, doubtful = np.empty(n_units, dtype=np.intp), np.empty(n_units, dtype=np.intp)
    # A unit at zero needs no look until the residuals have drifted by its margin.
    margins, safe_until, drift = np.empty(n_units), np.zeros(n_units), 0.0
    scaled_residuals = np.zeros(len(fit.remainder))
    path, slots, columns, n_used = (
        np.empty((p, len(alphas))),
        np.full(p, -1),
        np.empty(p, np.intp),
        0,
    )
    r2, unexplained, r2_before = 0.0, _unexplained(loss, fit), 0.0
    n_active = _still_active(loss, values, every, active)
    for step, alpha in enumerate(alphas):
        if is_convex and step:
            share = (
                (alpha - alphas[step - 1]) / (alphas[step - 1] - alphas[step - 2])
                if step > 1
                else 0.0
            )
            _extrapolate(loss, fit, values_before, remainder_before, min(share, 1.0))
        settled = tolerance * max(unexplained, 1e-6 * loss.mean_square)
        for round in range(_MOST_SWEEPS):
            n_active = _still_active(loss, values, active[:n_active], active)
            if not loss.is_gram:
                drift += _drift(fit.remainder, alpha, scaled_residuals)
            if is_convex:
                for unit in active[:n_active]:
                    safe_until[unit] = 1e300
            count = 0
            for unit in range(n_units):
                doubtful[count] = unit
                count += safe_until[unit] <= drift
            for unit in active[:n_active]:
                safe_until[unit] = 0.0
            change = _sweep(loss, penalty, fit, alpha, doubtful[:count], margins)
            if not loss.is_gram:
                moved = _drift(fit.remainder, alpha, scaled_residuals) if change > 0 else 0.0
                for unit in doubtful[:count]:
                    length = np.sqrt(max(loss.curvatures[unit], 1e-30))
                    safe_until[unit] = drift + margins[unit] / (alpha * length) - moved
                drift += moved
            kept = n_active if is_convex else 0
            n_active = kept + _still_active(loss, values, doubtful[:count], active[kept:])
            if (round or not is_convex) and change <= (0.0 if is_exact else settled):
                break
            _settle(loss, penalty, fit, factor, alpha, active[:n_active], margins, settled)

        for unit in active[:n_active]:
            for j in range(starts[unit], starts[unit + 1]):
                if slots[j] < 0:
                    slots[j], columns[n_used], n_used = n_used, j, n_used + 1
                    path[slots[j]] = 0.0
                path[slots[j], step] = values[j]
        unexplained = _unexplained(loss, fit)
        if until_saturated and (step + 1) % _SATURATION_STEPS == 0:
            r2_before, r2 = r2, 1 - unexplained / max(loss.mean_square, 1e-300)
            if r2 > _SATURATED_R2 or r2 - r2_before <= _SATURATION_STEPS * _SATURATED_GAIN * r2:
                return columns[:n_used].copy(), path[:n_used, : step + 1].copy()
    return columns[:n_used].copy(), path[:n_used].copy()
