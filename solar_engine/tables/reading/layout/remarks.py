"""Rows among or below the data that are not data."""

import re

import numpy as np
import pyarrow.compute as pc

from solar_engine.runtime.arrays import Indices, Mask
from solar_engine.tables.reading.cells.missing import NUMBER_MARKS
from solar_engine.tables.reading.grid import Grid
from solar_engine.tables.reading.layout.header import SAMPLE_COLUMNS, Sample, is_comment, is_value

FOOTNOTE = re.compile(
    r"(?:(?:data )?sources?|notes?|footnotes?|quelle|fuente|fonte|nb)\b ?[:.]|[*†‡©¹²³]|```"
    r"|\(\d+ rows?",
    re.IGNORECASE,
)
DIVIDER = re.compile(r".+[:：]|([\W_¼-¾])\1{2,}")
MOST_ODD_ROWS = 200  # that are looked at one by one


def repeated_headers(grid: Grid, header: list[str]) -> Indices:
    """The rows that equal the header. Only a header of words can be told from the data."""
    rows = np.arange(len(grid) if not all(map(is_value, filter(None, header))) else 0)
    for cells, name in zip(grid.columns, header, strict=True):
        if len(rows) < 2:
            return rows[:0]
        rows = rows[
            pc.equal(cells if len(rows) == len(grid) else cells.take(rows), name).to_numpy()
        ]
    return rows


def comments(grid: Grid, counts: Indices, keep: Mask) -> Indices:
    if len(grid.columns) == 1 or not keep.any():
        return np.zeros(0, np.int64)
    odd = np.flatnonzero(keep & ((counts == 1) | (grid.widths != np.median(grid.widths[keep]))))
    starts = grid.columns[0].take(odd).to_pylist()
    is_remark = [
        is_comment(cell) and (counts[row] == 1 or cell[:2] in ("#", "# "))
        for row, cell in zip(odd, starts, strict=True)
    ]
    return odd[np.array(is_remark, bool)]


def dividers(grid: Grid, sample: Sample, counts: Indices) -> Indices:
    """The rows that hold only a lead-in such as “of which:”, or a drawn line."""
    rows = np.flatnonzero((counts == 1) & (sample.usual_count > 1))[:MOST_ODD_ROWS]
    cells = grid.columns[0].take(rows).to_pylist()
    return rows[
        np.array([x not in NUMBER_MARKS and bool(DIVIDER.fullmatch(x)) for x in cells], bool)
    ]


def next_table(grid: Grid, sample: Sample, keep: Mask) -> int | None:
    """The row where another table starts: after a blank row, with new names and then data."""
    rows = np.flatnonzero(keep)[1:-1]
    for start in rows[grid.row_numbers[rows] - grid.row_numbers[rows - 1] > 1][:MOST_ODD_ROWS]:
        for row in range(start, min(start + 2, len(grid) - 1)):
            cells, below = grid.row(row, SAMPLE_COLUMNS), grid.row(row + 1, SAMPLE_COLUMNS)
            names = set(cells) - {""}
            if not keep[row] or any(map(is_value, names)):
                break
            n_words = len(set(sample.words(cells)))
            is_header = n_words > 1 or (n_words and grid.widths[row] != grid.widths[start - 1])
            if is_header and len(names) > 1 and any(map(is_value, below)):
                return int(start)
    return None


def footnotes(grid: Grid, sample: Sample, counts: Indices, keep: Mask) -> Indices:
    """The last rows, as far as they read as remarks. A lone short label may be an observation."""
    rows = np.flatnonzero(keep)
    if len(rows) < 2 or sample.usual_count < 2:
        return rows[:0]
    width, start = np.median(grid.widths[rows]), len(rows)
    for place in range(len(rows) - 1, max(0, len(rows) - MOST_ODD_ROWS), -1):
        row = rows[place]
        cells = grid.row(row, SAMPLE_COLUMNS)
        text = next(filter(None, cells), "")
        fits, apart = (
            grid.widths[row] == width,
            grid.row_numbers[row] - grid.row_numbers[row - 1] > 1,
        )
        sparse = counts[row] == 1 or counts[row] <= sample.usual_count / 2
        announced = bool(FOOTNOTE.match(text))
        if sample.values(cells):
            is_remark = (announced and (sparse or not fits) and not is_value(text)) or (
                grid.is_aligned and not fits and apart and len(sample.values(cells)) < 2
            )
            if not is_remark:
                break
        elif not (sparse or not fits or announced or sample.words(cells)):
            break
        misplaced = counts[row] == 1 and bool(sample.words(cells))
        n_words = len(grid.text_of(row).split())
        is_sentence = n_words >= 8 or (n_words >= 4 and text.endswith("."))
        prose = (counts[row] == 1 and is_sentence) or (not fits and n_words >= 4)
        if announced or apart or misplaced or prose:
            start = place
    return rows[start:]
