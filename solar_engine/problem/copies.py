"""Finding columns that are copies of one another."""

import numpy as np

from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.compiling import kernel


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


@kernel
def standard_deviations(X: Floats) -> Floats:
    """The standard deviation of each column, in one pass and without a copy of the matrix."""
    n, p = X.shape
    sums, squares = np.zeros(p), np.zeros(p)
    for i in range(n):
        for j in range(p):
            difference = X[i, j] - X[0, j]
            sums[j] += difference
            squares[j] += difference * difference
    return np.sqrt(np.maximum(squares / n - (sums / n) ** 2, 0.0))
