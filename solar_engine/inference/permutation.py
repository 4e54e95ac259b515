"""The permutation F-test of a ridge fit (Bécu, Grandvalet, Ambroise and Dalmasso, 2015)."""

from collections.abc import Callable

import numpy as np

from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.threads import reported_map

_CELLS_AT_A_TIME, _CELLS_OF_ORDERS = 2**21, 2**25


def in_batches(
    of_orders: Callable[[Indices], Floats], n_rows: int, count: int, rng: np.random.Generator
) -> Floats:
    """Apply `of_orders` to the rows' own order and then to `count` permutations, in batches."""
    size = max(_CELLS_OF_ORDERS // n_rows, 1)

    def of_batch(start: int) -> Floats:
        orders = np.tile(np.arange(n_rows), (min(size, count + 1 - start), 1))
        shuffled = orders[1:] if start == 0 else orders
        rng.permuted(shuffled, axis=1, out=shuffled)
        return of_orders(orders)

    return np.hstack(reported_map(of_batch, range(0, count + 1, size), 1))


def f_statistics(
    X: Floats,
    y: Floats,
    penalties: Floats,
    orders: Indices,
    fixed: Floats,
    root_weights: Floats,
    threads: int = 1,
) -> Floats:
    """Each column's ridge F statistic with its rows in each of `orders`, as (columns, orders).

    The fits minimise RSS + sum(penalties * b^2). `X` and `y` are orthogonal to the orthonormal
    columns of `fixed`, and a permuted column is made so again. One inverse serves every refit:
    leaving a column out, and putting its permutation in, are both block updates.

    The rows come times their `root_weights`. A weight stays with its row: only the values move.
    """
    inverse = np.linalg.inv(X.T @ X + np.diag(penalties))
    gradient = y @ X
    step = max(1, _CELLS_AT_A_TIME // len(y))

    def of_column(j: int) -> Floats:
        without = inverse - np.outer(inverse[j], inverse[j]) / inverse[j, j]
        slopes = without @ gradient
        residuals = y - X @ slopes
        rss, column = residuals @ residuals, X[:, j] / root_weights
        targets = np.column_stack([X, residuals, fixed]) * root_weights[:, np.newaxis]
        statistics = []
        for start in range(0, len(orders), step):
            permuted = column[orders[start : start + step]]
            products = permuted @ targets
            with_X, with_residuals = products[:, : len(gradient)], products[:, len(gradient)]
            squares = permuted**2 @ root_weights**2 - np.sum(
                products[:, len(gradient) + 1 :] ** 2, axis=1
            )
            # Each permutation's ridge fit on the other columns, and what that leaves of it.
            fits = with_X @ without
            column_rss = squares - np.einsum("ij,ij->i", with_X, fits)
            left_squares = column_rss - fits**2 @ penalties
            left_with_residuals = with_residuals - fits @ (penalties * slopes)
            slope = with_residuals / (column_rss + penalties[j])
            gain = slope * (2 * left_with_residuals - slope * left_squares)
            statistics.append(gain / (rss - gain))
        return np.concatenate(statistics)

    return np.array(reported_map(of_column, range(X.shape[1]), threads)).reshape(-1, len(orders))


def permutation_p_values(statistics: Floats) -> Floats:
    """Each column's p-value, from its observed statistic followed by those of permutations.

    The observed one counts too, so no p-value is 0.
    """
    observed = statistics[:, :1]
    return np.mean(statistics >= observed - 1e-9 * np.abs(observed), axis=1)
