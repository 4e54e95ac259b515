"""A short cut for a long, regular text file: bare numbers are parsed without first being text.

It gives exactly what the careful path would, or gives up. It has no rules of its own on layout or
types: the careful steps judge the two ends of the file, and every column that is not bare numbers.
"""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from solar_engine.errors import InputError
from solar_engine.runtime.arrays import Floats
from solar_engine.tables.reading.cells.numbers import PLAIN, Numbers, plain_numbers, weigh_mark
from solar_engine.tables.reading.grid import Cells, Grid, trimmed
from solar_engine.tables.reading.layout.header import SAMPLE_ROWS
from solar_engine.tables.reading.layout.layout import Layout, find_table
from solar_engine.tables.reading.layout.remarks import MOST_ODD_ROWS
from solar_engine.tables.reading.layout.totals import find_totals
from solar_engine.tables.reading.options import Options
from solar_engine.tables.reading.table import Dialect, Log
from solar_engine.tables.reading.text.delimited import Text, rectangle
from solar_engine.tables.reading.values.columns import Converter, frame_of

END_LINES = max(SAMPLE_ROWS, MOST_ODD_ROWS) + 1  # all that the search for a header or footer sees
FEWEST_LINES = 10_000
BLOCK_BYTES = 2**23


class IrregularError(Exception):
    """The file needs the careful path."""


def read_regular(
    text: Text, options: Options, dialect: Dialect, log: Log
) -> tuple[pd.DataFrame, Dialect] | None:
    """Read a long, regular text file by the short cut; None if it needs the careful path."""
    is_rearranged = options.skip_rows or options.keep_rows or options.transpose
    if text.n_lines >= FEWEST_LINES and text.is_simple and not is_rearranged:
        # The careful path words any refusal, since it knows the true row numbers.
        with suppress(IrregularError, InputError, pa.ArrowException):
            return _read(text, options, dialect, log)
    return None


def _read(text: Text, options: Options, dialect: Dialect, log: Log) -> tuple[pd.DataFrame, Dialect]:
    stop = len(text.content)
    while stop and text.content[stop - 1] in b"\r\n":
        stop -= 1
    ends = _ends(text, stop, options)
    types = options.types_of(ends.names)
    samples = dict(zip(ends.names, ends.body.columns, strict=True))
    trial = Converter(ends.body.row_numbers, options, dialect, Log())
    _refuse_totals(ends.body, frame_of(trial.convert(samples, types)), trial)
    bare = [n for n in ends.names if n not in types and _is_bare(samples[n], trial.marks_matter)]
    if all(PLAIN.fullmatch(name) for name in bare):  # a repeated header would pass for numbers
        raise IrregularError

    block, texts = _parse(text, stop, ends.names, bare)
    blank = pa.chunked_array([pa.repeat("", block.shape[1])])  # bare numbers hold no text
    columns = {name: texts.get(name, blank) for name in ends.names}
    body = Grid.full(list(columns.values()), first_row=2)
    proven = {"."} if trial.marks_matter else set()
    parsed = {name: Numbers(values, proven) for name, values in zip(bare, block, strict=True)}
    if any(numbers.may_be_long_codes for numbers in parsed.values()):  # and none at the ends
        raise IrregularError
    converter = Converter(body.row_numbers, options, dialect, Log())
    frame = frame_of(converter.convert(columns, types, parsed), block)
    if converter.marks_matter and not trial.marks_matter:
        raise IrregularError
    _refuse_totals(body, frame, converter)
    return frame, converter.conclude(1, log)


def _ends(text: Text, stop: int, options: Options) -> Layout:
    """The first and last lines as one table, if they are a header and data and nothing else."""
    content, head, tail = text.content, 0, stop
    for _ in range(END_LINES):
        head, tail = content.find(b"\n", head) + 1, max(0, content.rfind(b"\n", 0, tail))
    if not 0 < head < tail:
        raise IrregularError
    excerpt = content[:head] + content[tail + 1 : stop]
    if not (grid := rectangle(replace(text, content=excerpt, n_lines=2 * END_LINES))):
        raise IrregularError
    layout = find_table(grid, options, log := Log())
    if log.notes or layout.header_row != 1 or len(layout.body) != len(grid) - 1:
        raise IrregularError
    return layout


def _refuse_totals(body: Grid, frame: pd.DataFrame, converter: Converter) -> None:
    find_totals(body, frame, converter.levels, log := Log())
    if log.notes:
        raise IrregularError


def _is_bare(cells: Cells, marks_matter: bool) -> bool:
    """Whether, going by these cells, no note or choice will depend on the column's text."""
    numbers = plain_numbers(cells)
    if not numbers or not numbers.is_plain or numbers.may_be_long_codes:
        return False
    if any(cells.filter(np.isnan(numbers.values)).to_pylist()):  # a note names marks such as NA
        return False
    if marks_matter:
        weigh_mark(numbers, cells, ".")
    return bool(numbers.proven) or not marks_matter


def _parse(
    text: Text, stop: int, names: list[str], bare: list[str]
) -> tuple[Floats, dict[str, Cells]]:
    """The bare columns as the rows of one array, and the cells of the others.

    Each thread takes a small piece at a time, so its scratch memory is used again and again.
    """
    content = text.content
    cuts = [content.index(b"\n") + 1]
    while cuts[-1] < stop:
        cuts.append(content.find(b"\n", cuts[-1] + max(BLOCK_BYTES, 4000 * len(names)), stop) + 1)
        cuts[-1] = cuts[-1] or stop
    view = memoryview(content)
    kinds = dict.fromkeys(names, pa.large_string()) | dict.fromkeys(bare, pa.float64())
    others = [name for name in names if kinds[name] != pa.float64()]
    settings = (
        pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=2**30),
        pyarrow.csv.ParseOptions(delimiter=text.separator, ignore_empty_lines=False),
        pyarrow.csv.ConvertOptions(column_types=kinds, null_values=[""], check_utf8=False),
    )

    def parse_piece(span: tuple[int, int]) -> tuple[list[Floats], list[Cells]]:
        # With one line more, a quote that runs on into the next piece costs a row, like any other.
        start, end = span
        further = content.find(b"\n", end, stop) + 1 or stop
        table = pyarrow.csv.read_csv(pa.BufferReader(view[start:further]), *settings)
        if not (table := table.slice(0, table.num_rows - (further > end))):
            raise IrregularError
        values = [column.to_numpy() for column in table.select(bare)]
        missing = np.array([np.isnan(column) for column in values])
        n_empty = sum(column.null_count for column in table.select(bare))
        # “nan” needs a note, and a row with no number may be blank or a comment.
        if np.count_nonzero(missing) != n_empty or missing.all(axis=0).any():
            raise IrregularError
        return values, list(map(trimmed, table.select(others)))

    n_blank = max(0, content.count(b"\n", stop) - 1)
    block, n_rows = np.empty((len(bare), text.n_lines - 1 - n_blank)), 0
    chunks: dict[str, list[pa.Array]] = {name: [] for name in others}
    with ThreadPoolExecutor(pa.cpu_count()) as threads:
        for values, texts in threads.map(parse_piece, pairwise(cuts)):
            np.stack(values, out=block[:, n_rows : n_rows + len(values[0])])
            n_rows += len(values[0])
            for name, cells in zip(others, texts, strict=True):
                chunks[name] += cells.chunks
    if n_rows != block.shape[1]:
        raise IrregularError
    return block, {name: pa.chunked_array(chunks[name]) for name in others}
