"""The report as a Word document."""

import io
from datetime import UTC, datetime
from typing import Any

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Emu, Mm, Pt, RGBColor

from solar_engine.analysis.record import AnalysisRecord
from solar_engine.reporting.blocks import APPENDIX, Heading, Text
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.documents.outline import title_of
from solar_engine.reporting.documents.pages import Picture, column_shares, printed, stays_with_next
from solar_engine.reporting.formats import printable
from solar_engine.reporting.static_figures.layout import png_bytes

_PAGE, _MARGIN, _WIDTH = (Mm(210), Mm(297)), Mm(21), Mm(168)  # the text also fits a Letter page
# Font size, and space before and after, in points. A role of `Text` has the style of its name.
_STYLES = {
    "Normal": (10.5, 0, 6),
    "Title": (20, 0, 4),
    "Heading 1": (14, 14, 4),
    "Heading 2": (12, 12, 4),
    "Caption": (10, 9, 3),
    "Answer": (11, 4, 3),
    "Warning": (10, 0, 6),
    "Note": (8.5, 2, 6),
    "Reference": (10, 0, 3),
    "Table Text": (9, 0.8, 0.8),
    "Table Level": (9, 0.8, 0.8),
    "Table Number": (9, 0.8, 0.8),
    "Table Foot": (8, 2, 0),
}


def word_bytes(record: AnalysisRecord) -> bytes:
    document, level = _blank(printable(title_of(record))), 1
    after_table = None
    for block in printed(record):
        match block:
            case Heading(text):
                heading = document.add_heading(printable(text), level)
                if block is APPENDIX:
                    heading.paragraph_format.page_break_before, level = True, 2
            case Text(text, role):
                style = "Normal" if role == "plain" else role.capitalize()
                paragraph = document.add_paragraph(printable(text), style)
                if after_table:
                    paragraph.paragraph_format.space_before = Pt(9)
            case DisplayTable():
                _add_table(document, block)
            case Picture():
                _add_picture(document, block)
        after_table = isinstance(block, DisplayTable)
    document.save(buffer := io.BytesIO())
    return buffer.getvalue()


def _blank(title: str) -> Document:
    """A new document with its page size, styles, page numbers and title, and no content."""
    document = docx.Document()
    about, section = document.core_properties, document.sections[0]
    about.title, about.author, about.comments = title[:255], "", ""
    about.created = about.modified = datetime.now(UTC)
    section.page_width, section.page_height = _PAGE
    section.left_margin = section.right_margin = section.top_margin = _MARGIN
    section.bottom_margin = _MARGIN
    _set_styles(document.styles)
    footer = section.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    section.footer.part.element.find(qn("w:p")).append(_element("fldSimple", instr="PAGE"))
    document.add_paragraph(title, "Title")
    return document


def _set_styles(styles: Any) -> None:
    """Define the report's paragraph styles, through which a user can restyle all of it in Word."""
    for name, (size, before, after) in _STYLES.items():
        if name not in styles:
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        font, spacing = styles[name].font, styles[name].paragraph_format
        font.name, font.size, font.color.rgb = "Calibri", Pt(size), RGBColor(0, 0, 0)
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1
    for name in ("Answer", "Caption"):
        styles[name].font.bold = styles[name].paragraph_format.keep_with_next = True
    styles["Warning"].font.italic = True
    styles["Table Level"].paragraph_format.left_indent = Mm(4)
    styles["Table Number"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    hanging = styles["Reference"].paragraph_format
    hanging.left_indent, hanging.first_line_indent = Mm(8), Mm(-8)


def _add_table(document: Document, display: DisplayTable) -> None:
    document.add_paragraph(printable(display.caption), "Caption")
    widths = [Emu(int(share * _WIDTH)) for share in column_shares(display)]
    table = document.add_table(0, len(widths))
    table.autofit = False
    for column, width in zip(table.columns, widths, strict=True):
        column.width = width
    # A style is found by its name only once, since each search is slow.
    text, level, number = (
        document.styles[f"Table {x}"].style_id for x in ("Text", "Level", "Number")
    )
    xml = document.element.body.findall(qn("w:tbl"))[-1]
    lines = [list(display.table.columns), *display.lines]
    for place, line in enumerate(lines, -1):
        row, is_last = table.add_row(), place == len(display.table) - 1
        row_xml, is_kept = xml[-1], stays_with_next(display, place)
        flags = ["cantSplit", "tblHeader"] if place < 0 else ["cantSplit"]
        row_xml.insert(0, _element("trPr", *map(_element, flags)))
        cells = zip(row.cells, list(row_xml.iter(qn("w:p"))), line, display.is_numeric, strict=True)
        for cell, paragraph_xml, words, is_numeric in cells:
            style = number if is_numeric else level if place in display.indented else text
            paragraph_xml.insert(0, _element("pPr", _element("pStyle", val=style)))
            paragraph = cell.paragraphs[0]
            paragraph.paragraph_format.keep_with_next = bool(display.foot) if is_last else is_kept
            paragraph.add_run(" ".join(printable(words).split())).bold = place < 0 or None
    _add_rules(xml.findall(qn("w:tr")))
    for note in display.foot:
        paragraph = document.add_paragraph(printable(note), "Table Foot")
        paragraph.paragraph_format.keep_with_next = note is not display.foot[-1]


def _add_rules(rows: list[Any]) -> None:
    """Draw a table's horizontal lines: above and below its heading, and below its last row."""
    for row, sides in ((rows[0], ("top", "bottom")), (rows[-1], ("bottom",))):
        for options in row.findall(f"{qn('w:tc')}/{qn('w:tcPr')}"):
            rules = (_element(side, val="single", sz="6", color="000000") for side in sides)
            options.append(_element("tcBorders", *rules))


def _add_picture(document: Document, picture: Picture) -> None:
    document.add_paragraph(caption := printable(picture.caption), "Caption")
    paragraph = document.add_paragraph()
    paragraph.paragraph_format.keep_with_next = bool(picture.key)
    paragraph.paragraph_format.space_after = Pt(0)
    paragraph.add_run().add_picture(io.BytesIO(png_bytes(picture.figure)), _WIDTH)
    *_, shape = document.element.body.iter(qn("wp:inline"))
    shape.find(qn("wp:docPr")).set("descr", caption)  # for a screen reader
    shape.attrib.update({"distL": "0", "distR": "0"})
    if picture.key:
        document.add_paragraph(printable(picture.key), "Note")


def _element(name: str, *children: Any, **attributes: str) -> Any:
    element = OxmlElement(f"w:{name}", {qn(f"w:{key}"): value for key, value in attributes.items()})
    element.extend(children)
    return element
