"""The fused lasso, for columns whose neighbours should have like coefficients."""

import numpy as np

from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.compiling import kernel

_GRID = np.geomspace(1, 1e-3, 80)
_SETTLED, _MOST_STEPS = 1e-4, 300


def fused_order(X: Floats, y: Floats, smoothness: float, count: int) -> Indices:
    """The first `count` columns to enter the fused lasso; of those tied, the largest first.

    The fits minimise RSS / (2 n) + alpha * (|b|_1 + smoothness * sum |b_j - b_(j-1)|).
    """
    columns = np.ascontiguousarray(X.T)
    small = X.T @ X if X.shape[0] > X.shape[1] else X @ X.T
    step = len(y) / max(np.linalg.eigvalsh(small)[-1], 1e-12)
    values, order = np.zeros(X.shape[1]), np.arange(0)
    for alpha in np.abs(y @ X).max() / len(y) * _GRID:
        values = fused_fit(columns, y, alpha, alpha * smoothness, step, values, _SETTLED)
        new = np.setdiff1d(np.flatnonzero(np.abs(values) > 1e-9), order)
        order = np.append(order, new[np.argsort(-np.abs(values[new]).round(9), kind="stable")])
        if len(order) >= count:
            break
    return order[:count]


@kernel
def fused_fit(
    columns: Floats, y: Floats, alpha: float, fusion: float, step: float, start: Floats, tol: float
) -> Floats:
    """The fused lasso's coefficients at one penalty, by accelerated proximal gradient.

    Smoothing and then shrinking is the exact proximal step.
    """
    values, ahead, age = start.copy(), start.copy(), 0
    for _ in range(_MOST_STEPS):
        gradient = columns @ (ahead @ columns - y) / len(y)
        moved = smoothed(ahead - step * gradient, step * fusion)
        overshoot = distance = 0.0
        for j in range(len(moved)):
            moved[j] = np.sign(moved[j]) * max(abs(moved[j]) - step * alpha, 0.0)
            overshoot += (ahead[j] - moved[j]) * (moved[j] - values[j])
            distance = max(distance, abs(moved[j] - ahead[j]))
        age = 0 if overshoot > 0 else age + 1
        ahead = moved + age / (age + 3) * (moved - values)
        values = moved
        if distance <= tol * step * alpha:
            break
    return values


@kernel
def smoothed(values: Floats, strength: float) -> Floats:
    """Minimise |b - values|^2 / 2 + strength * sum |b_j - b_(j-1)|, exactly (Johnson, 2013).

    The derivative of the cost so far is piecewise linear in the newest b. It is kept as its two
    outer pieces and a queue of knots, and clipped to +-strength before each next value.
    """
    n = len(values)
    knots, slopes, jumps = np.empty(2 * n), np.empty(2 * n), np.empty(2 * n)
    lows, highs = np.empty(n), np.empty(n)
    first, last = n, n - 1
    for k in range(n):
        outer = strength if k else 0.0
        limit = strength if k < n - 1 else 0.0  # at the end, find the minimum itself
        slope, height = 1.0, -values[k] - outer
        while first <= last and slope * knots[first] + height < -limit:
            slope, height, first = slope + slopes[first], height + jumps[first], first + 1
        lows[k] = (-limit - height) / slope
        right_slope, right_height = 1.0, -values[k] + outer
        while first <= last and right_slope * knots[last] + right_height > limit:
            right_slope, right_height = right_slope - slopes[last], right_height - jumps[last]
            last -= 1
        highs[k] = (limit - right_height) / right_slope
        first, last = first - 1, last + 1
        knots[first], slopes[first], jumps[first] = lows[k], slope, height + limit
        knots[last], slopes[last], jumps[last] = highs[k], -right_slope, limit - right_height
    for k in range(n - 2, -1, -1):
        lows[k] = min(max(lows[k + 1], lows[k]), highs[k])
    return lows
