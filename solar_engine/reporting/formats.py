"""Numbers as people read them, and tables as spreadsheets and JSON take them."""

import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from solar_engine.analysis.explaining.figure import TermFigure

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# What XML forbids, and the marks that would reverse the text around a name.
_UNPRINTABLE = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
DASH = "\N{EN DASH}"


def number(value: float) -> str:
    """A number to four significant digits, with no exponent at ordinary sizes; blank for NaN."""
    if math.isnan(value):
        return ""
    return f"{value:,.0f}" if 999.95 <= abs(value) < 1e12 else f"{value:#.4g}"


def count(value: float) -> str:
    return "" if math.isnan(value) else f"{value:,.0f}"


def share(value: float) -> str:
    return "" if math.isnan(value) else f"{value:z.3f}"


def percent(value: float) -> str:
    return "" if math.isnan(value) else f"{100 * value:.3g}%"


def rough_percent(value: float) -> str:
    """A share as a whole percentage, or to a tenth if it is under 1%."""
    return "" if math.isnan(value) else f"{value:z.{int(abs(value) < 0.0095)}%}"


def probability(value: float) -> str:
    """A probability from a sample of draws, which cannot show that anything is certain."""
    if math.isnan(value):
        return ""
    return ">99%" if value > 0.99 else "<1%" if value < 0.01 else f"{value:.0%}"


def t_value(value: float) -> str:
    return "" if math.isnan(value) else f"{value:z.2f}"


def p_value(value: float) -> str:
    return "< 0.001" if value < 0.001 else share(value)


def p_statement(value: float) -> str:
    """A p-value as it stands in a sentence: p = 0.012, or p < 0.001."""
    return f"p {'' if value < 0.001 else '= '}{p_value(value)}"


def flag(value: bool) -> str:
    return "yes" if value else ""


def format_of(figure: TermFigure) -> Callable[[Any], str]:
    """The function that writes the values of a figure about a term."""
    shows = number, share, percent, rough_percent, t_value, p_value, flag
    named = {show.__name__: show for show in shows}
    return str if figure.format == "text" else named[figure.format]


def duration(seconds: float) -> str:
    if math.isnan(seconds):
        return ""
    if seconds >= 120:
        return f"{seconds / 60:.0f} min"
    return f"{seconds * 1000:.0f} ms" if seconds < 0.9995 else f"{seconds:.1f} s"


def printable(text: str) -> str:
    return _UNPRINTABLE.sub("\N{REPLACEMENT CHARACTER}", text)


def code_point(letter: str) -> str:
    """A letter's Unicode number, which stands for a letter that no font at hand has."""
    return f"[U+{ord(letter):04X}]"


def with_decimals(value: float, decimals: int) -> str:
    """A number with a true minus sign, and an exponent only at sizes that nobody could read."""
    is_ordinary = decimals <= 9 and abs(value) < 1e12
    text = f"{value:z,.{max(decimals, 0)}f}" if is_ordinary else f"{value:z.3g}"
    return text.replace("-", "\N{MINUS SIGN}")


def decimals_for(size: float, digits: int) -> int:
    """How many decimals give a number of this size so many significant digits."""
    return digits - 1 - math.floor(math.log10(abs(size))) if size and math.isfinite(size) else 0


def by_row(table: pd.DataFrame) -> dict[str, Any]:
    """A table as a dict of its rows, with None for the NaN and infinity that JSON lacks."""
    cells = table.replace([np.inf, -np.inf], np.nan).astype(object)
    return cells.where(cells.notna(), None).to_dict("index")


def csv_bytes(table: pd.DataFrame, **options: Any) -> bytes:
    """A CSV file in which no text turns into a formula. Excel needs the byte-order mark."""
    return table.map(inert).rename(columns=inert).to_csv(index=False, **options).encode("utf-8-sig")


def inert(cell: object) -> object:
    is_formula = isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS)
    return f"'{cell}" if is_formula else cell
