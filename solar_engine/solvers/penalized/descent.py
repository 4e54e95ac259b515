"""Coordinate descent at one penalty, compiled. Where it crawls, exact solves take over."""

import numpy as np

from solar_engine.runtime.arrays import Indices
from solar_engine.runtime.compiling import kernel
from solar_engine.solvers.penalized.active_set import Factor, follow, newton_step, restart
from solar_engine.solvers.penalized.objective import (
    LASSO,
    Fit,
    Loss,
    UnitPenalty,
    gradient,
    shift,
    threshold,
)

_NEGLIGIBLE, _NO_MOVE = 1e-10, 1e-13  # a coefficient and a change, if y has unit variance
_MOST_SWEEPS = 10_000
_FRESH = 0.5  # a factor serves until alpha has fallen to this share of its own
_OVERSHOOT = 1.3  # or has risen to this multiple, beyond which its steps would be too long


@kernel
def sweep(loss: Loss, penalty: UnitPenalty, fit: Fit, alpha: float, units: Indices) -> float:
    """One pass of coordinate descent over `units`; returns the largest squared change of fit."""
    matrix, is_gram, starts = loss.matrix, loss.is_gram, loss.starts
    slopes, ridges, curvatures = fit.slopes, fit.ridges, loss.curvatures
    values, remainder, targets, change = fit.values, fit.remainder, fit.scratch, 0.0
    for unit in units:
        first, last = starts[unit], starts[unit + 1]
        # A higher curvature only shortens the step, and keeps a concave penalty's step convex.
        curvature = max(curvatures[unit], 0.0 if penalty.shape == LASSO else 1.0)
        size = 0.0
        for j in range(first, last):
            targets[j] = curvature * values[j] + gradient(matrix, is_gram, remainder, j)
            size += targets[j] ** 2
        size = abs(targets[first]) if last - first == 1 else np.sqrt(size)
        slope, ridge = alpha * slopes[unit], alpha * ridges[unit]
        length = threshold(size, curvature + ridge, slope, penalty.shape, penalty.gamma)
        share = length / size if length > _NEGLIGIBLE else 0.0
        for j in range(first, last):
            move = share * targets[j] - values[j]
            if abs(move) > _NO_MOVE or (share == 0 and move != 0):
                values[j] = share * targets[j]
                shift(matrix, remainder, j, move)
                change = max(change, curvature * move * move)
    return change


@kernel
def settle(
    loss: Loss,
    penalty: UnitPenalty,
    fit: Fit,
    factor: Factor,
    alpha: float,
    active: Indices,
    tolerance: float,
) -> None:
    """Minimise the penalised loss over the `active` units, by sweeps and exact solves."""
    order, seed = active.copy(), np.uint64(len(active))
    may_solve = len(active) <= len(factor.lower)
    # What a step and a new factor cost, in sweeps. With a ridge part, sweep that often first.
    step_cost = len(active) / loss.matrix.shape[1]
    factor_cost = 4 + step_cost * len(active) / 24
    for count in range(_MOST_SWEEPS):
        made_at = factor.alpha[0]
        is_fresh = penalty.l1_ratio == 1 or _FRESH * made_at <= alpha <= _OVERSHOOT * made_at
        if may_solve and not is_fresh and count >= factor_cost:
            restart(factor, alpha)
            is_fresh = True
        if may_solve and is_fresh and (penalty.l1_ratio == 1 or count >= int(step_cost)):
            follow(loss, fit, factor, active)
            newton_step(loss, fit, factor, alpha)
        if penalty.shape == LASSO:  # any fixed order is slow if all columns correlate
            seed = _shuffle(order, seed)
        if sweep(loss, penalty, fit, alpha, order) <= tolerance:
            return


@kernel
def _shuffle(values: Indices, seed: np.uint64) -> np.uint64:
    """Shuffle in place with Knuth's linear congruential generator, and return its next state."""
    half = np.uint64(32)
    for i in range(len(values) - 1, 0, -1):
        seed = seed * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
        other = ((seed >> half) * np.uint64(i + 1)) >> half
        values[i], values[other] = values[other], values[i]
    return seed
