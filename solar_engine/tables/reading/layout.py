"""The table inside a grid, without the titles, notes and empty space around it."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow.compute as pc

from solar_engine.errors import InputError
from solar_engine.messages import Remedy, refusal
from solar_engine.tables.reading.grid import Grid, Indices, Mask, is_filled
from solar_engine.tables.reading.header import (
    ROW_NAME,
    SAMPLE_COLUMNS,
    Sample,
    as_header,
    find_header,
    is_second_header,
    is_value,
    joined,
    tidy_names,
)
from solar_engine.tables.reading.remarks import (
    MOST_ODD_ROWS,
    comments,
    footnotes,
    next_table,
    repeated_headers,
)
from solar_engine.tables.reading.table import Log
from solar_engine.wording import counted, quoted


@dataclass(frozen=True)
class Layout:
    names: list[str]
    body: Grid
    header_row: int


def find_table(grid: Grid, header_row: int | None, log: Log) -> Layout:
    counts, used = np.zeros(len(grid), np.int64), []
    for cells in grid.columns:
        filled = is_filled(cells)
        counts += filled
        used.append(bool(filled.any()))
    if not counts.any():
        raise InputError("The file is empty: none of its cells holds anything.")
    margin = used.index(True)
    grid = replace(grid, columns=grid.columns[margin:], widths=grid.widths - margin)
    if not counts.all():
        grid, counts = grid.where(counts > 0), counts[counts > 0]

    first, has_header = _first_row(grid, header_row, log)
    sample = Sample.of(grid.where(np.arange(len(grid)) >= first) if first else grid)
    keep = np.arange(len(grid)) >= first + has_header
    header = [""] * len(grid.columns)
    if first:
        _note_rows(grid, np.arange(first), "above the table", log)
    if has_header:
        header = grid.row(first)
        _drop(grid, keep, repeated_headers(grid, header), "repeating the header", log)
        header = _whole_header(grid, first, sample, keep, log)
    _drop(grid, keep, comments(grid, counts, keep), "of comments", log)
    if (start := next_table(grid, sample, keep)) is not None:
        keep[start:] = False
        log.doubt(
            f"Another table seems to start in row {grid.row_numbers[start]:,} "
            f"({quoted(grid.text_of(start), 40)}), and was left out.",
            "Set the header row to read it, or delete that row if the table goes on.",
            as_header(grid, start),
        )
    _drop(grid, keep, footnotes(grid, sample, counts, keep), "below the table", log)
    if not keep.any():
        raise InputError("The table is empty: it has a header but no rows of data.")
    span = grid.row_numbers[first : np.flatnonzero(keep)[-1] + 1]
    if n_blank := int(span[-1] - span[0] + 1 - len(span)):
        log.note(f"Skipped {counted(n_blank, 'blank row')}.")

    body = grid.where(keep)
    if has_header:
        header = _fitted(header, int(grid.widths[first]), body, sample, log)
    else:
        _check_widths(body, int(np.median(body.widths)), 0, sample, log)
    positions = _useful_columns(header, body, margin, log)
    names = tidy_names([header[j] for j in positions], [j + margin for j in positions], log)
    body = replace(body, columns=[body.columns[j] for j in positions])
    return Layout(names, body, int(grid.row_numbers[first]) if has_header else 0)


def _first_row(grid: Grid, header_row: int | None, log: Log) -> tuple[int, bool]:
    if header_row is None:
        return find_header(grid, Sample.of(grid), log)
    if header_row == 0:
        commented = pc.starts_with(grid.columns[0], "# ").to_numpy()
        return int(commented.argmin()), False
    if header_row not in grid.row_numbers:
        raise refusal(
            f"Row {header_row:,} is blank or past the end, so it cannot be the header. "
            f"The file has cells from row {grid.row_numbers[0]:,} to {grid.row_numbers[-1]:,}.",
            Remedy("Detect the header row", reading={"header_row": None}),
        )
    return int(np.searchsorted(grid.row_numbers, header_row)), True


def _whole_header(grid: Grid, first: int, sample: Sample, keep: Mask, log: Log) -> list[str]:
    """The names, completed from a row of groups above or from further header rows below."""
    header = given = grid.row(first)
    if re.match(r"#($| \S)", header[0]) and not grid.is_aligned and first == 0:
        is_count = re.match(r"#($| of )", header[0])
        header = given = header if is_count else [header[0][2:], *header[1:]]
    if header[0] == "#" and grid.is_aligned and grid.widths[first] > grid.widths[-1]:
        header = given = [*header[1:], ""]
        grid.widths[first] -= 1
    if first and grid.row_numbers[first - 1] == grid.row_numbers[first] - 1:
        above = grid.row(first - 1)
        if any(above[1:]) and grid.widths[first - 1] >= grid.widths[first]:
            header = joined(above, header, prefer_upper=False)
    for offset in (1, 2, 3):
        if not is_second_header(sample, offset):
            break
        if offset == 1 and not all(given[1:]):
            header = joined(header, grid.row(first + 1), prefer_upper=True)
        _drop(grid, keep, np.array([first + offset]), "of units or labels under the header", log)
    if header != given:
        log.note("Completed the column names from a second header row.")
    return header


def _drop(grid: Grid, keep: Mask, rows: Indices, what: str, log: Log) -> None:
    if len(rows := rows[keep[rows]]):
        keep[rows] = False
        _note_rows(grid, rows, what, log)


def _note_rows(grid: Grid, rows: Indices, what: str, log: Log) -> None:
    log.note(
        f"Left out {counted(len(rows), 'row')} {what} ({grid.row_list(rows)}): "
        f"{quoted(grid.text_of(rows[0]))}."
    )


def _fitted(header: list[str], n_names: int, body: Grid, sample: Sample, log: Log) -> list[str]:
    """The header set over the right columns, after a check that the rows fit it."""
    width = int(np.median(body.widths))
    labels = body.columns[0]
    if width == n_names + 1 and is_filled(body.columns[n_names]).mean() > 0.5:
        if len(labels.unique()) == len(labels):  # R writes no name over its row names
            log.note(f"The header is one name short, so the first column is {quoted(ROW_NAME)}.")
            header, n_names = [ROW_NAME, *header[:-1]], width
    elif not header[0] and any(header) and len(labels.unique()) == len(labels):
        numbers = labels.slice(0, 20).to_pylist()
        if not any(is_value(cell) and not cell.isdigit() for cell in numbers):
            log.note(f"The first column has no name, and was called {quoted(ROW_NAME)}.")
            header = [ROW_NAME, *header[1:]]
    n_named = max((j + 1 for j, name in enumerate(header) if name), default=0)
    _check_widths(body, n_names, n_named, sample, log)
    return header


def _check_widths(body: Grid, width: int, n_named: int, sample: Sample, log: Log) -> None:
    """A row with a cell too many or too few may have its values under the wrong names."""
    usual = int(np.median(body.widths))
    too_long = np.zeros(len(body), bool)
    for position in range(n_named or width, len(body.columns)):
        longer = body.widths > (max(width, usual) if position < width else width)
        too_long |= longer & is_filled(body.columns[position])
    short = body.widths < (n_named or width)
    wrong = too_long | (short & body.is_aligned)
    for index in np.flatnonzero(short)[:MOST_ODD_ROWS]:
        cells = body.row(index, SAMPLE_COLUMNS)
        wrong[index] |= bool(sample.words(cells)) and any(map(is_value, cells))
    if wrong.any():
        row = int(wrong.argmax())
        raise InputError(
            f"Row {body.row_numbers[row]:,} has {counted(int(body.widths[row]), 'cell')} where "
            f"{width:,} are expected: {quoted(body.text_of(row))}. Put quotation marks around "
            "values that hold the separator, mark empty cells, or set the separator or header row."
        )
    if short.any():
        log.doubt(
            f"There are fewer cells than names in {body.row_list(np.flatnonzero(short))}. The "
            "last columns were taken as missing there. Correct the file if a cell was lost earlier "
            "in the row."
        )


def _useful_columns(header: list[str], body: Grid, margin: int, log: Log) -> list[int]:
    """All but the unnamed columns that are empty, or hold a few remarks beside the table."""
    last_named = max((j for j, name in enumerate(header) if name), default=len(header))
    useful, n_empty = [], margin
    for position, (name, cells) in enumerate(zip(header, body.columns, strict=True)):
        filled = None if name else is_filled(cells)
        if filled is not None and not filled.any():
            n_empty += position < body.widths.max()
        elif (
            filled is not None and position > last_named and filled.sum() <= max(1, len(body) / 10)
        ):
            row = int(filled.argmax())
            log.note(
                f"Left out column {position + margin + 1:,}, which has no name and only "
                f"{counted(int(filled.sum()), 'filled cell')}, such as {quoted(cells[row])} in "
                f"row {body.row_numbers[row]:,}."
            )
        else:
            useful.append(position)
    if n_empty:
        log.note(f"Left out {counted(n_empty, 'empty column')} with no name.")
    return useful
