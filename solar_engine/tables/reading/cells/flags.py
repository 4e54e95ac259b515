"""The marks that statistical offices put after a number, as in “78 p”, “12.5*” and “40 [2]”."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from solar_engine.tables.reading.grid import Cells, matching

_SIGNS = r"\s*(?:[*#†‡§]+|[¹²³⁴-⁹]+\)?|\((?:[a-zA-Z]|\d)\)|\[\w{1,2}\])"
_LETTERS = r"\s[bcdefnprsuz]{1,3}"  # Eurostat's
_FLAGGED = rf"^([^\pL]*[\d%]|:)({_SIGNS}|{_LETTERS})$"
_SAMPLED = re.compile(rf"(?<=[\d%])({_SIGNS}|{_LETTERS})$")


def without_flag(cell: str) -> str:
    return _SAMPLED.sub("", cell)


def without_flags(cells: Cells) -> tuple[Cells, list[str]]:
    """The cells without their footnote flags, and the different flags that they had."""
    is_flagged = matching(cells, _FLAGGED) & ~matching(cells, "^10[¹²³⁴-⁹]+$")  # a power
    if not is_flagged.any():
        return cells, []
    if not _are_letters_flags(cells):
        is_flagged &= ~matching(cells, rf"\d{_LETTERS}$")
    flags = pc.replace_substring_regex(cells.filter(is_flagged), _FLAGGED, r"\2").unique()
    bare = pc.replace_substring_regex(cells, _FLAGGED, r"\1")
    return pc.if_else(pa.array(is_flagged), bare, cells), sorted(
        {x.strip() for x in flags.to_pylist()}
    )


def _are_letters_flags(cells: Cells) -> bool:
    """Whether the letters after a column's numbers are flags, and not units as in “30 s”.

    Eurostat, which flags with letters, also writes a colon for a missing value.
    """
    lettered = cells.filter(matching(cells, rf"\d{_LETTERS}$"))
    letters = set(pc.replace_substring_regex(lettered, r"^.*\s", "").unique().to_pylist())
    is_mixed = len(letters) > 1 or matching(cells, r"^[^\pL]*\d$").any()
    return bool(matching(cells, "^:").any() or (is_mixed and letters - set("cdfns")))
