"""What a spreadsheet does to a file that it opened with the wrong separator, and saved."""

import csv
import re
from collections import Counter

from solar_engine.tables.reading.table import Log

_WRAPPED = rb'(?m)^"((?:[^"\r\n]|"")*)"(?=\r?$)'
_SEPARATORS = ",;\t|"
_MOST_SAMPLED = 20


def unwrapped(content: bytes, lines: list[str], log: Log) -> bytes:
    """It takes each line for one cell: so it quotes the line, and may pad it with empty cells."""
    lines = [line.rstrip("\r\n") for line in lines[:_MOST_SAMPLED]]
    if len(lines) < 3:
        return content
    for mark in ";,\t":
        bare = [line.rstrip(mark) for line in lines]
        if all(x.endswith(mark) for x in lines) and sum(mark in x for x in bare) < len(bare) / 4:
            inner = list(map(_without_quotes, bare))
            if not any(all(other in x for x in inner) for other in _SEPARATORS.replace(mark, "")):
                continue
            log.note("Removed the empty cells that pad the end of each line.")
            content, lines = re.sub(f"(?m){mark}+(?=\\r?$)".encode(), b"", content), bare
    if (inner := list(map(_without_quotes, lines))) != lines and _is_table(inner):
        log.note("Removed the quotation marks around whole lines.")
        return re.sub(_WRAPPED, lambda line: line[1].replace(b'""', b'"'), content)
    return content


def _without_quotes(line: str) -> str:
    found = line.startswith('"') and re.fullmatch(_WRAPPED, line.encode())
    return found[1].decode().replace('""', '"') if found else line


def _is_table(lines: list[str]) -> bool:
    """A column of quoted phrases is none, since its name has no separator in it."""
    for separator in _SEPARATORS:
        widths = [len(next(csv.reader([line], delimiter=separator), ())) for line in lines]
        if widths[0] > 1 and Counter(widths)[widths[0]] >= 0.9 * len(lines):
            return True
    return False
