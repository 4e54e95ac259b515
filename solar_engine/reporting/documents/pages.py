"""The report's outline laid out for paper: numbered, cut to the page, its blanks explained."""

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
_LETTERS = 104  # that fit across the page, at a table's font size
_PADDING, _LEAST_TEXT, _LONGEST_HEADING_WORD = 2.5, 18, 12
_MOST_ROWS, _UNBROKEN_ROWS = 25, 36


@dataclass(frozen=True)
class Picture:
    """A figure with its numbered caption, and a `key` on how to read it."""

    figure: go.Figure
    caption: str
    key: str


Printed = Heading | Text | DisplayTable | Picture


def printed(
    record: AnalysisRecord, *, with_all_figures: bool = True, is_whole: bool = False
) -> Iterator[Printed]:
    """The report's blocks, with tables and figures numbered and wide tables split.

    A long table gives only its first rows, unless `is_whole` or it is made for a journal. Without
    `with_all_figures`, the appendix has no figures.
    """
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
                display = block if is_whole or block.is_journal else _shortened(block)
                yield from _pieces(_tidied(display), f"Table {prefix}{next(tables)}")
        else:
            if block is APPENDIX:
                prefix, tables, figures = "A", count(1), count(1)
            yield block


def column_shares(display: DisplayTable) -> list[float]:
    """Each column's share of the page's width. Numbers get what they need, and text wraps."""
    least, wanted = _widths(display)
    spare, lacking = _LETTERS - least.sum(), wanted - least
    widths = least + lacking * np.clip(spare / max(lacking.sum(), 1), 0, 1)
    if display.foot or widths.sum() > 0.7 * _LETTERS:  # a foot runs across the page
        return (widths / widths.sum()).tolist()
    return (widths / _LETTERS).tolist()


def stays_with_next(display: DisplayTable, row: int) -> bool:
    """Whether a page break after this row is forbidden.

    A journal table that fits a page is not broken, and no other leaves a row or two alone.
    """
    n_rows = len(display.table)
    return (display.is_journal and n_rows <= _UNBROKEN_ROWS) or not 2 <= row < n_rows - 3


def _widths(display: DisplayTable) -> tuple[np.ndarray, np.ndarray]:
    """Two widths for each column, in letters: the least it needs, and one that avoids wrapping."""
    cells, least, wanted = display.cells, [], []
    for name, is_numeric in zip(cells, display.is_numeric, strict=True):
        longest = max(map(_length, cells[name])) + 2 * bool(display.indented and not is_numeric)
        word = min(max(map(_length, name.split()), default=0) + 1, _LONGEST_HEADING_WORD)
        least.append(max(longest if is_numeric else min(longest, _LEAST_TEXT), word))
        wanted.append(max(longest, _length(name) + 1, least[-1]))
    return np.add(least, _PADDING), np.add(wanted, _PADDING)


def _length(text: str) -> int:
    """The printed width of a text in letters, where an East Asian one counts as two."""
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in text)


def _pieces(display: DisplayTable, number: str) -> Iterator[DisplayTable]:
    """Split a table into captioned pieces that fit across a page. Each repeats the first column."""
    first, *others = display.table.columns
    least, size = _widths(display)[0], max(len(others), 1)
    if least.sum() > _LETTERS and not display.is_journal:
        size = max(int((_LETTERS - least[0]) // least[1:].max()), 2) // 2 * 2  # t stays with its p
        size = 2 * ceil(len(others) / ceil(len(others) / size) / 2)
    groups = [[first, *others[start : start + size]] for start in range(0, len(others) or 1, size)]
    for group in groups:
        table = display.table[group]
        label = number if group is groups[0] else f"{number}, continued"
        caption = f"{label}. {display.caption or display.name}"
        notes = [f"{name}: {display.help[name]}" for name in group if name in display.help]
        if table.isna().any(axis=None) and display.blank_means:
            notes.append(f"A dash: {display.blank_means}.")
        foot = [*display.foot, *([" ".join(notes)] if notes else [])]
        yield replace(display, table=table, caption=caption, foot=foot, blank=display.blank or DASH)


def _tidied(display: DisplayTable) -> DisplayTable:
    """The table with true minus signs, and without its empty or unprinted columns."""
    is_empty = (display.table == "").all()
    table = display.table.drop(columns=[*display.unprinted, *is_empty.index[is_empty]])
    signed = {
        name: lambda value, show=show: re.sub(r"(?<!\d)-", "\N{MINUS SIGN}", show(value))
        for name, show in display.formatters.items()
        if display.table[name].dtype.kind in "if"
    }
    return replace(display, table=table, formats={**display.formats, **signed})


def _shortened(display: DisplayTable) -> DisplayTable:
    if len(display.table) <= _MOST_ROWS:
        return display
    note = (
        f"The first {_MOST_ROWS} of {len(display.table):,} rows. The Excel workbook has them all."
    )
    return replace(display, table=display.table[:_MOST_ROWS], foot=[*display.foot, note])


def _untitled(figure: go.Figure) -> go.Figure:
    """The figure sized for the page and without its title, which has become the caption."""
    layout = figure.layout
    if layout.title.text:
        has_row_labels = layout.yaxis.showgrid is False
        height = layout.height - 30 if has_row_labels else min(layout.height, 290)
        figure.update_layout(title_text="", margin_t=max(layout.margin.t - 30, 8), height=height)
    return figure.update_layout(template="plotly_white", width=WIDTH)
