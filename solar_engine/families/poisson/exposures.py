"""What the values say of a count's exposure: which column it is, and whether it is a logarithm."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import logsumexp

from solar_engine.columns import Column
from solar_engine.families.column_names import words_of
from solar_engine.runtime.arrays import Floats

_SAMPLE, _FEWEST_ROWS, _MOST_TRIED = 5000, 10, 5
_WIDE = 0.6  # a standard deviation of logarithms
_NEAR_ONE, _PRECISE, _STRONG = 0.2, 0.15, 0.5  # a slope's miss and its error; a correlation
_BY_CHANCE, _LEAST_SCATTER = 1e-4, 0.3
_MOST_LEVELS, _FILLED = 12, 0.5  # of a table of cells
_LARGEST_LOG, _CLEAR = 30, 10  # the second is a difference of scaled deviances
_LOG = re.compile(r"log(10)?|ln|(log|ln)(pop|exp|time|py|year)\w*|offset")


class Exposure(NamedTuple):
    """A column that seems to be a count's population, its total, or the rest of that total."""

    column: Column
    kind: Literal["population", "total", "rest"]


def are_counts(column: Column) -> bool:
    """Whether the column holds whole numbers from 0 up."""
    values = column.present
    is_number = column.kind == "number" and not column.is_scored and len(values) > 0
    if not is_number or values[0] % 1:  # which spares a pass over most columns
        return False
    return bool(values.min() >= 0 and np.isfinite(values.max()) and not np.any(values % 1))


def likely_exposure(counts: Column, others: Sequence[Column], is_count: bool) -> Exposure | None:
    """The exposure that the values show, if any.

    Unless the response `is_count` for sure, it must be part of that exposure: a price is in
    proportion to an area too.
    """
    totals = [x for x in others if is_total(x, counts)]
    if found := _in_cells(counts, others, totals):
        return found
    if population := _in_proportion(counts, others if is_count else totals):
        return Exposure(population, "population")
    bounds = (x for x in totals if is_count and _bound_by_chance(x, counts) < _BY_CHANCE)
    closest = min(bounds, key=lambda column: column.present.mean(), default=None)
    return None if closest is None else Exposure(closest, "total")


def is_total(column: Column, counts: Column) -> bool:
    """Whether a column of whole numbers is at least the count in every row, and often more."""
    if column.kind != "number" or np.any(column.values < counts.values):
        return False
    return bool(np.mean(column.values > counts.values) > 0.25) and are_counts(column)


def _bound_by_chance(total: Column, counts: Column) -> float:
    """The chance that no count would pass its total, if the two were paired at random."""
    is_known = ~(total.is_missing | counts.is_missing)
    y, n = np.sort(counts.values[is_known]), np.sort(total.values[is_known])
    taken = np.arange(len(y))
    return float(np.exp(np.log((np.searchsorted(y, n, "right") - taken) / (len(y) - taken)).sum()))


def _in_cells(counts: Column, others: Sequence[Column], totals: list[Column]) -> Exposure | None:
    """The second count of a table whose rows are the cells of a cross-classification."""
    n_rows = len(counts.values)
    if not 3 <= len(others) <= _MOST_LEVELS or n_rows > _SAMPLE:
        return None
    sizes = {x.name: len(np.unique(x.values)) for x in others}
    for second in sorted(filter(are_counts, others), key=lambda x: -sizes[x.name]):
        factors = [x for x in others if x is not second and 1 < sizes[x.name] < n_rows]
        levels = [sizes[x.name] for x in factors]
        if len(levels) < 2 or max(levels) > _MOST_LEVELS or n_rows < _FILLED * np.prod(levels):
            continue
        if len(np.unique([x.values for x in factors], axis=1).T) < n_rows:
            continue
        if any(second is x for x in totals):
            # A constant may be a year, so the counts must come near it.
            if sizes[second.name] > 1 or counts.present.max() > second.present[0] / 4:
                return Exposure(second, "total")
        elif sizes[second.name] > 2 and _may_be_parts(counts, second):
            return Exposure(second, "rest")
    return None


def _may_be_parts(counts: Column, rest: Column) -> bool:
    """Whether two columns may add up to a cell's size. Neither is a factor, with equal levels."""
    sizes = (np.unique(x.values, return_counts=True)[1] for x in (counts, rest))
    is_factor = any(own.min() == own.max() > 1 for own in sizes)
    return not (is_factor or is_total(counts, rest)) and bool(np.all(rest.values + counts.values))


def _in_proportion(counts: Column, columns: Sequence[Column]) -> Column | None:
    """The widely varying column whose logarithm has a slope near 1, and the strongest relation."""
    rows = np.flatnonzero(~counts.is_missing)
    rows = rows[:: len(rows) // _SAMPLE + 1]
    y, fits = counts.values[rows], []
    numbers = [x for x in columns if x.kind == "number"]
    if not numbers or len(rows) < _FEWEST_ROWS:
        return None
    sizes = np.array([x.values[rows] for x in numbers])
    # Nothing can happen where there is no exposure.
    is_able = ~np.any((sizes < 0) | np.isinf(sizes) | ((sizes == 0) & (y > 0)), axis=1)
    is_able &= np.fmax.reduce(sizes, axis=1) >= np.exp(2 * _WIDE) * np.fmin.reduce(sizes, axis=1)
    for j in np.flatnonzero(is_able).tolist():
        is_used = sizes[j] > 0
        x, own = np.log(sizes[j, is_used]), y[is_used]
        if len(x) >= max(_FEWEST_ROWS, len(y) / 2) and x.std() >= _WIDE and own.std() > 0:
            fits.append((np.corrcoef(x, np.log1p(own))[0, 1], j, x, own))
    for correlation, j, x, own in sorted(fits, key=lambda fit: -fit[0])[:_MOST_TRIED]:
        # Counts scatter by chance, as two serial numbers do not.
        is_serial = np.all(np.diff(own[np.argsort(x)]) >= 0)
        if correlation > _STRONG and len(np.unique(x)) > 2 and not is_serial:
            slope, error, dispersion = _slope(x, own)
            if abs(slope - 1) < _NEAR_ONE and error < _PRECISE and dispersion > _LEAST_SCATTER:
                return numbers[j]
    return None


def _slope(x: Floats, y: Floats) -> tuple[float, float, float]:
    """The slope of a Poisson regression on `x` alone, its standard error, and the dispersion."""
    slope = 1.0
    for _ in range(12):
        means = _means(y, slope * x)
        centred = x - means @ x / y.sum()
        information = max(means @ centred**2, 1e-12)
        slope += np.clip(centred @ (y - means) / information, -0.5, 0.5)
    dispersion = _dispersion(y, means)
    return slope, float(np.sqrt(max(dispersion, 1) / information)), dispersion


def _means(y: Floats, offset: Floats) -> Floats:
    """The expected counts, if the rate is the same in every row."""
    return np.maximum(y.sum() * np.exp(offset - logsumexp(offset)), 1e-100)


def _dispersion(y: Floats, means: Floats) -> float:
    return float(np.sum((y - means) ** 2 / means)) / (len(y) - 1)


def base_of_logarithm(exposure: Column, counts: Column) -> float | None:
    """The base, e or 10, if the counts follow that power of the exposure, and not the exposure.

    A name that says logarithm is believed unless the counts contradict it.
    """
    is_known = np.isfinite(exposure.values) & np.isfinite(counts.values) & (counts.values >= 0)
    x, y = exposure.values[is_known], counts.values[is_known]
    if len(x) < _FEWEST_ROWS or np.abs(x).max() > _LARGEST_LOG or np.ptp(x) == 0 or not y.any():
        return None
    fits = {base: _means(y, x * np.log(base)) for base in (np.e, 10.0)}
    base = max(fits, key=lambda base: y @ np.log(fits[base]))
    as_given = _means(y, np.log(x) if x.min() > 0 else np.zeros(len(x)))
    dispersion = max(min(_dispersion(y, fits[base]), _dispersion(y, as_given)), 1)
    gain = 2 * y @ np.log(fits[base] / as_given) / dispersion
    is_named = any(map(_LOG.fullmatch, words_of(exposure.name)))
    return base if gain > (-_CLEAR if is_named else _CLEAR) else None
