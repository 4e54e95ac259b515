"""Whether 1.234 and 1,234 are thousands or decimals."""

from collections.abc import Mapping

from solar_engine.messages import Remedy, refusal
from solar_engine.runtime.arrays import Indices
from solar_engine.tables import remedies
from solar_engine.tables.reading.cells.numbers import Numbers, looks_grouped, weigh_mark
from solar_engine.tables.reading.grid import Cells, matching
from solar_engine.tables.reading.table import Dialect, Log
from solar_engine.wording import named, quoted

WORDS = {".": "point", ",": "comma"}
OTHER = {".": ",", ",": "."}
MARKS = [Remedy(f"Use a decimal {WORDS[x]}", reading={"decimal": x}) for x in WORDS]


def marks_matter(columns: Mapping[str, Numbers], chosen: str | None, dialect: Dialect) -> bool:
    """Whether the text of bare numbers must be weighed, or a point is plainly the decimal mark."""
    spelled = any(numbers.proven or numbers.open_marks for numbers in columns.values())
    had_commas = any(x.get("decimal") == "," for x in dialect.notations.values())
    return spelled or (chosen != "." if chosen else dialect.separator != "," or had_commas)


def settle_decimals(
    columns: Mapping[str, Numbers],
    cells: Mapping[str, Cells],
    row_numbers: Indices,
    chosen: str | None,
    dialect: Dialect,
    log: Log,
) -> str:
    """Give each column its final values, and return the file's decimal mark.

    A column's own cells count first, then the user's choice, the columns in the same unit, the
    other columns, the separator. New rows follow their fitted column where that had the same
    thousands mark or they are unsure, and get a doubt where they contradict it.
    """
    separator = dialect.separator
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

    unsettled, grouped, as_fitted = [], [], []
    for name, numbers in columns.items():
        if not numbers.open_marks:
            if len(numbers.proven) == 1:
                _record_marks(name, cells[name], numbers, min(numbers.proven), decimal, log)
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
        usual = separator == "," and mark == "."
        certain = mark == decimal and not proven if usual else proven == [decimal]
        certain |= usual and proven == ["."]
        certain &= not (own == mark == "." and looks_grouped(cells[name]))
        certain |= len(shown) == 1 or bool(chosen)
        fitted = dialect.notations.get(name, {})
        if (habit := fitted.get("decimal")) and not (numbers.proven or chosen):
            if not certain or fitted.get("thousands") == mark:
                own = habit
                as_fitted.append(name)
            certain = own == habit
        numbers.values = numbers.under(own)
        _record_marks(name, cells[name], numbers, own, decimal, log)
        if set(numbers.open_marks) != {own}:
            grouped.append(name)
        if not certain:
            unsettled.append((name, cells[name][index], numbers.values[index]))

    log.note_as_fitted(as_fitted, "points and commas")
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
    other = OTHER[decimal]
    if proving[other]:
        log.doubt(
            "other-decimal-mark",
            f"The decimal mark is a {WORDS[decimal]}, but some cells of {named(proving[other])} "
            f"only make sense with a decimal {WORDS[other]} and were read so.",
            "Set the column's type to category if they are not numbers.",
            remedies.read_as("category", proving[other]),
            columns=proving[other],
        )
    elif decimal == "," and not chosen and (proven or not as_fitted):
        log.note("decimal-comma", "Read commas in numbers as decimal marks.")
    return decimal


def _record_marks(
    name: str, cells: Cells, numbers: Numbers, own: str, usual: str, log: Log
) -> None:
    """Keep a column's thousands mark, and its `own` decimal mark if that is not the `usual` one."""
    thousands = OTHER[own]
    is_grouped = thousands in numbers.open_marks or (
        numbers.is_spelled and matching(cells, rf"\d[{thousands}]\d{{3}}(?:[^\de]|$)").any()
    )
    if is_grouped:
        log.notations[name] |= {"decimal": own, "thousands": thousands}
    elif own != usual:
        log.notations[name]["decimal"] = own
