"""The reading settings, each of which overrides a guess."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from numbers import Integral

from solar_engine.errors import InputError
from solar_engine.messages import refusal
from solar_engine.tables.reading.values.missing_codes import MissingCodes, check_codes
from solar_engine.wording import find_column, quoted

TYPES = ("number", "category", "date")


@dataclass(frozen=True)
class Options:
    """The keyword arguments of `read_table`, checked. None means that it is guessed."""

    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header_row: int | None = None
    sheet: str | None = None
    day_first: bool | None = None
    types: Mapping[str, str] | None = None
    missing_codes: MissingCodes | None = None
    skip_rows: Collection[int] | None = None
    keep_rows: Collection[int] | None = None
    transpose: bool | None = None

    def __post_init__(self) -> None:
        if fault := next(self._faults(), None):
            raise refusal(fault, code="bad-reading-setting")
        check_codes(self.missing_codes)

    def _faults(self) -> Iterator[str]:
        """A sentence on each option that cannot be used."""
        if self.encoding is not None and not _is_encoding(self.encoding):
            yield f"{quoted(self.encoding)} is not a known encoding. Try utf-8, utf-16 or cp1252."
        if self.separator is not None and not _is_separator(self.separator):
            yield (
                "The separator must be one character, such as a comma, a semicolon, a tab or a "
                f"space, not {quoted(self.separator)}."
            )
        if self.decimal not in (None, ".", ","):
            yield f"The decimal mark must be “.” or “,”, not {quoted(self.decimal)}."
        if (row := self.header_row) is not None and not _is_whole(row, least=0):
            yield f"The header row must be a row number, or 0 for no header, not {quoted(row)}."
        if not isinstance(self.sheet, str | None):
            yield f"Give the sheet by its name, not as {quoted(self.sheet)}."
        for name, switch in (("Day first", self.day_first), ("Transpose", self.transpose)):
            if switch not in (None, True, False):
                yield f"{name} must be true or false, not {quoted(switch)}."
        if not isinstance(self.types, Mapping | None):
            yield "The types must map column names to number, category or date."
        for name, kind in (self.types or {}).items():
            if kind not in TYPES:
                yield (
                    f"The type of {quoted(name)} must be number, category or date, "
                    f"not {quoted(kind)}."
                )
        for rows in (self.skip_rows, self.keep_rows):
            if rows is not None and not _are_row_numbers(rows):
                yield f"Rows must be a list of numbers from 1 up, not {quoted(rows)}."

    def types_of(self, names: Collection[str]) -> dict[str, str]:
        """The chosen types, under the table's own spelling of each name."""
        try:
            return {find_column(str(x), names): kind for x, kind in (self.types or {}).items()}
        except InputError as error:
            raise refusal(str(error), code="no-such-typed-column") from None


def _is_whole(number: object, least: int) -> bool:
    return isinstance(number, Integral) and not isinstance(number, bool) and int(number) >= least


def _are_row_numbers(rows: object) -> bool:
    if not isinstance(rows, Collection) or isinstance(rows, str):
        return False
    return all(_is_whole(row, least=1) for row in rows)


def _is_encoding(name: str) -> bool:
    try:
        "a".encode(name)
    except (LookupError, TypeError, ValueError):
        return False
    return True


def _is_separator(mark: object) -> bool:
    return isinstance(mark, str) and len(mark) == 1 and not mark.isalnum() and mark not in '"\r\n\0'
