"""Searching for the set of columns of highest posterior probability, compiled.

The score is minus twice the log posterior probability of a set, up to a constant: Zellner's
g-prior on the coefficients, with g estimated from the set's own F statistic (George and Foster,
2000), and a model-size prior that charges log(p / k) for the k-th variable out of p. So the charge
is high where signals are few and clear, and low where they are many and faint. For
other families the Bayes factor is that of the deviance (Held, Sabanés Bové and Gravestock, 2015),
and the prior charges log((p - k + 1) / k), which is less where a good share of the columns matter.

Moves are sweeps of a Gram matrix whose last row is the response. Swept columns are in the model.
"""

import math
from typing import NamedTuple

import numpy as np

from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.compiling import kernel
from solar_engine.solvers.subsets.sweep_table import Table, catch_up, new_table, sweep

_SPANNED = 1e-8  # looser than elsewhere, since errors build up over many sweeps
_EXACT = 1e-12  # of the response's sum of squares
_BETTER = 1e-6
_MOST_ROUNDS = 100
_LOOKAHEAD = 4  # moves without a gain before the search turns back


class Pool(NamedTuple):
    """The candidates of a posterior search. A unit is a run of columns that enter together."""

    correlations: Floats  # of the columns and then the response, given the controls
    starts: Indices  # where each unit starts, and where the last one ends
    n_rows: float  # less the intercept and the controls
    most_columns: int  # in a model
    n_units: int  # in the whole problem, not only in the pool
    # Where the matrix only approximates a likelihood: the fall in deviance, over the dispersion, is
    # `deviance_drop + scale * (1 - unexplained)`.
    deviance_drop: float = 0.0
    scale: float = 0.0


@kernel
def posterior_score(pool: Pool, unexplained: float, n_columns: int, n_units: int) -> float:
    """Minus twice the log posterior probability of a set of columns, from its size and 1 - R²."""
    n, k = pool.n_rows, n_columns
    if k == 0:
        return 0.0
    if pool.scale > 0:
        # The log of the number of sets of this size. Past half, no set is likelier for its size.
        size = min(n_units, pool.n_units // 2)
        size_prior = math.lgamma(pool.n_units + 1) - math.lgamma(pool.n_units - size + 1)
        size_prior -= math.lgamma(size + 1)
        deviance_drop = pool.deviance_drop + pool.scale * (1 - unexplained)
        g = max(deviance_drop / k - 1, 0.0)
        return k * np.log1p(g) - deviance_drop * g / (1 + g) + 2 * size_prior
    size_prior = n_units * np.log(pool.n_units) - math.lgamma(n_units + 1)
    unexplained = max(unexplained, _EXACT)
    g = max((1 - unexplained) / unexplained * (n - k) / k - 1, 0.0)
    return n * np.log1p(g * unexplained) - (n - k) * np.log1p(g) + 2 * size_prior


@kernel
def _can_move(pivot: float, is_inside: bool) -> bool:
    return (pivot < -0.5) if is_inside else (pivot > _SPANNED)


@kernel
def _move(pool: Pool, table: Table, inside: Mask, unit: int) -> None:
    for column in range(pool.starts[unit], pool.starts[unit + 1]):
        if _can_move(table.diagonal[column], inside[unit]):
            sweep(table, column)
    inside[unit] = not inside[unit]


@kernel
def _group_effect(table: Table, first: int, size: int, is_inside: bool) -> tuple[float, int]:
    """How adding or dropping a group would change 1 - R², and how many columns would move."""
    catch_up(table)
    part = np.zeros((size + 1, size + 1))
    for i in range(size):
        part[i, -1] = table.last_row[first + i]
        for j in range(size):
            part[i, j] = table.base[first + i, first + j]
    count = 0
    for i in range(size):
        if _can_move(part[i, i], is_inside):
            count += 1
            for a in range(i + 1, size + 1):
                share = part[i, a] / part[i, i]
                for b in range(a, size + 1):
                    part[a, b] -= share * part[i, b]
    return part[-1, -1], count


@kernel
def _n_columns(table: Table) -> int:
    count = 0
    for column in range(len(table.diagonal) - 1):
        count += table.diagonal[column] < -0.5
    return count


@kernel
def _best_step(pool: Pool, table: Table, inside: Mask, dropping: bool) -> tuple[int, float]:
    """The unit that is best to add, or to drop, and the score after that; -1 if there is none."""
    starts, diagonal, last_row, step = (
        pool.starts,
        table.diagonal,
        table.last_row,
        -1 if dropping else 1,
    )
    n_columns, n_units = _n_columns(table), inside.sum() + step
    best, best_score = -1, 0.0
    single_change = 2.0  # among single columns the fit alone decides, which saves logarithms
    for unit in range(len(inside)):
        if inside[unit] != dropping:
            continue
        first, size = starts[unit], starts[unit + 1] - starts[unit]
        change, count = 0.0, 0
        if size > 1:
            change, count = _group_effect(table, first, size, dropping)
        elif _can_move(diagonal[first], dropping):
            change, count = -(last_row[first] ** 2) / diagonal[first], 1
        if not dropping and (count == 0 or n_columns + count > pool.most_columns):
            continue
        if count == 1:
            if change >= single_change:
                continue
            single_change = change
        score = posterior_score(
            pool, table.last_row[-1] + change, n_columns + step * count, n_units
        )
        if best < 0 or score < best_score - _BETTER:
            best, best_score = unit, score
    return best, best_score


@kernel
def _best_swap(pool: Pool, table: Table, inside: Mask) -> tuple[int, int]:
    """The exchange of single columns that improves the fit most; (-1, -1) if none does."""
    best, lowest = (-1, -1), -max(1e-9 * table.last_row[-1], _EXACT)
    starts, diagonal, last_row, base = pool.starts, table.diagonal, table.last_row, table.base
    catch_up(table)
    for leaving in range(len(inside)):
        i = starts[leaving]
        if diagonal[i] > -0.5 or starts[leaving + 1] - i > 1:
            continue
        inverse = 1 / diagonal[i]
        loss = -(last_row[i] ** 2) * inverse
        for entering in range(len(inside)):
            j = starts[entering]
            if inside[entering] or starts[entering + 1] - j > 1:
                continue
            rss = diagonal[j] - base[i, j] ** 2 * inverse
            gradient = last_row[j] - base[i, j] * last_row[i] * inverse
            if rss > _SPANNED and gradient * gradient > (loss - lowest) * rss:
                best, lowest = (leaving, entering), loss - gradient * gradient / rss
    return best


@kernel
def _go_to(pool: Pool, table: Table, inside: Mask, wanted: Mask) -> None:
    for dropping in (True, False):
        for unit in range(len(inside)):
            if inside[unit] == dropping and wanted[unit] != dropping:
                _move(pool, table, inside, unit)


@kernel
def climb(pool: Pool, start: Mask) -> tuple[Mask, float]:
    """From the units in `start`, add, drop and swap until nothing nearby scores better."""
    table, inside = new_table(pool.correlations), np.zeros_like(start)
    _go_to(pool, table, inside, start)
    best, best_score = (
        start.copy(),
        posterior_score(pool, table.last_row[-1], _n_columns(table), start.sum()),
    )
    for _ in range(_MOST_ROUNDS):
        before = best_score
        for dropping in (False, True):
            # A few steps past the best so far, since two columns may help only together.
            while (best.sum() - inside.sum()) * (1 if dropping else -1) < _LOOKAHEAD:
                unit, score = _best_step(pool, table, inside, dropping)
                if unit < 0:
                    break
                _move(pool, table, inside, unit)
                if score < best_score - _BETTER:
                    best, best_score = inside.copy(), score
        _go_to(pool, table, inside, best)
        for _ in range(len(inside)):
            leaving, entering = _best_swap(pool, table, inside)
            if leaving < 0:
                break
            _move(pool, table, inside, leaving)
            _move(pool, table, inside, entering)
            best = inside.copy()
            best_score = posterior_score(pool, table.last_row[-1], _n_columns(table), inside.sum())
        if best_score > before - _BETTER:
            break
    return best, best_score
