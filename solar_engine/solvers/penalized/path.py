"""Penalised fits along a falling grid of penalties, each starting from the last, compiled."""

from typing import NamedTuple

import numpy as np

from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.compiling import kernel
from solar_engine.solvers.penalized.active_set import new_factor
from solar_engine.solvers.penalized.descent import settle, sweep
from solar_engine.solvers.penalized.objective import (
    LASSO,
    Fit,
    Loss,
    UnitPenalty,
    gradient,
    new_fit,
    shift,
    unexplained,
)

_MOST_ROUNDS = 1000  # of letting units in, at one penalty
# As in glmnet, a path ends once the fit is all but perfect, or has stopped improving.
_SATURATED_R2, _SATURATED_GAIN, SATURATION_STEPS = 0.999, 1e-5, 5


class _Screen(NamedTuple):
    """A safe screening rule, which tells when a unit at zero need not be looked at.

    A unit's gradient / alpha moves no further than the residuals / alpha do, so it stays at zero
    until those have drifted by its margin. Beside a Gram matrix every gradient is at hand, and
    nothing is skipped.
    """

    safe_until: Floats  # (units,)
    reaches: Floats  # (units,) the drift that can use up a margin of 1
    drift: Floats  # one number
    residuals: Floats  # over alpha, when the drift was last measured
    doubtful: Indices


@kernel
def solve_path(
    loss: Loss,
    penalty: UnitPenalty,
    alphas: Floats,
    start: Floats,
    tolerance: float,
    until_saturated: bool,
) -> tuple[Indices, Floats]:
    """Solve a penalised path; return the columns ever in it, and their coefficients at `alphas`.

    A fit is settled once no move changes it by more than `tolerance` of the mean squared residual.
    A concave penalty gives the local minimum that the fit before leads to.
    """
    fit, factor = new_fit(loss, penalty, start), new_factor(loss, penalty)
    p, n_units, is_convex = len(start), len(penalty.factors), penalty.shape == LASSO
    is_exact = penalty.l1_ratio == 1 and len(factor.lower) > 0
    screen = _Screen(
        np.zeros(n_units),
        1 / np.sqrt(loss.curvatures + 1e-30),
        np.zeros(1),
        np.zeros(len(fit.remainder)),
        np.arange(n_units),
    )
    values_before, remainder_before = start.copy(), fit.remainder.copy()
    active = np.empty(n_units, dtype=np.intp)
    n_active = _still_active(loss, fit.values, screen.doubtful, active)
    path, slots, columns = np.empty((p, len(alphas))), np.full(p, -1), np.empty(p, dtype=np.intp)
    n_used, n_steps, r2, left = 0, 0, 0.0, unexplained(loss, fit)
    for step in range(len(alphas)):
        alpha, settled = alphas[step], tolerance * max(left, 1e-6 * loss.mean_square)
        if is_convex and step:
            earlier = alphas[step - 1] - alphas[step - 2] if step > 1 else 0.0
            share = min((alpha - alphas[step - 1]) / earlier, 1.0) if earlier else 0.0
            _extrapolate(loss, fit, columns[:n_used], values_before, remainder_before, share)
        for count in range(_MOST_ROUNDS):
            # Which local minimum a concave penalty reaches depends on the order, so there every
            # unit takes its turn.
            kept = _still_active(loss, fit.values, active[:n_active], active) if is_convex else 0
            change, looked_at = _look(loss, penalty, fit, screen, alpha, active[:kept])
            n_active = kept + _still_active(loss, fit.values, looked_at, active[kept:])
            if (count or not is_convex) and change <= (0.0 if is_exact else settled):
                break
            settle(loss, penalty, fit, factor, alpha, active[:n_active], settled)

        for unit in active[:n_active]:
            for j in range(loss.starts[unit], loss.starts[unit + 1]):
                if slots[j] < 0:
                    slots[j], columns[n_used], n_used = n_used, j, n_used + 1
                    path[slots[j]] = 0.0
                path[slots[j], step] = fit.values[j]
        n_steps, left = step + 1, unexplained(loss, fit)
        if until_saturated and n_steps % SATURATION_STEPS == 0:
            r2_before, r2 = r2, 1 - left / max(loss.mean_square, 1e-300)
            if is_saturated(r2, r2_before):
                break
    return columns[:n_used], path[:n_used, :n_steps]


@kernel
def is_saturated(r2: float, r2_before: float) -> bool:
    return r2 > _SATURATED_R2 or r2 - r2_before <= SATURATION_STEPS * _SATURATED_GAIN * r2


@kernel
def _look(
    loss: Loss, penalty: UnitPenalty, fit: Fit, screen: _Screen, alpha: float, skipped: Indices
) -> tuple[float, Indices]:
    """Sweep the units that could move, but for `skipped`; return the change, and those units."""
    safe_until, doubtful, count = screen.safe_until, screen.doubtful, 0
    drift = _drift(loss, fit, screen, alpha)
    for unit in skipped:
        safe_until[unit] = 1e300
    for unit in range(len(safe_until)):
        doubtful[np.uintp(count)] = unit
        count += safe_until[unit] <= drift
    for unit in skipped:
        safe_until[unit] = 0.0
    if not loss.is_gram:
        matrix, starts, residuals, values = loss.matrix, loss.starts, fit.remainder, fit.values
        slopes, reaches, n_moving = fit.slopes, screen.reaches, 0
        for unit in doubtful[:count].view(np.uintp):
            size, is_active = 0.0, False
            for j in range(starts[unit], starts[unit + np.uintp(1)]):
                size += gradient(matrix, False, residuals, j) ** 2
                is_active |= values[np.uintp(j)] != 0
            margin = -1.0 if is_active else slopes[unit] - np.sqrt(size) / alpha
            safe_until[unit] = drift + margin * reaches[unit]
            doubtful[np.uintp(n_moving)] = unit
            n_moving += margin < 0 or penalty.shape != LASSO
        count = n_moving
    return sweep(loss, penalty, fit, alpha, doubtful[:count]), doubtful[:count]


@kernel
def _drift(loss: Loss, fit: Fit, screen: _Screen, alpha: float) -> float:
    if not loss.is_gram:
        total, residuals, earlier = 0.0, fit.remainder, screen.residuals
        for i in range(len(residuals)):
            total += (residuals[i] / alpha - earlier[i]) ** 2
            earlier[i] = residuals[i] / alpha
        screen.drift[0] += np.sqrt(total / len(residuals))
    return screen.drift[0]


@kernel
def _extrapolate(
    loss: Loss,
    fit: Fit,
    used: Indices,
    values_before: Floats,
    remainder_before: Floats,
    share: float,
) -> None:
    """Guess the next fit along the line through the last two, as the lasso's path runs."""
    values, remainder = fit.values, fit.remainder
    for i in range(len(remainder)):
        now = remainder[i]
        remainder[i], remainder_before[i] = now + share * (now - remainder_before[i]), now
    for j in used:
        now = values[j]
        if now != 0 or values_before[j] != 0:
            values[j], values_before[j] = now + share * (now - values_before[j]), now
            if values[j] * now <= 0:
                shift(loss.matrix, remainder, j, -values[j])
                values[j] = 0.0


@kernel
def _still_active(loss: Loss, values: Floats, units: Indices, out: Indices) -> int:
    count = 0
    for unit in units:
        for j in range(loss.starts[unit], loss.starts[unit + 1]):
            if values[j] != 0:
                out[count], count = unit, count + 1
                break
    return count
