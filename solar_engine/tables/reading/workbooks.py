"""From a sheet of a workbook to a grid of cells."""

import io
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import islice

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from solar_engine.errors import InputError
from solar_engine.tables.limits import check_size
from solar_engine.tables.reading.choosing import doubt_the_choice, find_part, first_large
from solar_engine.tables.reading.grid import STORED, Grid, grid_of
from solar_engine.tables.reading.surveying import Survey, surveyor
from solar_engine.tables.reading.table import Log
from solar_engine.wording import counted, quoted

# A sheet is unpacked as a full rectangle, so one far-away cell can cost gigabytes.
MOST_EMPTY_CELLS = 5_000_000
MOST_CONTENTS_CELLS, HEADER_ROWS = 20_000, 12

Rows = Sequence[Sequence[object]]


def read_sheet(content: bytes, chosen: str | None, log: Log) -> tuple[Grid, str, tuple[str, ...]]:
    """The cells, the sheet's name, and the names of all sheets."""
    survey, unpacked_at_once = surveyor(content)
    for name in unpacked_at_once:
        _check_extent(name, survey(name))
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = tuple(sheet.name for sheet in sheets)
    candidates = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    if chosen is not None:
        candidates = [find_part(chosen, names, "workbook", "sheet")]
    filled = {name: found for name in candidates or names if (found := survey(name)).n_cells}
    if not filled:
        raise InputError(f"The {f'sheet {quoted(chosen)}' if chosen else 'workbook'} is empty.")

    def rows_of(name: str) -> Rows:
        _check_extent(name, filled[name])
        return book.get_sheet_by_name(name).to_python(skip_empty_area=False)

    sizes = {name: found.n_cells for name, found in filled.items()}
    rows = rows_of(name := first_large(sizes))
    if len(sizes) > 1 and sizes.pop(name) < MOST_CONTENTS_CELLS:
        other = first_large(sizes)
        if not _is_sparse(filled[other]) and _lists_the_names(rows, later := rows_of(other)):
            name, rows = other, later
    doubt_the_choice(name, filled, "sheet", log)
    _note_lost_cells(filled[name], log)
    return grid_of([_as_text(cell) for cell in row] for row in rows), name, names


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
        raise InputError(
            f"The sheet {quoted(name)} reaches row {sheet.n_rows:,} and column "
            f"{_letters(sheet.n_columns)} but is nearly empty, which is over the limit. Delete the "
            "stray cells far from the table."
        )
    check_size(sheet.n_rows, sheet.n_columns)


def _letters(column: int) -> str:
    return _letters((column - 1) // 26) + chr(65 + (column - 1) % 26) if column else ""


def _note_lost_cells(sheet: Survey, log: Log) -> None:
    if sheet.n_errors:
        log.note(f"Read {counted(sheet.n_errors, 'cell')} with an error such as #N/A as missing.")
    if sheet.n_uncalculated:
        log.note(
            f"Read {counted(sheet.n_uncalculated, 'formula')} with no stored result as missing. If "
            "that is wrong, open the workbook in a spreadsheet program and save it."
        )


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
