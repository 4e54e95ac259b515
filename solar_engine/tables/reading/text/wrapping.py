"""Undoing what a spreadsheet does to a file that it opened with the wrong separator, and saved."""

import csv
import re
from collections import Counter

from solar_engine.tables.reading.table import Log
from solar_engine.tables.reading.text.separators import guess_separator, split

_WRAPPED = rb'(?m)^"((?:[^"\r\n]|"")*)"(?=\r?$)'
_SEPARATORS = ",;\t|"
_MOST_SAMPLED = 20


def unwrapped(content: bytes, lines: list[str], log: Log) -> bytes:
    """The content without the quotes and padding of a spreadsheet that took a line for a cell."""
    lines = [line.rstrip("\r\n") for line in lines[:_MOST_SAMPLED]]
    if len(lines) < 3:
        return content
    for mark in ";,\t":
        if _is_padding(mark, lines):
            bare = [line.rstrip(mark) for line in lines]
            log.note("padded-lines", "Removed the empty cells that pad the end of each line.")
            content, lines = re.sub(f"(?m){mark}+(?=\\r?$)".encode(), b"", content), bare
    if (inner := list(map(_without_quotes, lines))) != lines and _is_table(inner):
        log.note("quoted-lines", "Removed the quotation marks around whole lines.")
        return re.sub(_WRAPPED, lambda line: line[1].replace(b'""', b'"'), content)
    return content


def _is_padding(mark: str, lines: list[str]) -> bool:
    """Whether `mark` fills up the lines of a table that has another separator.

    It may also stand inside the cells, as a decimal comma does, but not in the row of names.
    """
    is_padded = [line.endswith(mark) for line in lines]
    is_even = len({len(row) for row in split(lines, mark)}) == 1
    if not (all(is_padded) or (any(is_padded) and is_even)):
        return False
    inner = [_without_quotes(line.rstrip(mark)) for line in lines]
    starts = (k for k, line in enumerate(inner[:-2]) if mark not in line)
    separator = guess_separator(inner)
    return separator not in (mark, " ") and any(_is_table(inner[k:], separator) for k in starts)


def _without_quotes(line: str) -> str:
    found = line.startswith('"') and re.fullmatch(_WRAPPED, line.encode())
    return found[1].decode().replace('""', '"') if found else line


def _is_table(lines: list[str], separators: str = _SEPARATORS) -> bool:
    """Whether a separator splits the lines evenly, the first too, unlike a column of phrases."""
    for separator in separators:
        widths = [len(next(csv.reader([line], delimiter=separator), ())) for line in lines]
        if widths[0] > 1 and Counter(widths)[widths[0]] >= 0.9 * len(lines):
            return True
    return False
