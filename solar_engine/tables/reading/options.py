"""The choices that override a guess."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from numbers import Integral

from solar_engine.messages import refusal
from solar_engine.tables.reading.values.missing_codes import MissingCodes, check_codes
from solar_engine.wording import find_column, quoted

TYPES = ("number", "category", "date")


@dataclass(frozen=True)
class Options:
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
        if self.encoding is not None and not _is_encoding(self.encoding):
            raise refusal(
                f"{quoted(self.encoding)} is not a known encoding. Try utf-8, utf-16 or cp1252.",
                code="bad-reading-setting",
            )
        if self.separator is not None and not _is_separator(self.separator):
            raise refusal(
                "The separator must be one character, such as a comma, a semicolon, a tab or a "
                f"space, not {quoted(self.separator)}.",
                code="bad-reading-setting",
            )
        if self.decimal not in (None, ".", ","):
            raise refusal(
                f"The decimal mark must be “.” or “,”, not {quoted(self.decimal)}.",
                code="bad-reading-setting",
            )
        row = self.header_row
        if row is not None and (isinstance(row, bool) or not isinstance(row, Integral) or row < 0):
            raise refusal(
                f"The header row must be a row number, or 0 for no header, not {quoted(row)}.",
                code="bad-reading-setting",
            )
        if not isinstance(self.sheet, str | None):
            raise refusal(
                f"Give the sheet by its name, not as {quoted(self.sheet)}.",
                code="bad-reading-setting",
            )
        if self.day_first not in (None, True, False):
            raise refusal(
                f"Day first must be true or false, not {quoted(self.day_first)}.",
                code="bad-reading-setting",
            )
        if not isinstance(self.types, Mapping | None):
            raise refusal(
                "The types must map column names to number, category or date.",
                code="bad-reading-setting",
            )
        for name, kind in (self.types or {}).items():
            if kind not in TYPES:
                raise refusal(
                    f"The type of {quoted(name)} must be number, category or date, "
                    f"not {quoted(kind)}.",
                    code="bad-reading-setting",
                )
        check_codes(self.missing_codes)
        for rows in (self.skip_rows, self.keep_rows):
            if rows is not None and not _are_row_numbers(rows):
                raise refusal(
                    f"Rows must be a list of numbers from 1 up, not {quoted(rows)}.",
                    code="bad-reading-setting",
                )
        if self.transpose not in (None, True, False):
            raise refusal(
                f"Transpose must be true or false, not {quoted(self.transpose)}.",
                code="bad-reading-setting",
            )

    def types_of(self, names: Collection[str]) -> dict[str, str]:
        """The chosen types, under the table's own spelling of each name."""
        return {find_column(str(name), names): kind for name, kind in (self.types or {}).items()}


def _are_row_numbers(rows: object) -> bool:
    if not isinstance(rows, Collection) or isinstance(rows, str):
        return False
    return all(isinstance(x, Integral) and not isinstance(x, bool) and int(x) > 0 for x in rows)


def _is_encoding(name: str) -> bool:
    try:
        "a".encode(name)
    except (LookupError, TypeError, ValueError):
        return False
    return True


def _is_separator(mark: object) -> bool:
    return isinstance(mark, str) and len(mark) == 1 and not mark.isalnum() and mark not in '"\r\n\0'
