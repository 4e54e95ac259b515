"""The outline as it goes on paper: numbered, cut to the page, and with its blanks explained."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count
from math import ceil

import numpy as np
import plotly.graph_objects as go

from solar_engine.analysis.record import AnalysisRecord
from solar_engine.reporting.blocks import APPENDIX, Figures, Heading, Text
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.documents.outline import outline
from solar_engine.reporting.figures.style import unmarked
from solar_engine.reporting.formats import DASH

WIDTH = 680  # pixels of a figure, which fill the text of an A4 or Letter page
_LETTERS = 104  # across the page, in a table's type
_PADDING, _LEAST_TEXT, _LONGEST_HEADING_WORD = 2.5, 18, 12
_MOST_ROWS, _UNBROKEN_ROWS = 25, 36


@dataclass(frozen=True)
class Picture:
    figure: go.Figure
    caption: str
    key: str


Printed = Heading | Text | DisplayTable | Picture


def printed(
    record: AnalysisRecord, *, with_all_figures: bool = True, is_whole: bool = False
) -> Iterator[Printed]:
    """Unless `is_whole`, an appendix's long table gives only its first rows."""
    prefix, tables, figures = "", count(1), count(1)
    for block in outline(record):
        if isinstance(block, Figures):
            drawn = block.draw() if with_all_figures or not prefix else []
            for figure in drawn:
                title = unmarked(figure.layout.title.text or figure.layout.meta)
                key = block.key if figure is drawn[-1] else ""
                yield Picture(_untitled(figure), f"Figure {prefix}{next(figures)}. {title}", key)
        elif isinstance(block, DisplayTable):
            if len(block.table):
                sheet = block if is_whole or block.is_journal else _shortened(block)
                yield from _pieces(_tidied(sheet), f"Table {prefix}{next(tables)}")
        else:
            if block is APPENDIX:
                prefix, tables, figures = "A", count(1), count(1)
            yield block


def column_shares(sheet: DisplayTable) -> list[float]:
    """Of the page's width. Numbers get all that they need, and text shares the rest and wraps."""
    least, wanted = _widths(sheet)
    spare, lacking = _LETTERS - least.sum(), wanted - least
    widths = least + lacking * np.clip(spare / max(lacking.sum(), 1), 0, 1)
    if sheet.foot or widths.sum() > 0.7 * _LETTERS:  # a foot runs across the page
        return (widths / widths.sum()).tolist()
    return (widths / _LETTERS).tolist()


def stays_with_next(sheet: DisplayTable, row: int) -> bool:
    """A journal table that fits a page is not broken, and no other leaves a row or two alone."""
    n_rows = len(sheet.table)
    return (sheet.is_journal and n_rows <= _UNBROKEN_ROWS) or not 2 <= row < n_rows - 3


def _widths(sheet: DisplayTable) -> tuple[np.ndarray, np.ndarray]:
    """In letters: the least that each column can do with, and what would keep it from wrapping."""
    cells, least, wanted = sheet.cells, [], []
    for name, is_numeric in zip(cells, sheet.is_numeric, strict=True):
        longest = max(map(_length, cells[name])) + 2 * bool(sheet.indented and not is_numeric)
        word = min(max(map(_length, name.split()), default=0) + 1, _LONGEST_HEADING_WORD)
        least.append(max(longest if is_numeric else min(longest, _LEAST_TEXT), word))
        wanted.append(max(longest, _length(name) + 1, least[-1]))
    return np.add(least, _PADDING), np.add(wanted, _PADDING)


def _length(text: str) -> int:
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in text)


def _pieces(sheet: DisplayTable, number: str) -> Iterator[DisplayTable]:
    """Each has the first column, and as many of the others as fit."""
    first, *others = sheet.table.columns
    least, size = _widths(sheet)[0], max(len(others), 1)
    if least.sum() > _LETTERS and not sheet.is_journal:
        size = max(int((_LETTERS - least[0]) // least[1:].max()), 2) // 2 * 2  # t stays with its p
        size = 2 * ceil(len(others) / ceil(len(others) / size) / 2)
    groups = [[first, *others[start : start + size]] for start in range(0, len(others) or 1, size)]
    for group in groups:
        table = sheet.table[group]
        caption = (
            f"{number}{'' if group is groups[0] else ', continued'}. {sheet.caption or sheet.name}"
        )
        notes = [f"{name}: {sheet.help[name]}" for name in group if name in sheet.help]
        if table.isna().any(axis=None) and sheet.blank_means:
            notes.append(f"A dash: {sheet.blank_means}.")
        foot = [*sheet.foot, *([" ".join(notes)] if notes else [])]
        yield replace(sheet, table=table, caption=caption, foot=foot, blank=sheet.blank or DASH)


def _tidied(sheet: DisplayTable) -> DisplayTable:
    """Without columns of text that have none, and with true minus signs."""
    is_empty = (sheet.table == "").all()
    table = sheet.table.drop(columns=[*sheet.unprinted, *is_empty.index[is_empty]])
    signed = {
        name: lambda value, show=show: re.sub(r"(?<!\d)-", "\N{MINUS SIGN}", show(value))
        for name, show in sheet.formatters.items()
        if sheet.table[name].dtype.kind in "if"
    }
    return replace(sheet, table=table, formats={**sheet.formats, **signed})


def _shortened(sheet: DisplayTable) -> DisplayTable:
    if len(sheet.table) <= _MOST_ROWS:
        return sheet
    note = f"The first {_MOST_ROWS} of {len(sheet.table):,} rows. The Excel workbook has them all."
    return replace(sheet, table=sheet.table[:_MOST_ROWS], foot=[*sheet.foot, note])


def _untitled(figure: go.Figure) -> go.Figure:
    """Its title has become the caption."""
    layout = figure.layout
    if layout.title.text:
        has_row_labels = layout.yaxis.showgrid is False
        height = layout.height - 30 if has_row_labels else min(layout.height, 290)
        figure.update_layout(title_text="", margin_t=max(layout.margin.t - 30, 8), height=height)
    return figure.update_layout(template="plotly_white", width=WIDTH)
