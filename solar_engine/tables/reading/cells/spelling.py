"""Parsing one cell as a number, however it is spelled."""

import re
import unicodedata
from typing import NamedTuple

from solar_engine.tables.reading.cells.dates import MONTHS
from solar_engine.tables.reading.grid import STORED

CURRENCY = (
    r"(?:[A-Z]{0,2}\$|[£¥¢€₹₩₽₺₪₫₱₦฿₴]|USD|EUR|GBP|AUD|CAD|NZD|CHF|JPY|CNY|INR|SEK|NOK|DKK|PLN"
    r"|BRL|ZAR|kr\.?|Rs\.?|Rp|Fr\.|zł|Kč)"
)
NUMBER = re.compile(
    rf"(?P<before>[-+(]?) ?(?P<currency>{CURRENCY}|%)? ?(?P<inner>[-+(]?) ?"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?\.?)(?P<exponent>[eE][-+]?[0-9]{1,3})?"
    rf"(?:[.,]-(?= |$))?(?P<after>[-)]?) ?(?P<unit>{CURRENCY}|[%‰]|°[CF]?|[^\W\d_]{{1,12}}[23]?"
    r"(?:/[^\W\d_]{1,6}[23]?)?\.?)?(?P<last>[-)]?)"
)
PLAIN_DECIMAL = re.compile(r"-?[0-9]+\.(?:[0-9]{1,2}|[0-9]{4,})")
SIGNS = {"": 1, "+": 1, "-": -1, "()": -1}
PLAIN_SIGNS = str.maketrans("−–—‒‐’`△▲", "-----''--", "\u200e\u200f")
# One mark and three digits: 1,234 is a thousand in Sydney and a little over one in Paris.
EITHER_WAY = r"[1-9][0-9]{0,2}[.,][0-9]{3}"
GROUPED = r"[1-9][0-9]{0,2}(?:_[0-9]{3})+|[1-9][0-9]?(?:_[0-9]{2})+_[0-9]{3}"  # Western or Indian
DIGITS = {
    decimal: re.compile(
        "([0-9]*|"
        + "|".join(GROUPED.replace("_", f"[{mark}]") for mark in thousands)
        + f")(?:[{decimal}]([0-9]*))?"
    )
    for decimal, thousands in {".": ",' ", ",": ".' "}.items()
}
SAME_UNIT = {"min": "minute", "hr": "hour", "h": "hour", "sec": "second", "yr": "year"}
NOT_UNITS = {"st", "nd", "rd", "th", "am", "pm", "e", "plus", *MONTHS}


class Number(NamedTuple):
    """One cell's value and unit, and what the cell shows about the decimal mark."""

    value: float  # with an open mark taken as the decimal mark
    unit: str = ""
    proves: str = ""  # the decimal mark, if the cell can be read with only one
    open_mark: str = ""  # the mark, if it may be a decimal or a thousands mark


def number_in(cell: str) -> Number | None:
    if len(cell) > 400:
        return None
    if cell.isascii() and cell.isdigit():
        return Number(float(cell))
    if PLAIN_DECIMAL.fullmatch(cell):
        return Number(float(cell), proves=".")
    if not cell.isascii():
        if re.search("[0-9][¹²³⁰-⁹]", cell):  # a power or a footnote, never one more digit
            return None
        cell = unicodedata.normalize("NFKC", cell).translate(PLAIN_SIGNS)
    if cell[:1] in ("'", "="):  # how spreadsheets are told to leave a number as text
        cell = cell[1:].strip("\"'")
    if re.fullmatch(r"[-+]?(inf|infinity|∞)", cell.lower()):
        return Number(float(cell.replace("∞", "inf")))
    if not (parts := NUMBER.fullmatch(cell)):
        return None
    sign = SIGNS.get("".join(parts.group("before", "inner", "after", "last")))
    if sign is None or (parts["unit"] or "").lower() in NOT_UNITS:
        return None
    unit = " ".join(filter(None, [parts["currency"], _singular(parts["unit"] or "")]))
    digits, exponent = parts["digits"], parts["exponent"] or ""
    if not exponent and re.fullmatch(EITHER_WAY, digits):
        return Number(sign * float(digits.replace(",", ".")), unit, open_mark=digits[-4])
    for decimal, pattern in DIGITS.items():
        if (found := pattern.fullmatch(digits)) and not (exponent and re.search(r"\D", found[1])):
            whole = re.sub("[.,' ]", "", found[1])
            value = sign * float(f"{whole or 0}.{found[2] or 0}{exponent}")
            has_mark = ("." in digits or "," in digits) and exponent != STORED
            return Number(value, unit, proves=decimal if has_mark else "")
    return None


def _singular(unit: str) -> str:
    if len(unit) > 2 and unit.rstrip(".").isalpha() and not re.fullmatch(CURRENCY, unit):
        unit = unit.lower().rstrip(".").removesuffix("s")
    return SAME_UNIT.get(unit, unit)
