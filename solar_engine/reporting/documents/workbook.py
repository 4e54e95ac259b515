"""The report's tables as an Excel workbook, at full precision."""

import io
import math
import re
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.rich_text import CellRichText
from openpyxl.styles import Font

from solar_engine.analysis.record import AnalysisRecord
from solar_engine.reporting.blocks import Text
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.documents.outline import outline, title_of
from solar_engine.reporting.formats import printable

# Excel reads _x0041_ as A, unless it is split between two runs of text. The escape that is meant
# for this, _x005F_, is one that openpyxl and so pandas would read back as typed.
_INSIDE_AN_ESCAPE = re.compile(r"(?<=_)(?=[xX][0-9A-Fa-f]{4}_)")


def workbook_bytes(record: AnalysisRecord) -> bytes:
    blocks, book = list(outline(record)), Workbook()
    sheets = {block.name: _rows(block) for block in blocks if isinstance(block, DisplayTable)}
    notes = [title_of(record), *(block.text for block in blocks if isinstance(block, Text))]
    notes += [f"{x.name}: {note}" for x in blocks if isinstance(x, DisplayTable) for note in x.foot]
    sheets["Notes"] = [[note] for note in notes]
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        for number, row in enumerate(rows, 1):
            for place, value in enumerate(row, 1):
                _write(sheet.cell(number, place), value)
        for cell, column in zip(sheet[1], zip(*rows, strict=True), strict=True):
            cell.font = Font(bold=True)
            longest = max(len(text) for text in column if isinstance(text, str))
            sheet.column_dimensions[cell.column_letter].width = min(max(longest + 3, 13), 80)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def _rows(shown: DisplayTable) -> list[list[Any]]:
    rows = [list(shown.table.columns), *shown.table.astype(object).to_numpy().tolist()]
    for place in shown.indented:
        rows[place + 1][0] = f"    {rows[place + 1][0]}"
    return rows


def _write(cell: Any, value: Any) -> None:
    if isinstance(value, float) and not math.isfinite(value):
        value = None if math.isnan(value) else str(value)
    if isinstance(value, str):
        runs = _INSIDE_AN_ESCAPE.split(printable(value))
        cell.value = CellRichText(runs) if len(runs) > 1 else runs[0]
        cell.data_type, cell.quotePrefix = "s", True  # text, even if it starts with =
    else:
        cell.value = value
