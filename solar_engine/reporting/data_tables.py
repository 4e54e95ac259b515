"""Tables that describe the data."""

from collections.abc import Mapping
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from solar_engine.columns import Column, date_text
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.tables.design import Design
from solar_engine.tables.encoding.encoders.indicators import Indicators
from solar_engine.tables.study.roles import reason_to_leave_out
from solar_engine.wording import capital, counted, listed

_BARS = 16


class Summary(NamedTuple):
    """A column at a glance."""

    bars: list[int]  # the heights of a small picture of its distribution
    values: str  # its range, or its levels
    n_missing: int

    @classmethod
    def of(cls, column: Column) -> Self:
        return cls(_distribution(column), _values(column), int(column.is_missing.sum()))


def column_table(
    columns: Mapping[str, Column],
    design: Design | None = None,
    labels: Mapping[str, str] | None = None,
) -> DisplayTable:
    """A row for each of the table's columns. Without a design, the roles are the default ones."""
    references = {
        encoder.column: f"; reference: {encoder.reference}"
        for encoder in (design.encoding.encoders if design else [])
        if isinstance(encoder, Indicators)
    }
    for name, order in design.plan.choices.ordered.items() if design else ():
        references[name] = f"; scored {' < '.join(order)}"
    table = pd.DataFrame(
        {
            "Column": name,
            **({"Label": labels.get(name, "")} if labels else {}),
            "Role": _role(column, design),
            "Type": column.kind,
            "Missing": int(column.is_missing.sum()),
            "Values": _values(column) + references.get(name, ""),
        }
        for name, column in columns.items()
    )
    return DisplayTable("Columns", table)


def _distribution(column: Column) -> list[int]:
    """Heights for a small bar chart: a histogram, or the counts of a few values or levels."""
    if column.kind == "category":
        return sorted(column.level_counts.tolist(), reverse=True)[:_BARS]
    values = column.values[np.isfinite(column.values)] / 2  # halves cannot overflow in a range
    if len(values) == 0:
        return []
    distinct, counts = np.unique(values, return_counts=True)
    if len(distinct) <= _BARS:
        return counts.tolist()
    bars = (values - values.min()) / (np.ptp(values) or 1.0) * (_BARS - 1e-9)
    return np.bincount(bars.astype(int), minlength=_BARS).tolist()


def _role(column: Column, design: Design | None) -> str:
    if design and column.name == design.plan.choices.target:
        return "Response"
    for companion in design.family.companions if design else ():
        if design and column.name == getattr(design.plan.choices, companion.option):
            return capital(companion.role) + " and predictor" * (
                column.name in design.plan.predictors
            )
    if design and column.name in design.plan.choices.shrink:
        return "Predictor, shrunk"
    reason = design.plan.left_out.get(column.name) if design else reason_to_leave_out(column)
    return f"Left out: {reason}" if reason else "Predictor"


def _values(column: Column) -> str:
    present = column.present
    if len(present) == 0:
        return ""
    if column.kind == "category":
        if len(column.levels) <= 3 and sum(map(len, column.levels)) < 40:
            return listed(column.levels)
        return counted(len(column.levels), "level")
    if column.kind == "date":
        return f"{date_text(present.min())} to {date_text(present.max())}"
    return f"{_short(present.min())} to {_short(present.max())}"


def _short(value: float) -> str:
    return f"{value:,.0f}" if 1e4 <= abs(value) < 1e12 else f"{value:.5g}"
