"""Numbers as people read them, and tables as spreadsheets and JSON take them."""

import math
from typing import Any

import numpy as np
import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def number(value: float) -> str:
    """Four significant digits, without an exponent at ordinary sizes; blank for no value."""
    if math.isnan(value):
        return ""
    return f"{value:,.0f}" if 999.95 <= abs(value) < 1e12 else f"{value:#.4g}"


def count(value: float) -> str:
    return "" if math.isnan(value) else f"{value:,.0f}"


def share(value: float) -> str:
    return "" if math.isnan(value) else f"{value:z.3f}"


def percent(value: float) -> str:
    return "" if math.isnan(value) else f"{100 * value:.3g}%"


def t_value(value: float) -> str:
    return "" if math.isnan(value) else f"{value:z.2f}"


def p_value(value: float) -> str:
    return "< 0.001" if value < 0.001 else share(value)


def duration(seconds: float) -> str:
    if math.isnan(seconds):
        return ""
    if seconds >= 120:
        return f"{seconds / 60:.0f} min"
    return f"{seconds * 1000:.0f} ms" if seconds < 0.9995 else f"{seconds:.1f} s"


def by_row(table: pd.DataFrame) -> dict[str, Any]:
    """For JSON, which has no NaN or infinity."""
    cells = table.replace([np.inf, -np.inf], np.nan).astype(object)
    return cells.where(cells.notna(), None).to_dict("index")


def csv_bytes(table: pd.DataFrame, **options: Any) -> bytes:
    """A CSV file in which no text turns into a formula. Excel needs the byte-order mark."""
    return (
        table.map(_inert).rename(columns=_inert).to_csv(index=False, **options).encode("utf-8-sig")
    )


def _inert(cell: object) -> object:
    is_formula = isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS)
    return f"'{cell}" if is_formula else cell
