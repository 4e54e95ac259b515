"""From text to a grid of cells."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.csv

from solar_engine.messages import refusal
from solar_engine.tables.limits import check_size
from solar_engine.tables.reading.grid import Grid, grid_of, trimmed
from solar_engine.tables.reading.table import Log
from solar_engine.tables.reading.text.aligned import by_position
from solar_engine.tables.reading.text.separators import first_lines, separator_of, split
from solar_engine.tables.reading.text.wrapping import unwrapped
from solar_engine.wording import quoted

SEPARATOR_NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", " ": "white space"}
DECLARED_SEPARATOR = re.compile(rb'"?sep=([\t;|,: ])"?[\t;,]*\r?\n', re.IGNORECASE)


@dataclass(frozen=True)
class Text:
    """The content of a text file in UTF-8, with its separator and its size."""

    content: bytes
    separator: str
    width: int  # of the first line
    n_lines: int

    @property
    def is_simple(self) -> bool:
        """Whether pyarrow splits a line as the csv module would."""
        if self.separator == " " or not self.separator.isascii():
            return False
        return b'"' not in self.content or f'{self.separator} "'.encode() not in self.content


def measure_text(content: bytes, separator: str | None, log: Log) -> Text:
    """Find a text file's separator and size, and refuse one that is too large."""
    chosen = separator
    if declared := DECLARED_SEPARATOR.match(content):  # Excel obeys this line and hides it
        separator, content = separator or declared[1].decode(), content[declared.end() :]
    lines = first_lines(content)
    if (inner := unwrapped(content, lines, log)) is not content:
        content, lines = inner, first_lines(inner)
    separator = separator or separator_of(content, lines)
    if not chosen and separator != ",":
        log.note(
            "separator",
            f"Split the columns at {SEPARATOR_NAMES.get(separator, quoted(separator))}.",
        )
    widths = [len(row) for row in split(lines, separator)] or [1]
    n_lines = _count_lines(content)
    check_size(n_lines - 1, sorted(widths)[len(widths) // 2])
    check_size(1, max(widths))
    return Text(content, separator, widths[0], n_lines)


def split_text(text: Text, log: Log) -> Grid:
    if text.separator == " ":
        grid = grid_of(split(_lines(text.content), " "), is_aligned=True)
        return by_position(text.content, grid, log) or grid
    return rectangle(text) or grid_of(_records(text.content, text.separator))


def _count_lines(content: bytes) -> int:
    """The number of lines, counted several times faster than by `bytes.count`."""
    pieces = np.array_split(np.frombuffer(content, np.uint8), 1 + len(content) // 2**18)
    n_ends = sum(int(np.count_nonzero(piece == ord("\n"))) for piece in pieces)
    return n_ends + (not content.endswith(b"\n"))


def _lines(content: bytes) -> Iterator[str]:
    return io.TextIOWrapper(io.BytesIO(content), encoding="utf-8", newline="\n")


def rectangle(text: Text) -> Grid | None:
    """Split a file with the same number of cells on each line quickly; None for any other."""
    if not text.is_simple:
        return None
    width, n_lines = text.width, text.n_lines
    names = [str(position) for position in range(width)]
    block_size = min(max(2**20, 4000 * width), 2**28)
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(text.content),
            pyarrow.csv.ReadOptions(column_names=names, block_size=block_size),
            pyarrow.csv.ParseOptions(delimiter=text.separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()), check_utf8=False
            ),
        )
    except pa.ArrowException:
        return None
    if table.num_rows != n_lines:  # a quote runs over lines, which needs a closer look
        return None
    columns = table.columns
    del table
    for position, column in enumerate(columns):  # in place, so that one copy is held at a time
        columns[position] = trimmed(column)
    return Grid.full(columns)


def _records(content: bytes, separator: str) -> Iterator[list[str]]:
    """Split a file into rows of any length, refusing an unclosed quote that would swallow rows."""
    taken: list[str] = []

    def lines() -> Iterator[str]:
        for line in _lines(content):
            taken.append(line)
            # A quote in a comment opens nothing.
            is_comment = len(taken) == 1 and line.startswith("# ") and line.count('"') % 2
            yield line.replace('"', "") if is_comment else line

    line_number = 1
    for row in split(lines(), separator):
        if len(taken) > 1:
            tight = [re.sub(rf'" +(?=[{re.escape(separator)}\r\n])', '"', line) for line in taken]
            try:
                list(csv.reader(tight, delimiter=separator, skipinitialspace=True, strict=True))
            except csv.Error as error:
                raise refusal(
                    f"A quotation mark on line {line_number:,} is not closed: "
                    f"{quoted(taken[0])}. Close or remove it.",
                    code="unclosed-quote",
                ) from error
        line_number += len(taken)
        taken.clear()
        yield row
