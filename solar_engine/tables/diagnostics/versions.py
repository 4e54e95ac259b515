"""Finding predictors that are other versions of the outcome, which no straight line shows."""

from collections.abc import Iterator
from itertools import compress

import numpy as np
from scipy import special

from solar_engine.columns import Column
from solar_engine.runtime.arrays import Floats, Mask
from solar_engine.tables.design import Design
from solar_engine.tables.diagnostics.grouping.labels import Labels

_FIRST_LOOK, _MOST_BANDS, _MANY_VALUES = 50, 30, 10
_NARROW, _RARE = 0.25, 1e-4  # of a standard deviation; and a chance
_FEWEST_TIES, _SHARE_OF_TIES, _BEYOND_CHANCE = 10, 0.25, 5
_MOST_STATES, _RELATED = 4, 0.5  # of a status; and a correlation
_EXACT = 0.99999  # a correlation
_FEW_LEVELS, _LOOK_AT_PARTS = 12, 200  # the last are rows


def monotone_versions(design: Design) -> list[str]:
    """The predictors that order the rows just as the response does.

    A band, a rank, a logarithm and a rounding of the response all do.
    """
    y = design.y
    scores = {
        name: _scores(column, y)
        for name in design.plan.predictors
        if (column := design.columns[name]).kind != "date" and len(column.levels) <= _MOST_BANDS
    }
    if not scores:
        return []
    some = np.argsort(y, kind="stable")[np.linspace(0, len(y) - 1, _FIRST_LOOK).astype(np.intp)]
    may_be = _is_monotone(y[some], np.array([x[some] for x in scores.values()]))
    suspects = (name for name, is_suspect in zip(scores, may_be, strict=True) if is_suspect)
    return [name for name in suspects if _is_version(y, scores[name], len(scores))]


def partial_versions(design: Design) -> dict[str, str | None]:
    """The numbers that order the rows as the response does, but only within parts of the table.

    Each is given with the column whose few levels are those parts, as years are for a price before
    a deflator. It is None if one value is all that stands apart, as when log(0) is written as 0.
    """
    y, columns = design.y, [design.columns[name] for name in Labels(design).predictors]
    some = np.argsort(y, kind="stable")[np.linspace(0, len(y) - 1, _LOOK_AT_PARTS).astype(np.intp)]
    sizes = {x.name: len(np.unique(x.values[some])) for x in columns}
    numbers = [x for x in columns if x.kind == "number" and sizes[x.name] >= _MANY_VALUES]
    if not numbers or len(np.unique(y)) < _MANY_VALUES:
        return {}
    splits: dict[str | None, Floats] = {None: np.zeros(len(y))}
    splits |= {x.name: x.values for x in columns if 1 < sizes[x.name] <= _FEW_LEVELS}
    is_piled = y == _pile(y)
    sample = np.array([_unpiled(x.values[some], is_piled[some]) for x in numbers])
    found: dict[str, str | None] = {}
    for by, levels in splits.items():
        parts = [levels[some] == level for level in np.unique(levels[some]) if not np.isnan(level)]
        may_be = np.all([_is_monotone(y[some][rows], sample[:, rows]) for rows in parts], axis=0)
        for column in compress(numbers, may_be):
            if column.name != by and column.name not in found:
                x = _unpiled(column.values, is_piled)
                if _is_version_within(levels, y, x, len(numbers) * len(splits)):
                    found[column.name] = by
    return found


def _pile(values: Floats) -> float:
    """The commonest value, and of several the lowest."""
    distinct, counts = np.unique(values, return_counts=True, equal_nan=False)
    return float(distinct[counts.argmax()])


def _unpiled(x: Floats, is_piled: Mask) -> Floats:
    """The values, blank in the response's pile and in their own."""
    x = np.where(is_piled, np.nan, x)
    return np.where(x == _pile(x), np.nan, x)


def _is_version_within(levels: Floats, y: Floats, x: Floats, n_tried: int) -> bool:
    """Whether `x` is monotone in `y` within every level, and a fine version of it in most rows."""
    is_known, n_shown = ~np.isnan(x + levels), 0
    for level in np.unique(levels[is_known]):
        rows = is_known & (levels == level)
        own_y, own_x = y[rows], x[rows]
        order = np.argsort(own_y)
        if not _is_monotone(own_y[order], own_x[None, order])[0]:
            return False
        is_fine = min(len(np.unique(own_y)), len(np.unique(own_x))) >= _MANY_VALUES
        n_shown += len(own_y) * (is_fine and _is_version(own_y, own_x, n_tried))
    return bool(n_shown > is_known.sum() / 2)


def _scores(column: Column, y: Floats) -> Floats:
    """A column as numbers. A category's are its levels' mean responses."""
    if column.kind != "category":
        return column.values
    places = column.codes + 1
    means = np.bincount(places, y) / np.maximum(np.bincount(places), 1)
    return np.where(column.is_missing, np.nan, means[places])


def _is_monotone(y: Floats, rows: Floats) -> Mask:
    """For each of the `rows`, whether it never rises or never falls along the sorted `y`."""
    starts = np.flatnonzero(np.diff(y, prepend=-np.inf))
    low, high = np.fmin.reduceat(rows, starts, axis=1), np.fmax.reduceat(rows, starts, axis=1)
    return ~(np.any(high[:, :-1] > low[:, 1:], axis=1) & np.any(low[:, :-1] < high[:, 1:], axis=1))


def _is_version(y: Floats, x: Floats, n_tried: int) -> bool:
    y, x = y[~np.isnan(x)], x[~np.isnan(x)]
    if any(_is_serial(values) for values in (x, y)):  # as are subjects, numbered arm by arm
        return False
    is_series = np.all(np.diff(y) >= 0) or np.all(np.diff(y) <= 0)
    order = np.argsort(y, kind="stable")
    y, x = y[order], x[order]
    if not _is_monotone(y, x[None])[0]:
        return False
    (coarse, counts), (fine, others) = sorted(
        ((v, np.unique(v, return_counts=True)[1]) for v in (x, y)), key=lambda pair: len(pair[1])
    )
    orders = special.gammaln(len(y) + 1) - special.gammaln(counts + 1).sum()  # as a logarithm
    if len(others) < 3 or np.log(2 * n_tried) - orders > np.log(_RARE):
        return False
    if len(counts) >= _MANY_VALUES:  # and any two things that grow over time keep one order
        return not is_series or _is_logarithm(x, y) or _is_logarithm(y, x)
    order = np.argsort(fine, kind="stable")
    steps = np.diff(fine[order])
    gaps = steps[np.diff(coarse[order]) != 0]
    widest = max(_NARROW * fine.std(), steps[steps > 0].min())  # a large effect leaves a wider one
    is_banded = len(gaps) == len(counts) - 1 and gaps.min() > 0 and np.median(gaps) <= widest
    # In a series, the later of two periods has the higher values.
    return bool(is_banded and not (is_series and len(counts) > 2))


def _is_serial(values: Floats) -> bool:
    """Whether many values count up by one down the rows, each perhaps repeated."""
    return bool(np.ptp(values) >= _MANY_VALUES and np.isin(np.diff(values), (0, 1)).all())


def _is_logarithm(x: Floats, of: Floats) -> bool:
    return bool(of.min() > 0 and abs(np.corrcoef(x, np.log(of))[0, 1]) > _EXACT)


def other_endpoints(design: Design) -> Iterator[list[str]]:
    """For a time to an event: each other time that often ends with it, and that one's status.

    Two endpoints of one person share their time whenever follow-up or one event ends both.
    """
    events = design.family.events(design.response)
    if events is None or design.family.is_sum_over_rows:
        return
    y, predictors = design.y, [design.columns[name] for name in design.plan.predictors]
    taken: set[str] = set()
    for time in predictors:
        is_tied = time.values == y
        if time.kind != "number" or is_tied.sum() < _FEWEST_TIES:
            continue
        by_chance = np.sum(np.roll(time.values, len(y) // 2 + 1) == y)
        is_common = is_tied.sum() >= _SHARE_OF_TIES * len(time.present)
        # A pile at the end of follow-up ties by chance too, so the other times must decide.
        is_varied = len(np.unique(y[is_tied])) >= _FEWEST_TIES
        if is_common and is_varied and is_tied.sum() - by_chance > _BEYOND_CHANCE * by_chance**0.5:
            fits = {x.name: _as_status(x, time, is_tied, events) for x in predictors}
            status = max(fits, key=lambda name: 0 if name in taken else fits[name])
            taken.add(status)
            yield [time.name, status] if fits[status] > _RELATED else [time.name]


def _as_status(column: Column, time: Column, is_tied: Mask, events: Mask) -> float:
    """How well a column suits as another endpoint's status, as a correlation.

    Where the times are tied it goes with the outcome's own events, or else it tells where they are.
    """
    is_known = ~(column.is_missing | time.is_missing)
    if len(np.unique(column.values[:_FIRST_LOOK])) > _MOST_STATES + 1:
        return 0.0
    pairs = [
        (column.values[rows] == level, truth[rows])
        for level in np.unique(column.present)[:_MOST_STATES]
        for rows, truth in ((is_known & is_tied, events), (is_known, is_tied))
    ]
    varying = (x for x in pairs if all(0 < part.sum() < len(part) for part in x))
    return max((abs(np.corrcoef(*pair)[0, 1]) for pair in varying), default=0.0)
