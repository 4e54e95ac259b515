"""Which rows of a table of numbers are sums or means of other rows.

Each agreement is weighed by its *surprise*: minus the logarithm of its chance in a table without
totals. 191,833 as the sum of ten rows is surprising, and 3 as the sum of 1 and 2 is not.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import betaln

from solar_engine.runtime.arrays import Floats, Indices, Mask

LIKELY, CERTAIN = 9.0, 14.0  # surprises; the second is a chance of about one in a million
DIGITS = 12  # that are kept of each column, so that its sums are exact whole numbers
LAST_ROWS = 4  # that may be statistics of all the rows above
_ANCHORS, _SCREENED = 3, 200


class Candidates(NamedTuple):
    """Rows that may be totals, with the surprise of their agreement."""

    rows: Indices
    surprise: float
    parts: Indices = np.zeros(0, np.int64)  # the rows that they sum up, if these adjoin them


class Amounts(NamedTuple):
    """Some rows of a table, with each column scaled to whole numbers."""

    cells: Indices  # 0 where missing
    is_named: Mask  # the rows whose label says that they are totals

    @classmethod
    def of(cls, values: Floats, is_named: Mask) -> "Amounts":
        values = np.where(np.isfinite(values), values, 0)
        digits = np.ceil(np.log10(np.abs(values).max(axis=0) + 1e-99))
        return cls(np.rint(values * 10 ** (DIGITS - digits)).astype(np.int64), is_named)

    def at(self, rows: Indices | slice) -> "Amounts":
        return Amounts(self.cells[rows], self.is_named[rows])


def _surprise(given: Indices, sums: Indices, parts: list[Indices], n_parts: Indices) -> Floats:
    """For each cell, the surprise that it is the sum but for rounding; NaN where it is not."""
    error, size = np.abs(given - sums), np.abs(given)
    step = np.gcd(given, np.gcd(*parts))  # round numbers agree more easily
    rounding = np.minimum(0.8 * step * np.sqrt(n_parts[:, None] + 1), size / 20)
    # Long runs of like rows have like sums, so there a near miss means little.
    surprise = np.log(size / (2 * error * np.sqrt(n_parts[:, None]) + step)).clip(0)
    return np.where((error <= np.maximum(rounding, size / 500)) & (size > 0), surprise, np.nan)


def _combined(surprise: Floats, shares: Floats, is_tested: Mask) -> Floats:
    """The surprise of each row from those of its cells, capped so that no one cell settles it.

    `shares` are those of one part in each column. Columns in proportion agree or fail together.
    """
    order = np.argsort(np.where(np.isnan(surprise), np.inf, shares), axis=1)
    ordered, shares = (np.take_along_axis(x, order, axis=1) for x in (surprise, shares))
    ordered[:, 1:] += np.log(np.fmin(np.abs(3 * np.diff(shares) / shares[:, 1:]), 1))
    # Rates and codes do not add up, but the more columns there are, the more agree by chance.
    n_for, n_against = (
        np.isfinite(surprise).sum(axis=1),
        (is_tested & np.isnan(surprise)).sum(axis=1),
    )
    return np.nansum(ordered.clip(0, LIKELY), axis=1) + betaln(n_for + 1, n_against + 1)


def _bears_out(surprise: Floats, given: Indices) -> Mask:
    """Whether enough of each row agrees to believe a label that calls it a total."""
    is_enough = 3 * np.isfinite(surprise).sum(axis=1) >= (given != 0).sum(axis=1)
    return (is_enough & (surprise > 0).any(axis=1)) | (surprise > 4).any(axis=1)


def _runs(table: Amounts, rows: Indices) -> tuple[Indices, Floats]:
    """For each of `rows`, the end of the run below it that it best sums up, and the surprise."""
    cells, n = table.cells, len(table.cells)
    running = np.cumsum(cells, axis=0)
    stops = np.append(np.flatnonzero(table.is_named), n)
    fenced = stops[np.searchsorted(stops, rows, "right")] - 1
    proposals = [fenced, np.full(len(rows), n - 1)]
    for column in [j for j in range(cells.shape[1]) if cells[:, j].min() >= 0][:_ANCHORS]:
        sums = running[:, column]
        wanted = sums[rows] + cells[rows, column]
        over = np.searchsorted(sums, wanted).clip(1, n - 1)
        proposals.append(over - (wanted - sums[over - 1] < sums[over] - wanted))
    ends, best = rows.copy(), np.full(len(rows), -np.inf)
    for proposal in proposals:
        at = np.flatnonzero(proposal > rows + 1)
        given, sums = cells[rows[at]], running[proposal[at]] - running[rows[at]]
        near = (np.abs(given - sums) < np.abs(given) / 19).any(axis=1)
        at, given, sums = at[near], given[near], sums[near]
        row, end = rows[at], proposal[at]
        each = _surprise(given, sums, [cells[row + 1], cells[row + 2]], end - row)
        surprise = _combined(each, cells[row + 1] / given, given != 0)
        # A run that may end anywhere has many chances to fit, and one over the whole table has one.
        is_whole = (end == n - 1) & (row < LAST_ROWS) & (end - row > 3)
        surprise += np.where(is_whole, 2 + np.log(n), -np.log(end - row))
        is_named = table.is_named[row] & ((end == fenced[at]) | is_whole)
        is_named &= _bears_out(each, given)
        is_named &= (np.nansum(each, axis=1) > 3) | (is_named.sum() > 2)
        if 2 * is_named.sum() >= table.is_named[rows].sum():  # else the label is a category's
            surprise[is_named] = np.maximum(surprise[is_named], 0) + CERTAIN + np.log(n)
        better = (surprise > best[at]) & np.isfinite(each).any(axis=1)
        ends[at[better]], best[at[better]] = end[better], surprise[better]
    return ends, best


def _above_their_parts(table: Amounts) -> Candidates:
    """Find the rows that sum up the rows just below. Runs that adjoin confirm one another."""
    cells, n = table.cells, len(table.cells)
    ends, surprise = _runs(table, np.arange(n))
    is_free, chosen = np.ones(n, bool), []
    for row in np.argsort(-surprise)[: np.count_nonzero(surprise > 0)].tolist():
        if is_free[row : ends[row] + 1].all():
            is_free[row : ends[row] + 1] = False
            chosen.append(row)
    rows = np.sort(np.array(chosen, np.int64))
    ends, surprise = ends[rows], surprise[rows]
    # A run that could have started in any of many rows is that much less surprising.
    gaps = np.log(np.append(rows, n) - np.append(-1, ends))
    _, different = np.unique(cells[rows, 0], return_index=True)  # a design repeats itself
    pooled = (surprise - gaps[:-1] - 1)[different].sum() + 1
    if pooled >= LIKELY and is_free.mean() < 0.5:
        is_kept = surprise > np.minimum(2 * (gaps[:-1] + gaps[1:]), LIKELY)
    else:  # a few groups among rows that are in none: this is seldom meant, except at the start
        alone = np.where(rows == 0, surprise - 3, (surprise - np.log(n)) / 2.5)
        # A total towers over the row on its other side too, unlike the end of a running sum.
        goes_on = (rows > 0) & (np.abs(cells[rows - 1] - cells[rows]) <= cells[rows] / 4).all(
            axis=1
        )
        alone[goes_on] = np.minimum(alone[goes_on], LIKELY)
        alone = np.where(table.is_named[rows], surprise, alone)
        pooled = alone.max(initial=0)
        is_kept = alone >= (CERTAIN if pooled >= CERTAIN else LIKELY)
    rows, ends = rows[is_kept], ends[is_kept]
    if len(rows) > 1:  # a group of one member has the same amounts twice
        running = np.cumsum(cells, axis=0)
        adds_up = (
            np.isclose(running[ends] - running[rows], cells[rows], rtol=0.02).mean(axis=0) > 0.5
        )
        is_twin = (cells[:-1] == cells[1:])[:, adds_up].all(axis=1) & cells[1:, adds_up].any(axis=1)
        is_last = np.isin(np.arange(2, n + 1), [*rows, n]) | np.isin(
            np.arange(-1, n - 2), [-1, *ends]
        )
        twins = np.flatnonzero(is_twin & is_free[:-1] & is_free[1:] & is_last)
        rows, ends = np.append(rows, twins), np.append(ends, twins + 1)
    edges = np.bincount(rows + 1, minlength=n + 1) - np.bincount(ends + 1, minlength=n + 1)
    return Candidates(rows, pooled, np.flatnonzero(np.cumsum(edges)))


def subtotals(table: Amounts) -> Iterator[Candidates]:
    """Find the rows that sum up the run of rows just below them, and then just above them."""
    every = np.arange(n := len(table.cells))
    for order in (slice(None), slice(None, None, -1)):
        turned = table.at(order)
        if n > 10 * _SCREENED:  # totals that occur at all occur early, or are large, or are named
            largest = np.argpartition(turned.cells[:, 0], -_SCREENED)[-_SCREENED:]
            rows = np.r_[:_SCREENED, largest, np.flatnonzero(turned.is_named)[:_SCREENED]]
            surprise = _runs(turned, np.unique(rows))[1]
            if surprise.max() < LIKELY and np.count_nonzero(surprise > 3) < _SCREENED / 20:
                continue
        found = _above_their_parts(turned)
        yield Candidates(every[order][found.rows], found.surprise, every[order][found.parts])


def grand_totals(table: Amounts, groups: Iterable[Indices]) -> Iterator[Candidates]:
    """Find rows that sum up all others from anywhere: one row, a block at an end, or a group."""
    cells, n = table.cells, len(table.cells)
    whole, running = cells.sum(axis=0), np.cumsum(cells[:, 0])
    middle = int(np.abs(running - whole[0] / 2).argmin()) + 1
    block = np.arange(middle) if middle < n / 2 else np.arange(middle, n)
    for rows in (np.abs(cells[:, :1]).argmax(axis=0), block, *groups):
        if 0 < len(rows) < 0.35 * n:
            given = cells[rows].sum(axis=0)[None]
            parts = np.delete(cells[: len(rows) + 2], rows[rows < len(rows) + 2], axis=0)
            each = _surprise(given, whole - given, list(parts[:2]), np.array([n]))
            surprise = _combined(each, cells[rows[:1] - 1] / given, given != 0)[0]
            is_named = np.array_equal(rows, np.flatnonzero(table.is_named))
            if _bears_out(each, given)[0]:
                yield Candidates(rows, surprise - 2 * np.log(len(rows)) + CERTAIN * is_named)


def means(values: Floats, is_named: Mask) -> Iterator[Candidates]:
    """Find which of the last rows agree with the mean of the rows above."""
    start = max(len(values) - LAST_ROWS, 2)
    above = values[:start]
    known = np.isfinite(above)
    sums, counts = above.sum(axis=0, where=known), known.sum(axis=0)
    spread = np.fmax.reduce(above[:_SCREENED]) - np.fmin.reduce(above[:_SCREENED])
    for row, given in enumerate(values[start:], start):
        steps = 10.0 ** -np.arange(7)[:, None]
        is_shown = np.isclose(np.round(given / steps) * steps, given, rtol=1e-12, atol=0)
        step = np.where(is_shown, steps, steps[-1]).max(axis=0)
        agrees = (np.abs(given - sums / counts) <= step * 0.51) & (given != 0)
        if agrees.sum() >= max(1, np.isfinite(given).sum() / 1.5):
            # The middle of a design, such as 15 between 10 and 20, is a value like the others.
            is_new = agrees & (spread > 4 * step) & (above[:_SCREENED] != given).all(axis=0)
            surprise = np.log(spread / 4 / step)[is_new].sum()
            yield Candidates(
                np.array([row]), surprise + is_named[row] * (CERTAIN if is_new.any() else LIKELY)
            )
        sums, counts = sums + np.nan_to_num(given), counts + np.isfinite(given)
