"""The table that describes the sample."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from solar_engine.analysis.questions.inference import Inference
from solar_engine.analysis.questions.tested_rows import tested_design
from solar_engine.columns import Column, date_text, level_text
from solar_engine.reporting import formats
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.runtime.arrays import Floats, Mask
from solar_engine.tables.design import Design
from solar_engine.wording import counted

_MOST_VARIABLES, _FEW_VARIABLES = 30, 16
_MOST_LEVELS = (8, 4)  # among few variables, and among many
_YEARS = (1500, 2200)
_MEAN = "Mean (SD)"
_Line = tuple[str, list[str]]


def sample_table(found: Inference, design: Design) -> DisplayTable:
    """The descriptive table of the tested rows. Of many predictors, it keeps the reported ones."""
    design = tested_design(design, found.notes)
    choices, everyone = design.plan.choices, np.ones(len(design.y), dtype=bool)
    groups = {"All": everyone}
    outcomes = [choices.target, *choices.companions.values()]
    if is_split := choices.explains_a_level:
        groups |= {design.event: design.y > 0, "Others": design.y == 0}
        outcomes = []
    predictors = _predictors(found, design)
    most_levels = _MOST_LEVELS[len(predictors) > _FEW_VARIABLES]
    rows: list[list[str]] = []
    indented: set[int] = set()
    for name in dict.fromkeys([*outcomes, *predictors]):
        column = design.columns[name]
        for place, (label, cells) in enumerate(_lines(column, list(groups.values()), most_levels)):
            indented.update([len(rows)] if place else [])
            mean = _mean(column) if not place and any(cells) else ""
            rows.append([label, *cells] if is_split else [label, *cells, mean])
    columns = [f"{name} (N = {mask.sum():,})" for name, mask in groups.items()]
    columns = columns if is_split else ["Median (quartiles), or rows (%)", _MEAN]
    notes = [
        "Numbers and dates: median (first to third quartile). Levels: rows (per cent of those "
        "with a value)."
    ]
    if not is_split:
        notes.append("Only numbers have a mean and a standard deviation (SD).")
    if choices.cap:
        notes.append("Extreme values are not capped here.")
    if choices.weights:
        notes.append("These figures are not weighted.")
    if n_others := len(design.plan.predictors) - len(predictors):
        notes.append(f"Not shown: {counted(n_others, 'other candidate')}.")
    table = pd.DataFrame(rows, columns=["Variable", *columns], dtype=str)
    return DisplayTable(
        "Sample",
        table if is_split or table[_MEAN].any() else table.drop(columns=_MEAN),
        caption=f"The sample (N = {len(design.y):,})",
        foot=[" ".join(notes)],
        indented=indented,
        worded_numbers=columns,
        is_journal=True,
    )


def _predictors(found: Inference, design: Design) -> list[str]:
    is_few = len(design.plan.predictors) <= _MOST_VARIABLES
    others = design.plan.predictors if is_few else design.encoding.level_spans
    return list(dict.fromkeys([*found.sources(design), *others]))[:_MOST_VARIABLES]


def _lines(column: Column, groups: list[Mask], most_levels: int) -> Iterator[_Line]:
    """A variable's table lines: its own, then those of its levels and of its missing values."""
    parts = [column.values[mask & ~column.is_missing] for mask in groups]
    values, counts = np.unique(column.present, return_counts=True)
    if column.levels or (column.kind == "number" and len(values) <= 2):
        if column.is_ordinal and column.kind == "category":
            order = np.argsort([column.stated_order.index(column.levels[int(x)]) for x in values])
            values, counts = values[order], counts[order]
        is_cut = len(values) > most_levels
        size = f", {len(values):,} levels" if is_cut else ""
        yield column.name + size, [""] * len(groups)
        shown = values[np.argsort(-counts, kind="stable")[:3]] if is_cut else values
        for value in shown.tolist():
            level = column.levels[int(value) - column.is_scored] if column.levels else value
            yield level_text(level), [_count(part == value) for part in parts]
        if is_cut:
            yield (
                f"{len(values) - len(shown):,} others",
                [_count(~np.isin(x, shown)) for x in parts],
            )
    else:
        yield column.name, [_quartiles(column, part) for part in parts]
    if not column.is_complete:
        yield "Missing", [f"{np.sum(mask & column.is_missing):,}" for mask in groups]


def _count(is_so: Mask) -> str:
    """The number of true values with their percentage, as in: 12 (3.4%)."""
    if not is_so.any():
        return "0"
    return f"{is_so.sum():,} ({is_so.mean():.1%})".replace("(0.0%", "(< 0.1%")


def _quartiles(column: Column, values: Floats) -> str:
    if not len(values):
        return "no value"
    quartiles = np.quantile(values, [0.5, 0.25, 0.75], method="averaged_inverted_cdf")
    if column.kind == "date":
        middle, low, high = map(date_text, quartiles)
    else:
        if np.all(column.present % 1 == 0):
            places = [int(x % 1 != 0 and abs(x) < 100) for x in quartiles]
        else:
            places = [_decimals(column)] * len(quartiles)
        middle, low, high = map(partial(_written, column), quartiles, places)
    return f"{middle} ({low} to {high})"


def _mean(column: Column) -> str:
    if column.kind == "date":
        return ""
    values, decimals = column.present, _decimals(column)
    mean, spread = (_written(column, x, decimals) for x in (values.mean(), values.std(ddof=1)))
    return f"{mean} ({spread})"


def _written(column: Column, value: float, decimals: int) -> str:
    """A column's statistic as text, with no thousands separator if the values may be years."""
    values, text = column.present, formats.with_decimals(value, decimals)
    may_be_years = _YEARS[0] <= values.min() and values.max() <= _YEARS[1]
    return text.replace(",", "") if may_be_years else text


def _decimals(column: Column) -> int:
    """The decimals that show two digits of a column's spread; at least one if that is below 100."""
    values = column.present
    spread = float(np.ptp(np.quantile(values, [0.25, 0.75])) or values.std())
    return max(formats.decimals_for(spread, 2), int(spread < 100))
