"""Which character separates the cells of a text file."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from solar_engine.tables.reading.cells.spelling import number_in

# In order of preference: tabs and semicolons seldom appear in a file by chance.
HEAD_STARTS = {"\t": 0.03, ";": 0.02, "|": 0.01, ",": 0.0, " ": -0.15}
WORD = re.compile(r'"((?:[^"\\]|\\.|"")*)"(?![^ \t\r\n])|([^ \t\r\n]+)')
SAMPLE_BYTES = 2**16
SAMPLE_LINES = 200
LAST_LINES = 12
LONGEST_LINE = 2**23

csv.field_size_limit(2**31 - 1)  # the file's size is the only limit


def split(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    if separator != " ":
        return csv.reader(lines, delimiter=separator, skipinitialspace=True)
    return (_words(line) if '"' in line or not line.isascii() else line.split() for line in lines)


def _words(line: str) -> list[str]:
    return [bare or re.sub(r'["\\]"', '"', quoted) for quoted, bare in WORD.findall(line)]


def first_lines(content: bytes) -> list[str]:
    """A file's first whole lines, enough to judge its separator by however wide the table is."""
    lines: list[str] = []
    start = 0
    while start < len(content) and len(lines) < SAMPLE_LINES:
        if start > (SAMPLE_BYTES if len(lines) > 7 else LONGEST_LINE):
            break
        end = content.find(b"\n", start) + 1 or len(content)
        line = content[start : min(end, start + LONGEST_LINE)].decode(errors="ignore")
        start = end
        if line.strip() and not line.startswith("#"):
            lines.append(line)
    return lines


def separator_of(content: bytes, lines: list[str]) -> str:
    """The separator of the first `lines`, or of the file's last if the first are a preamble."""
    separator = guess_separator(lines)
    last = content[-SAMPLE_BYTES:].decode(errors="ignore").splitlines()[1:][-LAST_LINES:]
    # Prose can split into equal numbers of words, so spaces must suit both ends of the file.
    judged = [*lines[:LAST_LINES], *last] if separator == " " else last
    if len(last) < LAST_LINES or _is_table(judged, separator, 0):
        return separator
    other = guess_separator(last)
    return other if _is_table(last, other, 0.5 if other == " " else 0.1) else separator


def _is_table(lines: list[str], separator: str, numeric_share: float) -> bool:
    rows = list(split(lines, separator))
    width, count = Counter(map(len, rows)).most_common(1)[0]
    if width < 2 or count < len(lines) * 2 / 3:
        return False
    cells = [cell for row in rows for cell in row[:50]] if numeric_share else []
    return sum(number_in(x.strip()) is not None for x in cells) >= numeric_share * len(cells)


def guess_separator(lines: list[str]) -> str:
    """The separator that gives the most regular rows and cleanest cells; a comma if none does."""
    if len(lines) > 1 and not re.search(r"[\t;|, ]", lines[0].strip()):
        cells = [line.strip() for line in lines[1:]]
        if all(number_in(cell) and " " not in cell for cell in cells):
            return ";" if any("," in cell for cell in cells) else ","  # one column, like 1,5
    scores = {
        separator: score + head_start
        for separator, head_start in HEAD_STARTS.items()
        if any(separator in line for line in lines) and (score := _score(lines, separator))
    }
    return max(scores, key=scores.__getitem__, default=",")


def _score(lines: list[str], separator: str) -> float:
    rows = list(split(lines, separator))
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if widths.total() < len(rows) / (2 if separator == " " else 4):
        return 0.0
    width, count = max(widths.items(), key=lambda item: item[::-1])
    regular = [row[:50] for row in islice((row for row in rows if len(row) == width), 20)]
    numbers = [sum(number_in(cell.strip()) is not None for cell in row) for row in regular]
    if separator == " " and not any(numbers) and len(rows[0]) != width:
        return 0.0  # one column of phrases
    cells = [cell for row in regular for cell in row]
    unsplit = sum(any(mark in cell for mark in ';\t|"') for cell in cells)
    has_header = numbers[0] == 0 and any(numbers)
    return 1 + count / len(rows) + (sum(numbers) / 2 - 0.7 * unsplit) / len(cells) + has_header / 4
