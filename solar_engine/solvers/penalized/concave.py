"""SCAD and MCP: penalties that stop growing, so that large effects are not shrunk."""

import numpy as np

from solar_engine.runtime.arrays import Floats
from solar_engine.runtime.compiling import kernel

_SETTLED, _MOST_SWEEPS = 1e-7, 500


@kernel
def threshold(value: float, alpha: float, gamma: float, is_scad: bool) -> float:
    """The b that minimises (b - value)^2 / 2 + penalty(b)."""
    size = abs(value)
    if size > gamma * alpha:
        return value
    if not is_scad:
        size = max(size - alpha, 0.0) * gamma / (gamma - 1)
    elif size <= 2 * alpha:
        size = max(size - alpha, 0.0)
    else:
        size = ((gamma - 1) * size - gamma * alpha) / (gamma - 2)
    return size if value > 0 else -size


@kernel
def concave_path(columns: Floats, y: Floats, alphas: Floats, gamma: float, is_scad: bool) -> Floats:
    """Coordinate descent along falling `alphas` (Breheny and Huang, 2011), for unit variances.

    `columns` is X transposed. The objective is not convex: each fit is the local minimum that the
    one before it leads to. Returns an array of shape (alphas, columns).
    """
    p, n = columns.shape
    path, values, residuals = np.zeros((len(alphas), p)), np.zeros(p), y.copy()
    for step, alpha in enumerate(alphas):
        is_full_sweep = True  # full sweeps let columns in; those between settle the active ones
        for _ in range(_MOST_SWEEPS):
            change = 0.0
            for j in range(p):
                if not is_full_sweep and values[j] == 0:
                    continue
                gradient = 0.0
                for i in range(n):
                    gradient += columns[j, i] * residuals[i]
                move = threshold(values[j] + gradient / n, alpha, gamma, is_scad) - values[j]
                if abs(move) > 1e-12:
                    values[j] += move
                    change = max(change, abs(move))
                    for i in range(n):
                        residuals[i] -= move * columns[j, i]
            if change < _SETTLED and is_full_sweep:
                break
            is_full_sweep = change < _SETTLED
        for j in range(p):
            path[step, j] = values[j]
    return path
