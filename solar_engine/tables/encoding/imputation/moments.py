"""Means, covariances and conditional means of tables with missing values.

Each function takes a stack of tables, of shape (tables, rows, columns), because a wide matrix needs
thousands of small ones. Their columns have about unit variance.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solar_engine.runtime.arrays import Floats, Indices, Mask

MOST_AT_ONCE = 2**21  # numbers in a working array
_RIDGE = 1e-7  # lets columns be collinear
_TOLERANCE = 0.003  # of a correlation's standard error
_MOST_ITERATIONS = 200


class _Rows(NamedTuple):
    """Rows with equally many missing cells, grouped by table and pattern of missingness."""

    tables: Indices
    rows: Indices
    cells: Indices
    patterns: Indices  # each is a table, and then its cells
    pattern_of: Indices


def moments(stack: Floats) -> tuple[Floats, Floats]:
    """Each table's means and covariances, by the EM algorithm.

    They need no normality if values are missing completely at random.
    """
    n_tables, n_rows, _ = stack.shape
    is_missing = np.isnan(stack)
    known = np.where(is_missing, 0.0, stack)
    means, covariances = known.mean(axis=1), known.swapaxes(1, 2) @ known / n_rows
    products = covariances.copy()
    covariances -= means[:, :, None] * means[:, None]
    incomplete = np.flatnonzero(is_missing.any(axis=(0, 1)))  # only their products ever change
    active, groups = np.arange(n_tables), list(_grouped(is_missing))
    for _ in range(_MOST_ITERATIONS):
        uncertainty = _complete(known, groups, incomplete, means[active], covariances[active])
        crossed = known[:, :, incomplete].swapaxes(1, 2) @ known / n_rows
        products[:, incomplete], products[:, :, incomplete] = crossed, crossed.swapaxes(1, 2)
        mean = known.mean(axis=1)
        # Without the imputed cells' conditional covariances, each round would trust them more.
        covariance = products + uncertainty / n_rows - mean[:, :, None] * mean[:, None]
        change = np.abs(covariance - covariances[active]).max(axis=(1, 2))
        means[active], covariances[active] = mean, covariance
        is_moving = change > _TOLERANCE / np.sqrt(n_rows)
        if not is_moving.any():
            break
        if is_moving.mean() < 0.5:
            active, known, products = active[is_moving], known[is_moving], products[is_moving]
            groups = list(_grouped(is_missing[active]))
    return means, covariances


def conditional_means(stack: Floats, covariances: Floats) -> Floats:
    """The centred tables, with each row's missing cells predicted jointly from its others."""
    is_missing = np.isnan(stack)
    known = np.where(is_missing, 0.0, stack)
    incomplete = np.flatnonzero(is_missing.any(axis=(0, 1)))
    means = np.zeros(covariances.shape[:2])
    _complete(known, list(_grouped(is_missing)), incomplete, means, covariances)
    return known


def _grouped(is_missing: Mask) -> Iterator[_Rows]:
    counts = is_missing.sum(axis=2)
    for count in np.unique(counts[counts > 0]):
        places, step = np.argwhere(counts == count), max(1, MOST_AT_ONCE // count**2)
        for start in range(0, len(places), step):
            tables, rows = places[start : start + step].T
            cells = np.nonzero(is_missing[tables, rows])[1].reshape(-1, count)
            keys = np.column_stack([tables, cells])
            order = np.lexsort(keys.T)
            is_new = np.append(True, np.diff(keys[order], axis=0).any(axis=1))
            pattern_of = np.empty_like(order)
            pattern_of[order] = np.cumsum(is_new) - 1
            yield _Rows(tables, rows, cells, keys[order[is_new]], pattern_of)


def _complete(
    stack: Floats, groups: list[_Rows], incomplete: Indices, means: Floats, covariances: Floats
) -> Floats:
    """Write conditional means into the missing cells, and sum their conditional covariances."""
    precisions = np.linalg.inv(covariances + _RIDGE * np.eye(stack.shape[2]))
    for tables, rows, cells, _, _ in groups:
        stack[tables[:, None], rows[:, None], cells] = means[tables[:, None], cells]
    gradients = stack @ precisions[:, :, incomplete] - means[:, None] @ precisions[:, :, incomplete]
    uncertainty = np.zeros_like(covariances)
    for tables, rows, cells, patterns, pattern_of in groups:
        block = patterns[:, :1, None], patterns[:, 1:, None], patterns[:, None, 1:]
        spreads = np.linalg.inv(precisions[block])
        gradient = gradients[tables[:, None], rows[:, None], np.searchsorted(incomplete, cells)]
        shifts = np.einsum("rij,rj->ri", spreads[pattern_of], gradient)
        stack[tables[:, None], rows[:, None], cells] -= shifts
        np.add.at(uncertainty, block, spreads * np.bincount(pattern_of)[:, None, None])
    return (uncertainty + uncertainty.swapaxes(1, 2)) / 2
