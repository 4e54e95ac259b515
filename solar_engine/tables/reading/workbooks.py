"""From a sheet of a workbook to a grid of cells."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import date, timedelta
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from solar_engine.errors import InputError
from solar_engine.messages import Remedy
from solar_engine.tables import remedies
from solar_engine.tables.limits import check_bytes, check_size
from solar_engine.tables.reading.grid import STORED, Grid, grid_of
from solar_engine.tables.reading.table import Log
from solar_engine.wording import counted, folded, named, quoted

FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>""")
ERROR_CELL = re.compile(rb"""\st=["']e["']""")
UNCALCULATED_CELL = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
# A sheet is unpacked as a full rectangle, so one far-away cell can cost gigabytes.
MOST_EMPTY_CELLS = 5_000_000
MOST_SHEETS_OFFERED = 4


def read_sheet(content: bytes, chosen: str | None, log: Log) -> tuple[Grid, str, tuple[str, ...]]:
    """The cells, the sheet's name, and the names of all sheets."""
    archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(b"PK") else None
    parts = _sheet_parts(archive) if archive else {}
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = tuple(sheet.name for sheet in sheets)
    visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    candidates = [_find_sheet(chosen, names)] if chosen is not None else visible or list(names)

    sizes, logs = {}, {name: Log() for name in candidates}
    for name in candidates:
        if archive:
            sizes[name] = _survey(archive.read(parts[name]), name, logs[name])
        else:  # the old format, whose sheets are small
            sheet = book.get_sheet_by_name(name)
            sizes[name] = (sheet.height * sheet.width, None)
    filled = [name for name in candidates if sizes[name][0]]
    if not filled:
        raise InputError(f"The {f'sheet {quoted(chosen)}' if chosen else 'workbook'} is empty.")
    # A cover sheet is tiny beside the data.
    largest = max(sizes[name][0] for name in filled)
    name = next(name for name in filled if sizes[name][0] >= largest / 5)
    if fault := sizes[name][1]:
        raise fault
    if others := [other for other in filled if other != name]:
        log.doubt(
            f"Read the sheet {quoted(name)}. There is also data in {named(others)}.",
            "Set the sheet if the table is there.",
            *map(_reading, [name, *others[:MOST_SHEETS_OFFERED]]),
        )
    log.notes += logs[name].notes
    rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    return grid_of([_as_text(cell) for cell in row] for row in rows), name, names


def _reading(sheet: str) -> Remedy:
    return Remedy(f"Use the sheet {remedies.briefly([sheet])}", reading={"sheet": sheet})


def _find_sheet(chosen: str, names: tuple[str, ...]) -> str:
    for name in (chosen, *names):
        if name in names and folded(name) == folded(chosen):
            return name
    raise InputError(f"The workbook has no sheet {quoted(chosen)}. It has {named(names)}.")


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Where in the archive each sheet is."""
    check_bytes(sum(part.file_size for part in archive.infolist()), "Unpacked, the workbook")
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError(
            "The file is a ZIP archive or a kind of workbook that Solar cannot read. "
            "Unpack it, or save it as .xlsx or CSV."
        )
    for part in archive.infolist():  # reading checks each part against its stated size
        with archive.open(part) as stream:
            while stream.read(2**20):
                pass

    def elements(part: str, tag: str) -> Iterator[dict[str, str]]:
        for element in ElementTree.fromstring(archive.read(part)).iterfind(f".//{{*}}{tag}"):
            yield {key.rpartition("}")[2]: value for key, value in element.attrib.items()}

    paths = {
        link["Id"]: "xl/" + link["Target"].removeprefix("/").removeprefix("xl/")
        for link in elements("xl/_rels/workbook.xml.rels", "Relationship")
    }
    return {sheet["name"]: paths[sheet["id"]] for sheet in elements("xl/workbook.xml", "sheet")}


def _survey(xml: bytes, name: str, log: Log) -> tuple[int, InputError | None]:
    """How many cells a sheet fills, and why it must not be unpacked, if so."""
    n_cells, n_rows, letters = 0, 0, set()
    for cell in FILLED_CELL.finditer(xml):
        n_cells += 1
        letters.add(cell[1])
        n_rows = max(n_rows, int(cell[2]))
    last = max((column.decode().upper() for column in letters), key=_position, default="")
    if n_errors := len(ERROR_CELL.findall(xml)):
        log.note(f"Read {counted(n_errors, 'cell')} with an error such as #N/A as missing.")
    if n_formulas := len(UNCALCULATED_CELL.findall(xml)):
        log.note(
            f"Read {counted(n_formulas, 'formula')} with no stored result as missing. If that is "
            "wrong, open the workbook in a spreadsheet program and save it."
        )
    if n_rows * _position(last) > MOST_EMPTY_CELLS + 20 * n_cells:
        return n_cells, InputError(
            f"The sheet {quoted(name)} reaches row {n_rows:,} and column {last} but is nearly "
            "empty, which is over the limit. Delete the stray cells far from the table."
        )
    check_size(n_rows, _position(last))
    return n_cells or xml.count(b"c>"), None  # cells need not state their place


def _position(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters)))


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
