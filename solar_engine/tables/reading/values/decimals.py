"""Whether 1.234 and 1,234 are thousands or decimals."""

from collections.abc import Mapping

from solar_engine.messages import Remedy, refusal
from solar_engine.tables import remedies
from solar_engine.tables.reading.cells.numbers import Numbers, looks_grouped, weigh_mark
from solar_engine.tables.reading.grid import Cells, Indices
from solar_engine.tables.reading.table import Log
from solar_engine.wording import named, quoted

WORDS = {".": "point", ",": "comma"}
MARKS = [Remedy(f"Use a decimal {WORDS[x]}", reading={"decimal": x}) for x in WORDS]


def marks_matter(columns: Mapping[str, Numbers], chosen: str | None, separator: str | None) -> bool:
    """Whether the text of bare numbers must be weighed, or a point is plainly the decimal mark."""
    spelled = any(numbers.proven or numbers.open_marks for numbers in columns.values())
    return spelled or not (chosen == "." or (chosen is None and separator == ","))


def settle_decimals(
    columns: Mapping[str, Numbers],
    cells: Mapping[str, Cells],
    row_numbers: Indices,
    chosen: str | None,
    separator: str | None,
    log: Log,
) -> str:
    """Give each column its final values, and return the file's decimal mark.

    A column's own cells count first, then the user's choice, the columns in the same unit, the
    other columns, the separator.
    """
    if not marks_matter(columns, chosen, separator):
        return "."
    for name, numbers in columns.items():
        if numbers.is_plain:
            weigh_mark(numbers, cells[name], ".")
    proving = {mark: [name for name in columns if mark in columns[name].proven] for mark in WORDS}
    proven = [mark for mark in WORDS if proving[mark]]
    open_marks = {mark for numbers in columns.values() for mark in numbers.open_marks}
    likely = "," if separator == ";" and "," in open_marks else "."
    decimal = chosen or max([likely, *WORDS], key=lambda mark: len(proving[mark]))
    by_unit: dict[str | None, set[str]] = {}
    for numbers in filter(lambda x: x.unit, columns.values()):
        by_unit.setdefault(numbers.unit, set()).update(numbers.proven)

    unsettled, grouped = [], []
    for name, numbers in columns.items():
        if not numbers.open_marks:
            continue
        mark, where = next(iter(numbers.open_marks.items()))
        index = int(where.argmax())
        if len(numbers.proven) == 2 and not chosen:
            raise refusal(
                f"{quoted(name)} has both decimal points and decimal commas, so "
                f"{quoted(cells[name][index])} in row {row_numbers[index]:,} can be read two ways. "
                "Set the decimal mark, or correct the column.",
                *MARKS,
                code="mixed-decimal-marks",
                columns=[name],
            )
        shown = numbers.proven or (set() if chosen else by_unit.get(numbers.unit, set()))
        own = next(iter(shown)) if len(shown) == 1 else decimal
        numbers.values = numbers.under(own)
        if set(numbers.open_marks) != {own}:
            grouped.append(name)
        usual = separator == "," and mark == "."
        certain = mark == decimal and not proven if usual else proven == [decimal]
        certain |= usual and proven == ["."]
        certain &= not (own == mark == "." and looks_grouped(cells[name]))
        if not (len(shown) == 1 or chosen or certain):
            unsettled.append((name, cells[name][index], numbers.values[index]))

    if unsettled:
        _, cell, value = unsettled[0]
        log.doubt(
            "decimal-mark",
            f"In {named(name for name, *_ in unsettled)}, the mark in numbers like {quoted(cell)} "
            f"may set off thousands or decimals. That one was read as {value:g}.",
            "Set the decimal mark if this is wrong.",
            *MARKS,
            columns=[name for name, *_ in unsettled],
        )
    elif grouped:
        log.note(
            "thousands-marks", f"Removed thousands marks in {named(grouped)}.", columns=grouped
        )
    other = "," if decimal == "." else "."
    if proving[other]:
        log.doubt(
            "other-decimal-mark",
            f"The decimal mark is a {WORDS[decimal]}, but some cells of {named(proving[other])} "
            f"only make sense with a decimal {WORDS[other]} and were read so.",
            "Set the column's type to category if they are not numbers.",
            remedies.read_as("category", proving[other]),
            columns=proving[other],
        )
    elif decimal == "," and not chosen:
        log.note("decimal-comma", "Read commas in numbers as decimal marks.")
    return decimal
