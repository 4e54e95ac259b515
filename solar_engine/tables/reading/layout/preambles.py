"""What official and scientific files put between their start and their data."""

import re

import numpy as np

from solar_engine.runtime.arrays import Indices
from solar_engine.tables.reading.cells.dates import date_parts
from solar_engine.tables.reading.grid import Grid, matching
from solar_engine.tables.reading.layout.header import (
    COMMENT,
    SAMPLE_ROWS,
    Sample,
    is_value,
    n_filled,
)

_KEPT_ABOVE = 30  # rows, among which the header may be
_FEWEST_DATES, _FEWEST_DESCRIPTIONS, _FEWEST_ROWS = 3, 3, 5
_NAMES_A_TIME = re.compile(r"(?i)[\w ]*(date|time|period|day|week|month|quarter|year)s?")
_DESCRIBES = re.compile(r"(?i)(units?|freq(uency)?|series|source|description|data type)\b")
_PROSE = {"by", "of", "the", "from", "on", "and", "for", "with", "is", "are"}
_BEFORE_NAMES = re.compile(r"(?i)^[#/!%\s]*((columns?|fields?|variables?|names|header)\s*[:=]\s*)?")


def preamble_length(grid: Grid, counts: Indices) -> int:
    """How many rows to pass over, so that the table starts within the sample of its layout."""
    if len(grid) <= _KEPT_ABOVE or (counts[0] == counts.max() and counts[0] == counts[_KEPT_ABOVE]):
        return 0
    counts = counts * ~matching(grid.columns[0], COMMENT.pattern)
    # A few full rows outweigh many thin ones, and any number that have one cell.
    has_table = np.count_nonzero(counts > 1) >= _FEWEST_ROWS
    usual = np.bincount(counts, counts**2 * (counts > has_table)).argmax()
    start = int(np.argmax(counts > usual / 2))
    return 0 if holds_data(grid, start) else max(start - _KEPT_ABOVE // 3, 0)


def holds_data(grid: Grid, end: int) -> bool:
    """Whether the rows above `end` are a table of numbers themselves."""
    rows = (list(filter(None, grid.row(index, 6))) for index in range(min(end, SAMPLE_ROWS)))
    is_data = [len(x) > 1 and not COMMENT.match(x[0]) and all(map(is_value, x[1:])) for x in rows]
    return sum(is_data) >= max(2 * _FEWEST_ROWS, 0.8 * len(is_data))


def series_descriptions(sample: Sample) -> range:
    """The rows such as “Units” and “Series ID” above where the first column turns to dates.

    The first of them has the names. If the last names the dates, it alone is the header.
    """
    if not any(date_parts(row[0]) for row in sample.rows[::-3][:5]):
        return range(0)
    is_dated = [date_parts(row[0]) is not None for row in sample.rows]
    start = is_dated.index(True) if sum(is_dated) >= _FEWEST_DATES else 0
    if not all(is_dated[start : start + _FEWEST_DATES]) or start < _FEWEST_DESCRIPTIONS:
        return range(0)
    rows = sample.rows[:start]
    named = [index for index, row in enumerate(rows) if _has_names(row, sample)]
    is_block = named and start - named[0] >= _FEWEST_DESCRIPTIONS and _is_wide(rows[-1], sample)
    if not is_block or not any(sample.value_columns) or sample.values(rows[-1]):
        return range(0)
    if _NAMES_A_TIME.fullmatch(rows[-1][0]):
        return range(start - 1, start)
    is_described = rows[-1][0] and any(_DESCRIBES.match(row[0]) for row in rows[named[0] + 1 :])
    return range(named[0], start) if is_described else range(0)


def _is_wide(row: tuple[str, ...], sample: Sample) -> bool:
    return n_filled(row[1:]) >= max(sample.usual_count - 1, 1) * 0.8


def _has_names(row: tuple[str, ...], sample: Sample) -> bool:
    names = list(filter(None, row[1:]))
    is_distinct = len(set(names)) > len(names) / 2
    return _is_wide(row, sample) and is_distinct and not any(map(is_value, names))


def names_in_a_comment(grid: Grid, first: int) -> tuple[int, list[str]] | None:
    """The nearest comment above the data that has a name for each column, and those names."""
    width = int(grid.widths[first])
    for index in range(first - 1, max(first - _KEPT_ABOVE, 0) - 1, -1):
        cells = list(filter(None, grid.row(index)))
        if not COMMENT.match(cells[0]) and not cells[0].startswith("%"):
            continue
        text = _BEFORE_NAMES.sub("", "\t".join(cells))
        for names in (re.split(r" *[\t,;|]+ *", text), text.split()):
            is_prose = text.endswith((".", ":")) or not all(re.search(r"[^\W\d]", x) for x in names)
            if len(set(names) - _PROSE) == len(names) == width > 1 and not is_prose:
                return index, names
    return None
