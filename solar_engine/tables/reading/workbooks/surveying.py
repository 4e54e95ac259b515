"""What each sheet holds, found without unpacking it as a rectangle of cells."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple
from xml.etree import ElementTree

import xlrd

from solar_engine.messages import refusal
from solar_engine.tables.limits import check_bytes
from solar_engine.tables.reading.formats import PROTECTED

FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>""")
ERROR_CELL = re.compile(rb"""\st=["']e["']""")
UNCALCULATED_CELL = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")


class Merge(NamedTuple):
    """The first and last row of a merged cell, and its first column, counted from 0."""

    top: int
    bottom: int
    column: int


class Survey(NamedTuple):
    """How many cells a sheet holds, and how far they reach."""

    n_cells: int  # that are filled
    n_rows: int  # up to the last of those
    n_columns: int
    n_errors: int
    n_uncalculated: int = 0  # formulas
    merges: Sequence[Merge] = ()  # of an .ods sheet, which calamine does not report


def surveyor(content: bytes) -> tuple[Callable[[str], Survey], list[str]]:
    """A function that surveys a sheet by name, and the sheets that opening the workbook unpacks."""
    if _is_encrypted(content):
        raise refusal(f"The workbook is {PROTECTED}, then try again.", code="password-protected")
    if not content.startswith(b"PK"):
        book = xlrd.open_workbook(
            file_contents=content, logfile=io.StringIO(), on_demand=True, ragged_rows=True
        )
        surveys = {name: _survey_xls(book.sheet_by_name(name)) for name in book.sheet_names()}
        return surveys.__getitem__, list(surveys)
    archive = zipfile.ZipFile(io.BytesIO(content))
    check_bytes(sum(part.file_size for part in archive.infolist()), "Unpacked, the workbook")
    if {"xl/workbook.xml", "content.xml"}.isdisjoint(archive.namelist()):
        raise refusal(
            "The file is a kind of document that Solar cannot read. Save it as .xlsx or CSV.",
            code="unsupported-format",
        )
    for part in archive.infolist():  # reading checks each part against its stated size
        with archive.open(part) as stream:
            while stream.read(2**20):
                pass
    if "content.xml" in archive.namelist():
        surveys = dict(_survey_ods(archive))
        return surveys.__getitem__, list(surveys)
    parts = _sheet_parts(archive)
    return lambda name: _survey_xlsx(archive.read(parts[name])), []


def _is_encrypted(content: bytes) -> bool:
    if not content.startswith(b"PK"):  # an encrypted .xlsx is wrapped in the older container
        return "EncryptedPackage".encode("utf-16-le") in content
    manifest = zipfile.Path(io.BytesIO(content), "META-INF/manifest.xml")
    if not manifest.exists():
        return False
    with manifest.open("rb") as stream:
        return b":encryption-data" in stream.read(2**20)


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Where in the archive each sheet is."""

    def elements(part: str, tag: str) -> Iterator[dict[str, str]]:
        for element in ElementTree.fromstring(archive.read(part)).iterfind(f".//{{*}}{tag}"):
            yield {key.rpartition("}")[2]: value for key, value in element.attrib.items()}

    paths = {
        link["Id"]: "xl/" + link["Target"].removeprefix("/").removeprefix("xl/")
        for link in elements("xl/_rels/workbook.xml.rels", "Relationship")
    }
    return {sheet["name"]: paths[sheet["id"]] for sheet in elements("xl/workbook.xml", "sheet")}


def _survey_xlsx(xml: bytes) -> Survey:
    n_cells, n_rows, letters = 0, 0, set()
    for cell in FILLED_CELL.finditer(xml):
        n_cells += 1
        letters.add(cell[1])
        n_rows = max(n_rows, int(cell[2]))
    return Survey(
        n_cells or xml.count(b"c>"),  # cells need not state their place
        n_rows,
        max((_position(column.decode().upper()) for column in letters), default=0),
        len(ERROR_CELL.findall(xml)),
        len(UNCALCULATED_CELL.findall(xml)),
    )


def _position(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def _survey_xls(sheet: xlrd.sheet.Sheet) -> Survey:
    rows = [sheet.row_types(row) for row in range(sheet.nrows)]
    n_cells = sum(len(kinds) - kinds.count(xlrd.XL_CELL_EMPTY) for kinds in rows)
    n_errors = sum(kinds.count(xlrd.XL_CELL_ERROR) for kinds in rows)
    return Survey(n_cells, sheet.nrows, sheet.ncols, n_errors)


def _survey_ods(archive: zipfile.ZipFile) -> Iterator[tuple[str, Survey]]:
    """Survey each sheet of an .ods file, where one element may stand for a million cells."""
    sheet, row, n_rows, n_columns = Survey(0, 0, 0, 0), Survey(0, 0, 0, 0), 0, 0
    merges: list[Merge] = []
    for _, element in ElementTree.iterparse(archive.open("content.xml")):
        tag = element.tag.rpartition("}")[2]
        if tag not in ("table-cell", "covered-table-cell", "table-row", "table"):
            continue
        stated = {key.rpartition("}")[2]: value for key, value in element.attrib.items()}
        if tag == "table":
            yield stated.get("name", ""), sheet._replace(merges=merges)
            sheet, n_rows, merges = Survey(0, 0, 0, 0), 0, []
        elif tag == "table-row":
            n_rows += (count := int(stated.get("number-rows-repeated", 1)))
            if row.n_cells:
                n_cells, widest = count * row.n_cells, max(sheet.n_columns, row.n_columns)
                n_errors = count * row.n_errors
                sheet = Survey(sheet.n_cells + n_cells, n_rows, widest, sheet.n_errors + n_errors)
            row, n_columns = Survey(0, 0, 0, 0), 0
        else:
            if (height := int(stated.get("number-rows-spanned", 1))) > 1:
                merges.append(Merge(n_rows, n_rows + height - 1, n_columns))
            n_columns += (count := int(stated.get("number-columns-repeated", 1)))
            if len(element) or "value-type" in stated:
                n_errors = count * ("error" in element.attrib.values())
                row = Survey(row.n_cells + count, 1, n_columns, row.n_errors + n_errors)
        element.clear()
