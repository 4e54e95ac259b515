"""Start and stop rows, which cut one person's follow-up into several spells."""

from collections.abc import Iterable

import numpy as np

from solar_engine.columns import Column
from solar_engine.messages import Message
from solar_engine.wording import counted, quoted

_FEWEST_SPELLS, _MOST = 5, 0.8
_MANY_TIMES = 8


def start_columns(stop: Column, columns: Iterable[Column]) -> list[Column]:
    """The first column, if any, whose rows start before they stop, and where others stopped."""
    for column in columns:
        if column.kind == "number" and column is not stop and _n_continued(column, stop):
            return [column]
    return []


def _n_continued(start: Column, stop: Column) -> int:
    """How many rows go on from another row; or 0 if these are not starts and stops."""
    if np.any(start.values > stop.values) or np.mean(start.values < stop.values) < _MOST:
        return 0
    is_later = start.values > start.present.min()
    times, counts = np.unique(start.values[is_later], return_counts=True)
    ends = np.sort(stop.present)
    n_stops = np.searchsorted(ends, times, "right") - np.searchsorted(ends, times)
    n_next = int(np.sum(is_later[1:] & (start.values[1:] == stop.values[:-1])))
    # Whatever the rows' order, the starts are among the stops. A small count is so by chance.
    is_varied = len(times) >= _MANY_TIMES and np.median(times) > _MANY_TIMES * np.diff(times).min()
    n_matched = int(np.minimum(counts, n_stops).sum()) if is_varied else 0
    if n_next >= max(_FEWEST_SPELLS, _MOST * counts.sum() / 2) and n_next >= len(ends) / 10:
        return n_next
    return n_matched if n_matched >= max(_FEWEST_SPELLS, 0.95 * counts.sum()) else 0


def spell_warnings(stop: Column, columns: Iterable[Column]) -> list[Message]:
    return [
        Message.warning(
            "start-stop-rows",
            f"{quoted(start.name)} and {quoted(stop.name)} look like start and stop times, so the "
            "results are not to be trusted.",
            f"In {counted(_n_continued(start, stop), 'row')}, the time starts where another row's "
            "stops. Solar takes each row as a person who is followed from time 0, so whatever "
            "begins during follow-up seems to protect. Use a table with one row for each person, "
            "and only what was known at the start.",
            columns=[start.name, stop.name],
        )
        for start in start_columns(stop, columns)
    ]
