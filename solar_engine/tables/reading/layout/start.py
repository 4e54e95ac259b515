"""The row at which a table starts: the chosen one, or the first of several guesses to fit."""

import numpy as np
import pyarrow.compute as pc

from solar_engine.messages import Remedy, refusal
from solar_engine.runtime.arrays import Indices
from solar_engine.tables.reading.grid import Grid
from solar_engine.tables.reading.layout.header import (
    NO_HEADER,
    Sample,
    as_header,
    find_header,
    is_comment,
)
from solar_engine.tables.reading.layout.preambles import (
    names_in_a_comment,
    preamble_length,
    series_descriptions,
)
from solar_engine.tables.reading.layout.remarks import next_table
from solar_engine.tables.reading.table import Log

_MOST_RECORDS, _FEWEST_ROWS = 2, 20


def table_start(
    grid: Grid, top: Sample, counts: Indices, header_row: int | None, log: Log
) -> tuple[int, list[str] | None]:
    """The first row of the table, and its names if it is a header."""
    if header_row is not None:
        first, has_header = _chosen_row(grid, header_row)
        return first, grid.row(first) if has_header else None
    n_passed = preamble_length(grid, counts)
    rest, guess = grid.from_row(n_passed), Log()
    sample = Sample.of(rest) if n_passed else top
    if descriptions := series_descriptions(sample):
        return n_passed + descriptions.start, rest.row(descriptions.start)
    first, has_header = find_header(rest, sample, guess)
    first += n_passed
    if has_header and (later := _table_after_a_record(grid, first, sample)):
        log.doubt(
            "short-table-above",
            f"Read the table that starts in row {grid.row_numbers[later]:,}, and not the short one "
            f"in row {grid.row_numbers[first]:,}.",
            "",
            as_header(grid, later),
            as_header(grid, first),
        )
        return later, grid.row(later)
    is_commented = has_header and is_comment(grid.row(first, 1)[0])
    if (is_commented or not has_header) and (found := names_in_a_comment(grid, first + has_header)):
        index, names = found
        grid.widths[index] = len(names)
        log.note(
            "names-in-comment",
            f"Took the names from the comment in row {grid.row_numbers[index]:,}.",
            "",
            NO_HEADER,
        )
        return index, names + [""] * (len(grid.columns) - len(names))
    if (
        is_commented
        and grid.is_aligned
        and grid.row(first, 1) == ["#"]
        and not _is_count(grid, first)
    ):
        first, has_header = first + 1, False
        log.doubt(
            "no-header",
            "The comment above the data does not have one name for each column, so the columns "
            "were numbered.",
            "",
            NO_HEADER,
        )
    log.notes += guess.notes
    return first, grid.row(first) if has_header else None


def _table_after_a_record(grid: Grid, first: int, sample: Sample) -> int | None:
    """The header row of a long table that follows a row or two about a site or device, if any."""
    rows = np.arange(len(grid))
    later = next_table(grid, sample, (rows > first) & (rows < first + _MOST_RECORDS + 4))
    if later is None or later > first + _MOST_RECORDS + 1 or len(grid) <= later + _FEWEST_ROWS:
        return None
    names = grid.row(later)
    return later if names != grid.row(first) and sample.is_labels(names) else None


def _is_count(grid: Grid, row: int) -> bool:
    """Whether a lone # may name a column of row numbers, rather than start a comment."""
    return row == 0 and grid.widths[0] == grid.widths[-1]


def _chosen_row(grid: Grid, header_row: int) -> tuple[int, bool]:
    if header_row == 0:
        commented = pc.starts_with(grid.columns[0], "# ").to_numpy()
        return int(commented.argmin()), False
    if header_row not in grid.row_numbers:
        raise refusal(
            f"Row {header_row:,} is blank or past the end, so it cannot be the header. "
            f"The file has cells from row {grid.row_numbers[0]:,} to {grid.row_numbers[-1]:,}.",
            Remedy("Detect the header row", reading={"header_row": None}),
            code="no-such-header-row",
        )
    return int(np.searchsorted(grid.row_numbers, header_row)), True
