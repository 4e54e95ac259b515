"""Harrell's concordance: how often, of two rows, the one with the higher risk fails first."""

import numpy as np

from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.compiling import kernel


def concordance(times: Floats, events: Mask, eta: Floats, weights: Floats) -> float:
    """Harrell's weighted C of the risks `eta`. Tied risks count a half; tied events are no pair."""
    order = np.lexsort([events, -times])  # the latest first; at one time, the censored first
    ranks = np.unique(eta, return_inverse=True)[1]
    agreeing, total = _pairs(times[order], events[order], ranks[order], weights[order])
    return agreeing / total if total else np.nan


@kernel
def _pairs(times: Floats, events: Mask, ranks: Indices, weights: Floats) -> tuple[float, float]:
    """The total weights of the concordant and of all comparable pairs, of rows sorted latest first.

    A Fenwick tree holds the weights, by rank of risk, of the rows that lasted longer.
    """
    tree, at_rank = np.zeros(len(times) + 1), np.zeros(len(times))
    agreeing, total, longer, n_added = 0.0, 0.0, 0.0, 0
    for row in range(len(times)):
        while times[n_added] != times[row] or events[n_added] != events[row]:
            place = ranks[n_added] + 1
            while place < len(tree):
                tree[place] += weights[n_added]
                place += place & -place
            at_rank[ranks[n_added]] += weights[n_added]
            longer += weights[n_added]
            n_added += 1
        if events[row]:
            lower, place = 0.0, ranks[row]
            while place > 0:
                lower += tree[place]
                place -= place & -place
            agreeing += weights[row] * (lower + at_rank[ranks[row]] / 2)
            total += weights[row] * longer
    return agreeing, total
