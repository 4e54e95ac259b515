"""The table inside a grid, without the titles, notes and empty space around it."""

import re
from dataclasses import dataclass, replace

import numpy as np

from solar_engine.messages import refusal
from solar_engine.runtime.arrays import Indices
from solar_engine.tables.reading.cells.missing import is_missing
from solar_engine.tables.reading.grid import Grid, is_filled, matching
from solar_engine.tables.reading.layout.header import (
    ROW_NAME,
    Sample,
    as_header,
    is_comment,
    is_value,
    n_filled,
    tidy_names,
)
from solar_engine.tables.reading.layout.malformed import with_sound_rows
from solar_engine.tables.reading.layout.preambles import holds_data, series_descriptions
from solar_engine.tables.reading.layout.remarks import (
    MOST_ODD_ROWS,
    comments,
    dividers,
    footnotes,
    next_table,
    repeated_headers,
)
from solar_engine.tables.reading.layout.rows import RowFilter, putting_back
from solar_engine.tables.reading.layout.second_header import is_second_header, joined
from solar_engine.tables.reading.layout.start import table_start
from solar_engine.tables.reading.options import Options
from solar_engine.tables.reading.table import Log
from solar_engine.wording import counted, quoted

DATE = "date"
PADDING = r"^[\s;,|\"'\x00\x1a]*$"


@dataclass(frozen=True)
class Layout:
    """A table's column names, its rows of data, and the row of its header (0 for none)."""

    names: list[str]
    body: Grid
    header_row: int


def find_table(grid: Grid, options: Options, log: Log) -> Layout:
    counts, used = np.zeros(len(grid), np.int64), []
    for cells in grid.columns:
        filled = is_filled(cells)
        counts += filled
        used.append(bool(filled.any()))
    if not counts.any():
        raise refusal("The file is empty: none of its cells holds anything.", code="empty-file")
    margin = used.index(True)
    grid = replace(grid, columns=grid.columns[margin:], widths=grid.widths - margin)
    if not counts.all():
        grid, counts = grid.where(counts > 0), counts[counts > 0]

    top = Sample.of(grid)
    first, header = table_start(grid, top, counts, options.header_row, log)
    has_header = header is not None
    sample = Sample.of(grid.from_row(first)) if first else top
    keep = np.arange(len(grid)) >= first + has_header
    row_filter = RowFilter(grid, keep, options.keep_rows or (), log)
    if first:
        row_filter.note("left-out-preamble", np.arange(first), "above the table")
    if options.header_row is None and holds_data(grid, first):
        ways = as_header(grid, int(np.argmax(counts > 1))), as_header(grid, first)
        log.doubt("table-above", "The rows above the table look like another table.", "", *ways)
    if options.skip_rows:
        skipped = np.flatnonzero(np.isin(grid.row_numbers, list(options.skip_rows)))
        row_filter.drop("left-out-rows-as-asked", skipped, "as asked")
    if header is not None:
        _join_stacked(row_filter, counts, header)
        header = _whole_header(row_filter, first, header, sample)
    row_filter.drop("left-out-comments", comments(grid, counts, keep), "of comments")
    start = next_table(grid, sample, keep)
    if start is not None and grid.row_numbers[start] not in row_filter.put_back:
        keep[start:] = False
        log.doubt(
            "table-below",
            f"Another table seems to start in row {grid.row_numbers[start]:,} "
            f"({quoted(grid.text_of(start), 40)}), and was left out.",
            "Set the header row to read it.",
            as_header(grid, start),
            *putting_back(grid, np.array([start]), "Read on from {}"),
        )
    row_filter.drop("left-out-footnotes", footnotes(grid, sample, counts, keep), "below the table")
    row_filter.drop(
        "left-out-dividers", dividers(grid, sample, counts), "between parts of the table"
    )
    if not keep.any():
        raise refusal("The table is empty: it has a header but no rows of data.", code="no-rows")
    span = grid.row_numbers[first : np.flatnonzero(keep)[-1] + 1]
    if n_blank := int(span[-1] - span[0] + 1 - len(span)):
        log.note("blank-rows", f"Skipped {counted(n_blank, 'blank row')}.")

    body = grid.where(keep)
    if header is None:
        header, width = [""] * len(grid.columns), int(np.median(body.widths))
    else:
        header, width = _aligned_header(header, int(grid.widths[first]), body, log)
    n_named = max((j + 1 for j, name in enumerate(header) if name), default=0)
    body = with_sound_rows(body, width, n_named, sample, row_filter.put_back, log)
    positions = _useful_columns(header, body, margin, log)
    names = tidy_names([header[j] for j in positions], [j + margin for j in positions], log)
    body = replace(body, columns=[body.columns[j] for j in positions])
    return Layout(names, body, int(grid.row_numbers[first]) if has_header else 0)


def _join_stacked(row_filter: RowFilter, counts: Indices, header: list[str]) -> None:
    """Join tables that have the same header, by leaving out its repeats and their titles."""
    rows = repeated_headers(row_filter.grid, header)
    rows = rows[row_filter.keep[rows]]
    row_filter.drop("left-out-repeated-headers", rows, "repeating the header", may_be_data=False)
    titles = []
    for row in rows[:MOST_ODD_ROWS] if n_filled(header) > 2 else ():
        while row_filter.keep[row := row - 1] and counts[row] == 1:
            titles.append(row)
    row_filter.drop(
        "left-out-titles",
        np.sort(np.array(titles, np.int64)),
        "with the title of a table that was joined on",
    )


def _whole_header(
    row_filter: RowFilter, first: int, header: list[str], sample: Sample
) -> list[str]:
    """The names, completed from a row of groups above or from further header rows below."""
    grid, log, given = row_filter.grid, row_filter.log, header
    if len(descriptions := series_descriptions(sample)) > 1 and descriptions.start == 0:
        row_filter.drop(
            "left-out-series-descriptions",
            first + np.array(descriptions[1:]),
            "that describe the series",
        )
        log.note("named-date-column", f"Called the first column {quoted(DATE)}.", columns=[DATE])
        return [DATE, *header[1:]]
    if re.match(r"#($| \S)", header[0]) and not grid.is_aligned and first == 0:
        is_count = re.match(r"#($| of )", header[0])
        header = given = header if is_count else [header[0][2:], *header[1:]]
    if header[0] == "#" and grid.is_aligned and grid.widths[first] > grid.widths[-1]:
        header = given = [*header[1:], ""]
        grid.widths[first] -= 1
    for index in range(first - 1, -1, -1):
        if not _holds_groups(grid, index, first) or (index < first - 1 and not _repeats(header)):
            break
        header = joined(grid.row(index), header, prefer_upper=False)
    for offset in (1, 2, 3):
        if not (verdict := is_second_header(sample, offset)):
            if verdict is None:
                row_filter.doubt(
                    "possible-unit-row",
                    np.array([first + offset]),
                    "which may hold units or labels, not data",
                )
            break
        if _repeats(header) or (offset == 1 and len(set(given[1:]) - {""}) < len(given) - 1):
            header = joined(header, grid.row(first + offset), prefer_upper=True)
        row_filter.drop(
            "left-out-unit-row", np.array([first + offset]), "of units or labels under the header"
        )
    if header != given:
        log.note("second-header", "Completed the column names from a second header row.")
    return header


def _holds_groups(grid: Grid, index: int, first: int) -> bool:
    """Whether a row adjoins the header from above and spans it, as names of groups do."""
    row, spare = grid.row(index), grid.widths[index] - grid.widths[first]
    adjoins = grid.row_numbers[first] - grid.row_numbers[index] == first - index
    spans = spare == 0 if grid.is_aligned else spare >= 0
    return bool(adjoins and spans and any(row[1:]) and not is_comment(row[0]))


def _repeats(header: list[str]) -> bool:
    names = list(filter(None, header))
    return len(set(names)) < len(names)


def _aligned_header(header: list[str], n_names: int, body: Grid, log: Log) -> tuple[list[str], int]:
    """Set the header over the right columns, and give how many cells a row should have."""
    width = int(np.median(body.widths))
    labels = body.columns[0]
    if width == n_names + 1 and is_filled(body.columns[n_names]).mean() > 0.5:
        if len(labels.unique()) == len(labels):  # R writes no name over its row names
            log.note(
                "row-names",
                f"The header is one name short, so the first column is {quoted(ROW_NAME)}.",
                columns=[ROW_NAME],
            )
            header, n_names = [ROW_NAME, *header[:-1]], width
    elif not header[0] and any(header) and len(labels.unique()) == len(labels):
        numbers = labels.slice(0, 20).to_pylist()
        if not any(is_value(cell) and not cell.isdigit() for cell in numbers):
            log.note(
                "row-names",
                f"The first column has no name, and was called {quoted(ROW_NAME)}.",
                columns=[ROW_NAME],
            )
            header = [ROW_NAME, *header[1:]]
    return header, n_names


def _useful_columns(header: list[str], body: Grid, margin: int, log: Log) -> list[int]:
    """The positions of all columns but unnamed ones that are empty or hold a few remarks."""
    last_named = max((j for j, name in enumerate(header) if name), default=len(header))
    useful, n_empty = [], margin
    for position, (name, cells) in enumerate(zip(header, body.columns, strict=True)):
        filled = None if name else ~(is_missing(cells) | matching(cells, PADDING))
        if filled is not None and not filled.any():
            n_empty += position < body.widths.max()
        elif (
            filled is not None and position > last_named and filled.sum() <= max(1, len(body) / 10)
        ):
            row = int(filled.argmax())
            log.note(
                "left-out-margin-column",
                f"Left out column {position + margin + 1:,}, which has no name and only "
                f"{counted(int(filled.sum()), 'filled cell')}, such as {quoted(cells[row])} in "
                f"row {body.row_numbers[row]:,}.",
            )
        else:
            useful.append(position)
    if n_empty:
        log.note(
            "left-out-empty-columns", f"Left out {counted(n_empty, 'empty column')} with no name."
        )
    return useful
