"""The exact best subset of each size, by branch and bound (Furnival and Wilson, 1974)."""

import numpy as np

from solar_engine.problem.moments.grams import SPANNED
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.compiling import kernel

EXACT = 1e-12  # of the response's sum of squares
_MOST_BOUNDED = 48  # columns; bounds for more cost more than they save


@kernel
def _bound(table: Floats, first: int, floors: Floats, scratch: Floats, bounds: Floats) -> None:
    """Set `bounds[j]` to the RSS with every column from j on added, which no subset beats."""
    last = len(table) - 1
    for a in range(first, last + 1):
        for b in range(a, last + 1):
            scratch[a, b] = table[a, b]
    for j in range(last - 1, first - 1, -1):
        if scratch[j, j] > floors[j]:
            for a in range(first, j):
                share = scratch[a, j] / scratch[j, j]
                for b in range(a, j):
                    scratch[a, b] -= share * scratch[b, j]
                scratch[a, last] -= share * scratch[j, last]
            scratch[last, last] -= scratch[j, last] ** 2 / scratch[j, j]
        bounds[j] = scratch[last, last]


@kernel
def branch_and_bound(moments: Floats, lowest: Floats) -> Indices:
    """Find the best subset of each size k, as the start of row k; `lowest[k]` becomes its RSS.

    `moments` is the Gram matrix of the columns and then the response. `lowest[k]` starts as the
    RSS of the first k columns. Each level of the search holds what its columns leave of the rest.
    """
    p, most = len(moments) - 1, len(lowest) - 1
    found = np.empty((most + 1, most), dtype=np.intp)
    for size in range(most + 1):
        for j in range(most):
            found[size, j] = j
    tables, scratch = np.empty((most + 1, p + 1, p + 1)), np.empty((p + 1, p + 1))
    for a in range(p + 1):
        for b in range(p + 1):
            tables[0, a, b] = moments[a, b]
    floors, noise = SPANNED * np.diag(moments), EXACT * moments[p, p]
    bounds, chosen = np.zeros((most + 1, p)), np.full(most + 1, -1)
    depth = 0 if most else -1
    while depth >= 0:
        j = chosen[depth] = chosen[depth] + 1
        if j >= p or bounds[depth, j] >= lowest[depth + 1] - noise:
            depth -= 1
            continue
        pivot = tables[depth, j, j]
        if pivot <= floors[j]:
            continue
        rss = tables[depth, p, p] - tables[depth, j, p] ** 2 / pivot
        if rss < lowest[depth + 1] - noise:
            lowest[depth + 1] = max(rss, 0.0)
            for i in range(depth + 1):
                found[depth + 1, i] = chosen[i]
        if depth + 1 < most and j + 1 < p:
            is_last = depth + 2 == most  # which reads only the diagonal and the response
            for a in range(j + 1, p + 1):
                share = tables[depth, j, a] / pivot
                for b in range(a, p + 1, max(p - a, 1) if is_last else 1):
                    tables[depth + 1, a, b] = tables[depth, a, b] - share * tables[depth, j, b]
            depth += 1
            chosen[depth] = j
            if is_last or p - j > _MOST_BOUNDED:
                bounds[depth, j:] = 0.0
            else:
                _bound(tables[depth], j + 1, floors, scratch, bounds[depth])
    return found
