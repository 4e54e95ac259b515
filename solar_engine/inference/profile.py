"""Tests by the profile likelihood. Under separation, Wald's would miss the clearest effects."""

from dataclasses import replace

import numpy as np
from scipy import optimize, stats

from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.solvers.newton import Maximum


def likelihood_ratio_p(best: Maximum, positions: Indices, scale: float) -> float:
    """The likelihood-ratio p-value that the columns at these positions of a fit have no effect."""
    held = positions[best.used[positions + 1]] + 1
    return float(stats.chi2.sf(_rise(best, held, np.zeros(len(held))) / scale, len(held)))


def profile_bounds(best: Maximum, position: int, scale: float, alpha: float) -> Floats:
    """The profile-likelihood interval of a coefficient whose weak prior keeps both ends finite."""
    held, limit = np.array([position + 1]), scale * stats.chi2.isf(alpha, 1)
    middle = best.solution.values[held]

    def bound(reach: float) -> float:
        def excess(step: float) -> float:
            return _rise(best, held, middle + step) - limit

        while excess(reach) < 0:
            reach *= 2
        return middle[0] + optimize.brentq(excess, 0, reach, rtol=1e-3)

    reach = 1 / np.sqrt(best.prior[position + 1])
    return np.array([bound(-reach), bound(reach)]) / best.likelihood.scales[position]


def _rise(best: Maximum, held: Indices, values: Floats) -> float:
    """The rise in deviance when the `held` coefficients take these values and the others adjust."""
    rows, free = best.likelihood, best.used.copy()
    free[held] = False
    shifted = replace(rows, offset=rows.offset + rows.X[:, held] @ values)
    found = shifted.maximum(free, best.solution.values, has_prior=best.has_prior)
    return found.loss + float(best.prior[held] @ values**2) - best.solution.loss
