"""From a sheet of a workbook to a grid of cells."""

import io
import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from solar_engine.messages import refusal
from solar_engine.tables.limits import check_size
from solar_engine.tables.reading.choosing import doubt_the_choice, find_part, first_large
from solar_engine.tables.reading.grid import STORED, Grid, grid_of
from solar_engine.tables.reading.options import Options
from solar_engine.tables.reading.table import Log
from solar_engine.tables.reading.workbooks.merges import filled_down
from solar_engine.tables.reading.workbooks.surveying import Merge, Survey, surveyor
from solar_engine.wording import counted, quoted

# A sheet is unpacked as a full rectangle, so one far-away cell can cost gigabytes.
MOST_EMPTY_CELLS = 5_000_000
MOST_CONTENTS_CELLS, HEADER_ROWS = 20_000, 12

# Day 0 of a workbook's calendar, by the year that its first days fall in.
DAY_ZERO = {1900: datetime(1899, 12, 31), 1904: datetime(1904, 1, 1)}
ODS_DURATION = re.compile(r"(-?)PT(\d+)H(\d+)M([\d.]+)S")

Rows = Sequence[list[Any]]


def read_sheet(content: bytes, options: Options, log: Log) -> tuple[Grid, str, tuple[str, ...]]:
    """The cells of a workbook's chosen or likeliest sheet, its name, and all sheets' names."""
    survey, unpacked_at_once = surveyor(content)
    for name in unpacked_at_once:
        _check_extent(name, survey(name))
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = tuple(sheet.name for sheet in sheets)
    candidates = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    if (chosen := options.sheet) is not None:
        candidates = [find_part(chosen, names, "workbook", "sheet")]
    filled = {name: found for name in candidates or names if (found := survey(name)).n_cells}
    if not filled:
        raise refusal(
            f"The {f'sheet {quoted(chosen)}' if chosen else 'workbook'} is empty.",
            code="empty-file",
        )

    merges = {name: found.merges for name, found in filled.items()}

    def rows_of(name: str) -> Rows:
        _check_extent(name, filled[name])
        sheet = book.get_sheet_by_name(name)
        if ranges := sheet.merged_cell_ranges:
            merges[name] = [Merge(top, bottom, left) for (top, left), (bottom, _) in ranges]
        return sheet.to_python(skip_empty_area=False)

    sizes = {name: found.n_cells for name, found in filled.items()}
    rows = rows_of(name := first_large(sizes))
    if len(sizes) > 1 and sizes.pop(name) < MOST_CONTENTS_CELLS:
        other = first_large(sizes)
        may_be_data = names.index(other) > names.index(name) and not _is_sparse(filled[other])
        if may_be_data and _lists_the_names(rows, later := rows_of(other)):
            name, rows = other, later
    doubt_the_choice(name, filled, "sheet", log)
    _note_lost_cells(filled[name], log)
    _restore_durations(rows)
    grid = grid_of([_as_text(cell) for cell in row] for row in rows)
    return filled_down(grid, merges[name], options, log), name, names


def _lists_the_names(contents: Rows, data: Rows) -> bool:
    """Whether a column of one sheet holds most of a top row of the other, as a codebook does."""
    columns = [set(cells) for cells in zip(*contents, strict=True)]
    for row in islice(data, HEADER_ROWS):
        names = {cell for cell in row if isinstance(cell, str) and cell}
        if any(len(names & column) >= max(3, 0.6 * len(names)) for column in columns):
            return True
    return False


def _is_sparse(sheet: Survey) -> bool:
    return sheet.n_rows * sheet.n_columns > MOST_EMPTY_CELLS + 20 * sheet.n_cells


def _check_extent(name: str, sheet: Survey) -> None:
    if _is_sparse(sheet):
        raise refusal(
            f"The sheet {quoted(name)} reaches row {sheet.n_rows:,} and column "
            f"{_letters(sheet.n_columns)} but is nearly empty, which is over the limit. Delete the "
            "stray cells far from the table.",
            code="sparse-sheet",
        )
    check_size(sheet.n_rows, sheet.n_columns)


def _letters(column: int) -> str:
    return _letters((column - 1) // 26) + chr(65 + (column - 1) % 26) if column else ""


def _note_lost_cells(sheet: Survey, log: Log) -> None:
    if sheet.n_errors:
        log.note(
            "error-cells",
            f"Read {counted(sheet.n_errors, 'cell')} with an error such as #N/A as missing.",
        )
    if sheet.n_uncalculated:
        log.note(
            "uncalculated-formulas",
            f"Read {counted(sheet.n_uncalculated, 'formula')} with no stored result as missing. If "
            "that is wrong, open the workbook in a spreadsheet program and save it.",
        )


def _restore_durations(rows: Rows) -> None:
    """Turn clock times into durations in any column where one of them is a day or more.

    Such a time comes from the workbook as an early date, or as text.
    """
    for column in range(len(rows[0]) if rows else 0):
        cells = {row[column] for row in rows if type(row[column]) is not float}
        durations = {cell: found for cell in cells if (found := _duration(cell)) is not None}
        kinds = set(map(type, durations))
        has_dates = any(isinstance(cell, date) for cell in cells - durations.keys())
        if (str in kinds or kinds > {time}) and not has_dates:
            for row in rows:
                row[column] = durations.get(row[column], row[column])


def _duration(cell: object) -> timedelta | None:
    if isinstance(cell, time):
        return datetime.combine(date.min, cell) - datetime.min
    if isinstance(cell, date) and cell.year in DAY_ZERO:
        since = datetime.fromisoformat(cell.isoformat()) - DAY_ZERO[cell.year]
        # Excel counts a 29 February 1900.
        return since + timedelta(days=cell.year == 1900 and cell.month > 2)
    if isinstance(cell, str) and (parts := ODS_DURATION.fullmatch(cell)):
        length = timedelta(hours=int(parts[2]), minutes=int(parts[3]), seconds=float(parts[4]))
        return -length if parts[1] else length
    return cell if isinstance(cell, timedelta) else None


def _as_text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        return text + STORED if "." in text and "e" not in text else text
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, timedelta):
        return f"{_as_text(cell / timedelta(hours=1))} hours"
    return cell.isoformat() if isinstance(cell, date) else str(cell)
