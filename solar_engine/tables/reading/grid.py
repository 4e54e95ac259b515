"""The cells of a text file or a sheet, before anything is known about their meaning."""

import re
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import chain
from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from solar_engine.runtime.arrays import Indices, Mask
from solar_engine.tables.limits import check_size
from solar_engine.wording import listed

Cells: TypeAlias = pa.ChunkedArray  # one column of trimmed text, with "" for an empty cell

PADDING = pc.TrimOptions(" \t\n\r\v\f\xa0\u2007\u2009\u200b\u202f\u3000\ufeff")
CELLS_PER_BATCH = 500_000
FEWEST_CELLS_TO_SHARE = 100_000
# A workbook's own numbers end in this exponent, so that 1.234 is never taken for 1,234.
STORED = "e0"
STORED_NUMBER = rf"^(-?\d+\.\d+){STORED}$"


@dataclass(frozen=True)
class Grid:
    """Columns of text cells of equal length, with each row's place and width in the file."""

    columns: list[Cells]
    row_numbers: Indices  # as a spreadsheet shows them
    widths: Indices  # how many cells the file gave each row, empty ones included
    is_aligned: bool = False  # split at white space, so an empty cell leaves no trace

    @classmethod
    def full(cls, columns: list[Cells], first_row: int = 1) -> "Grid":
        """A grid in which every row has every cell, and no row is skipped."""
        n_rows = len(columns[0])
        return cls(columns, first_row + np.arange(n_rows), np.full(n_rows, len(columns)))

    def __len__(self) -> int:
        return len(self.row_numbers)

    def row(self, index: int, n_columns: int | None = None) -> list[str]:
        return [column[index].as_py() for column in self.columns[:n_columns]]

    def text_of(self, index: int) -> str:
        """The first cells of a row as one text, to quote in a note."""
        return " ".join(as_shown(cell) for cell in self.row(index, 20) if cell)

    def row_list(self, rows: Indices | Mask) -> str:
        """A phrase that numbers some rows, such as “rows 3 and 7”."""
        numbers = self.row_numbers[rows]
        return f"row{'s' * (len(numbers) > 1)} {listed(numbers, 4)}"

    def from_row(self, index: int) -> "Grid":
        return self.where(np.arange(len(self)) >= index) if index else self

    def where(self, keep: Mask) -> "Grid":
        kept = np.flatnonzero(keep)
        if len(kept) and kept[-1] - kept[0] + 1 == len(kept):  # a slice copies nothing
            columns = [column.slice(kept[0], len(kept)) for column in self.columns]
        else:
            mask = pa.array(keep)
            columns = [column.filter(mask) for column in self.columns]
        return Grid(columns, self.row_numbers[keep], self.widths[keep], self.is_aligned)


def grid_of(rows: Iterable[Sequence[str]], *, is_aligned: bool = False) -> Grid:
    """Build a grid from rows of any length, holding one batch at a time as Python strings."""
    widths: list[int] = []
    batch: list[str] = []
    batches, widest = [], 0
    for row in chain(rows, [None]):
        if row is not None:
            widths.append(len(row))
            widest = max(widest, len(row))
            check_size(len(widths), widest)
            batch += row
        if row is None or len(batch) > CELLS_PER_BATCH:
            batches.append(trimmed(pa.array(batch, pa.large_string())))
            batch = []
    cells = pa.concat_arrays([*batches, pa.array([""], pa.large_string())])
    lengths = np.array(widths, np.int64)
    starts, blank = np.cumsum(lengths) - lengths, len(cells) - 1
    columns = [
        pa.chunked_array([cells.take(np.where(position < lengths, starts + position, blank))])
        for position in range(widest)
    ]
    return Grid(columns, np.arange(1, len(widths) + 1), lengths, is_aligned)


def trimmed(cells: Cells) -> Cells:
    is_needless = isinstance(cells, pa.ChunkedArray) and _is_tight(cells)
    return cells if is_needless else pc.call_function("utf8_trim", [cells], PADDING)


def _is_tight(cells: Cells) -> bool:
    """Whether every cell starts and ends in visible ASCII, which is far quicker than trimming."""
    for chunk in cells.chunks:
        _, offsets, data = chunk.buffers()
        text = np.frombuffer(data or b"", np.int8)
        if text.min(initial=127) > ord(" "):
            continue
        is_large = chunk.type == pa.large_string()
        bounds = np.frombuffer(offsets, np.int64) if is_large else np.frombuffer(offsets, np.int32)
        bounds = bounds[chunk.offset : chunk.offset + len(chunk) + 1]
        if min(text.take(at, mode="clip").min() for at in (bounds, bounds - 1)) <= ord(" "):
            return False
    return True


def is_filled(cells: Cells) -> Mask:
    return pc.call_function("binary_length", [cells]).to_numpy() > 0


def matching(cells: Cells, pattern: str) -> Mask:
    return pc.match_substring_regex(cells, pattern).fill_null(False).to_numpy()


def levels_of(cells: Cells) -> pa.Array:
    """A column's different texts in order. Threads share a long column that repeats itself."""
    if len(cells) < FEWEST_CELLS_TO_SHARE or len(cells.slice(0, 1000).unique()) > 500:
        return cells.unique()
    step = len(cells) // pa.cpu_count() + 1
    parts = [cells.slice(start, step) for start in range(0, len(cells), step)]
    with ThreadPoolExecutor(len(parts)) as threads:
        return pa.chunked_array(list(threads.map(pc.unique, parts))).unique()


def distinct(cells: Cells) -> tuple[list[str], Indices]:
    """A column's different texts, and for each cell the position of its text among them."""
    encoded = cells.combine_chunks().dictionary_encode()
    return encoded.dictionary.to_pylist(), encoded.indices.to_numpy()


def as_shown(cell: str) -> str:
    """A cell's text without the exponent that marks a workbook's own numbers."""
    return re.sub(STORED_NUMBER, r"\1", cell) if cell.endswith(STORED) else cell


def spread_rows(n_rows: int, count: int) -> Indices:
    """Rows from all along a table. Steps of the golden ratio never fall in with a pattern."""
    return (np.arange(count) * 0.618034 % 1 * n_rows).astype(int)
