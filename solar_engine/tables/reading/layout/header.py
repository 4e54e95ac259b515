"""Where the table starts, and what its columns are called."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solar_engine.messages import Remedy
from solar_engine.tables.reading.cells.dates import date_parts
from solar_engine.tables.reading.cells.missing import NUMBER_MARKS
from solar_engine.tables.reading.cells.spelling import number_in
from solar_engine.tables.reading.grid import Grid, as_shown
from solar_engine.tables.reading.table import Log
from solar_engine.wording import named

ROW_NAME = "row name"
NO_HEADER = Remedy("Read every row as data", reading={"header_row": 0})
SAMPLE_ROWS, SAMPLE_COLUMNS = 120, 40
COMMENT = re.compile(r"^(#|//|```|![A-Za-z]+_|[!^]\w+ =)")


def is_value(cell: str) -> bool:
    """Whether a cell is a number or a date."""
    return number_in(cell) is not None or date_parts(cell) is not None


def is_comment(cell: str) -> bool:
    return bool(COMMENT.match(cell)) and cell not in NUMBER_MARKS


@dataclass(frozen=True)
class Sample:
    """The top left corner of a grid without blank rows, which is enough to tell its layout."""

    rows: list[tuple[str, ...]]
    value_columns: list[int]  # those that hold numbers or dates
    usual_count: float  # of filled cells in a row

    @classmethod
    def of(cls, grid: Grid) -> "Sample":
        columns = [
            cells.slice(0, SAMPLE_ROWS).to_pylist() for cells in grid.columns[:SAMPLE_COLUMNS]
        ]
        rows = list(zip(*columns, strict=True))
        body = [row for row in rows if not is_comment(row[0])] or rows
        usual_count = float(np.quantile([n_filled(row) for row in body], 0.75, method="higher"))
        body = [row for row in body if n_filled(row) > usual_count / 2][1:][-30:]
        filled = [
            [row[j] for row in body if row[j] not in NUMBER_MARKS] for j in range(len(columns))
        ]
        values = [j for j, cells in enumerate(filled) if sum(map(is_value, cells)) > len(cells) / 2]
        return cls(rows, values, usual_count)

    def values(self, row: Sequence[str]) -> list[str]:
        """The numbers and dates that a row has in the columns of values."""
        return [row[j] for j in self.value_columns if is_value(row[j])]

    def words(self, row: Sequence[str]) -> list[str]:
        """The words that a row has in the columns of values."""
        cells = (row[j] for j in self.value_columns)
        return [cell for cell in cells if cell not in NUMBER_MARKS and not is_value(cell)]

    def is_labels(self, row: Sequence[str]) -> bool:
        """Whether a row has mostly words in the columns of values, as a header does."""
        n_words = len(self.words(row))
        return n_words > len(self.values(row)) and n_words >= len(self.value_columns) / 2


def n_filled(row: Sequence[str]) -> int:
    return sum(map(bool, row))


def find_header(grid: Grid, sample: Sample, log: Log) -> tuple[int, bool]:
    """Guess the first row of the table, and whether it is a header."""
    rows, widths = sample.rows, grid.widths[: len(sample.rows)]
    width = int(np.median(widths[len(widths) // 2 :]))
    wide = [
        index
        for index, row in enumerate(rows)
        if not is_comment(row[0])
        and n_filled(row) + (not row[0] and widths[index] == width) > sample.usual_count / 2
        and (not grid.is_aligned or widths[index] in (width, width - 1))
    ]
    if not wide:
        return 0, True
    first = wide[0]
    # Export details and group names have fewer cells than the header that follows them.
    for index in wide[1:30]:
        n_names = len(set(rows[index]) - {""})
        above = [rows[i] for i in wide if i < index]
        lead = max(
            n_names - max(len(set(row) - {""}) for row in above),
            n_filled(rows[index]) - max(map(n_filled, above)),
        )
        apart = grid.row_numbers[index] - grid.row_numbers[index - 1] > 1
        if sample.is_labels(rows[index]) and rows[index] != rows[first]:
            n_words = len(sample.words(rows[index]))
            above_data = any(sample.is_labels(rows[i]) for i in wide if i < index - 1)
            if (lead > 0 and lead + n_words > 2) or (
                apart and lead >= 0 and (n_names == 2 or (grid.is_aligned and not above_data))
            ):
                first = index
    row = rows[first]
    if sample.words(row) or not sample.values(row):
        return first, True
    if first and len(set(rows[first - 1]) - {""}) > 1 and sample.words(rows[first - 1]):
        return first - 1, True  # a header behind a comment sign, or one with few names
    values, below = sample.values(row), sample.values(rows[min(first + 1, len(rows) - 1)])
    if are_years(values) and len(values) > 1 and not any(are_years([x]) for x in below):
        log.note(
            "years-as-names",
            f"Took the years in row {grid.row_numbers[first]:,} as the names.",
            "",
            NO_HEADER,
        )
        return first, True
    if _is_series(values, below):
        log.doubt(
            "numbers-as-names",
            f"Took row {grid.row_numbers[first]:,} as the header, though it holds numbers.",
            "Set the header row to 0 if it is data.",
            NO_HEADER,
            as_header(grid, first),
        )
        return first, True
    if first and (grid.widths[first - 1] < width or grid.is_aligned) and _is_list(rows[first - 1]):
        return first - 1, True  # too short for its rows, which is reported later
    log.doubt(
        "no-header",
        f"Found no header: row {grid.row_numbers[first]:,} looks like data, so the columns were "
        "numbered.",
        "Set the header row if it holds their names.",
        as_header(grid, first),
        NO_HEADER,
    )
    return first, False


def as_header(grid: Grid, index: int) -> Remedy:
    """The remedy that takes the names from a row."""
    row = int(grid.row_numbers[index])
    return Remedy(f"Take the names from row {row:,}", reading={"header_row": row})


def _is_list(row: Sequence[str]) -> bool:
    return n_filled(row) > 1 and not is_comment(row[0])


def are_years(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells) and all(
        re.fullmatch(r"(1[7-9]|2[01])\d\d", x) for x in cells
    )


def _is_series(cells: list[str], below: list[str]) -> bool:
    """Whether cells are years, dates or rising numbers, unlike the row `below`, as names may be."""

    def holds(row: list[str]) -> bool:
        if row and all(re.fullmatch(r"(19|20)\d\d", cell) or date_parts(cell) for cell in row):
            return len(set(row)) == len(row)
        steps = np.diff([number.value for cell in row if (number := number_in(cell))])
        if len(steps) > 6 and (steps > 0).all():  # wavelengths, say
            return True
        return len(steps) > 1 and steps[0] != 0 and bool(np.allclose(steps, steps[0]))

    return holds(cells) and not holds(below)


def tidy_names(cells: Sequence[str], positions: Sequence[int], log: Log) -> list[str]:
    """Make header cells into unique names with tidy spacing. A blank one gets its position."""
    given = [" ".join(unicodedata.normalize("NFC", as_shown(cell)).split()) for cell in cells]
    taken, seen = set(given), Counter[str]()
    names, blank, repeated = [], [], []
    for position, text in zip(positions, given, strict=True):
        name = stem = text or f"column {position + 1}"
        if seen[stem] or (not text and stem in taken):
            while name in taken:
                seen[stem] = max(seen[stem], 1) + 1
                name = f"{stem} ({seen[stem]})"
        seen[stem] = seen[stem] or 1
        taken.add(name)
        names.append(name)
        if not text:
            blank.append(name)
        elif name != text:
            repeated.append(name)
    if blank and any(given):
        log.note(
            "unnamed-columns", f"Named the columns that had no name: {named(blank)}.", columns=blank
        )
    if repeated:
        log.note(
            "repeated-names",
            f"Numbered the names that repeat: {named(repeated)}.",
            columns=repeated,
        )
    return names
