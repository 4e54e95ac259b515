"""Finding columns that say the same thing."""

import numpy as np

from solar_engine.core.arrays import Floats, Indices


def first_copies(X: Floats, scales: Floats | None = None) -> Indices:
    """For each column, the first one that equals it up to sign; with `scales`, also up to units.

    Copies, and no other columns, have equal projections on two random directions.
    """
    probes = np.random.default_rng(0).standard_normal((2, len(X)))
    if scales is not None:
        probes -= probes.mean(axis=1, keepdims=True)
    projections = np.abs(probes @ X) / (np.sqrt(len(X)) * (1.0 if scales is None else scales))
    order = np.argsort(projections[0])
    starts = np.abs(np.diff(projections[:, order], prepend=-1.0)).max(axis=0) > 1e-9
    firsts = np.empty(len(order), dtype=np.intp)
    firsts[order] = np.minimum.reduceat(order, np.flatnonzero(starts))[np.cumsum(starts) - 1]
    return firsts


def standard_deviations(X: Floats) -> Floats:
    """Of each column, without a second copy of a large matrix."""
    step = max(1, 2**22 // len(X))
    return np.concatenate([X[:, j : j + step].std(axis=0) for j in range(0, X.shape[1], step)])
