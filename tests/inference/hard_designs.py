"""Simulated rows on which the usual tests go wrong."""

import numpy as np
from scipy.signal import lfilter


def proxy(seed, n, p, size):
    """x10 has no effect, and correlates 0.28 with each of the ten true columns."""
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(n, p))
    X[:, 10] = 0.9 * X[:, :10].sum(axis=1) / np.sqrt(10) + np.sqrt(0.19) * X[:, 10]
    return X, size * X[:, :10].sum(axis=1) + rng.normal(size=n)


def confounded(seed, n=150, p=100):
    """x0's effect is 0.5. x1 all but decides x0, so the response alone hardly shows its own."""
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(n, p))
    X[:, 0] += 3 * X[:, 1]
    return X, 0.5 * X[:, 0] + 0.6 * X[:, 1] + rng.normal(size=n)


def series(seed, persistence, n=300, p=12):
    """Unrelated series, of which the first has an effect of 0.5."""
    drifts = lfilter(
        [1], [1, -persistence], np.random.default_rng(seed).normal(size=(n, p + 1)), axis=0
    )
    return drifts[:, :p], 0.5 * drifts[:, 0] + drifts[:, p]
