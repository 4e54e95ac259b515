"""Estimates with their intervals: as coefficients, or as ratios for a round step."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from solar_engine.analysis.explaining.ratios import (
    POINTS_KEY,
    lacks_size,
    points_text,
    ratio_of,
    ratio_text,
)
from solar_engine.reporting import formats
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.tables.design import Design
from solar_engine.wording import capital

_STEP, _POINTS = "Step", "% points"
_HELP = {_STEP: "The change in the variable that the ratio is for.", _POINTS: POINTS_KEY}


def estimates(rows: pd.DataFrame, level: float, design: Design) -> dict[str, Any]:
    """The table columns of estimates and intervals, by heading: coefficients, or else ratios."""
    start, ratio = f"{formats.percent(1 - level)} from", design.family.ratio
    if not ratio:
        names = {"Coefficient": "coef", "SE": "se", start: "lower", "to": "upper"}
        return {"Variable": rows.index} | {label: rows[name] for label, name in names.items()}
    names = {capital(ratio): "coef", start: "lower", "to": "upper"}
    logs = {label: rows[name] * rows["step"] for label, name in names.items()}
    is_blank = lacks_size(*logs.values())
    logs[capital(ratio)] = logs[capital(ratio)].mask(is_blank)
    ratios = {label: ratio_of(values) for label, values in logs.items()}
    points = {_POINTS: rows["points"].mask(is_blank)} if design.family.has_points else {}
    return {"Variable": rows.index, _STEP: rows["per"], **ratios, **points}


def estimates_table(
    name: str, columns: Mapping[str, Any], about: Mapping[str, str]
) -> DisplayTable:
    """A table of estimates with a format for each column. `about` has help texts, by heading."""
    table = pd.DataFrame({label: np.asarray(values) for label, values in columns.items()})
    shown: dict[str, Callable[[float], str]] = {}
    if _STEP in table:
        first = list(table).index(_STEP) + 1
        shown = dict.fromkeys(table.columns[first : first + 3], ratio_text)
    if _POINTS in table:
        shown[_POINTS] = points_text
    shown |= {label: formats.p_value for label in table if label.split()[-1] == "p"}
    about = {label: text for label, text in {**_HELP, **about}.items() if label in table}
    return DisplayTable(name, table, shown, about, blank_means="no single estimate, or no test")
