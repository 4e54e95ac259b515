"""A code for "none" that fills most of a column, as 0 does among years of renovation."""

from typing import NamedTuple

import numpy as np

from solar_engine.columns import Column
from solar_engine.messages import Message, Remedy
from solar_engine.tables.design import Design
from solar_engine.tables.reading.values.likely_codes import FEWEST_OTHERS, MADE_UP, NINES
from solar_engine.tables.study.choices import COLUMN_LISTS, Choices
from solar_engine.tables.study.formulas import written
from solar_engine.wording import briefly, counted, figure, quoted

_FIRST_LOOK = 25  # rows


class _Code(NamedTuple):
    """The value that most of a column's rows have, and the values of the other rows."""

    column: str
    value: float
    n_rows: int
    others: np.ndarray


def common_code_warnings(design: Design) -> list[Message]:
    """A warning for each number of which most rows have one code, apart from its other values."""
    choices = design.plan.choices
    names = [*design.plan.predictors, *([] if choices.explains_a_level else [choices.target])]
    numbers = [x for x in map(design.columns.__getitem__, names) if x.kind == "number"]
    if not numbers:
        return []
    some = np.linspace(0, len(design.y) - 1, _FIRST_LOOK).astype(np.intp)
    sample = np.sort([x.values[some] for x in numbers], axis=1)
    n_repeats = np.sum(~(np.diff(sample, axis=1) > 0), axis=1)
    codes = (_common_code(numbers[j]) for j in np.flatnonzero(n_repeats > _FIRST_LOOK / 5))
    return [_warning(code, choices) for code in codes if code is not None]


def _common_code(column: Column) -> _Code | None:
    values = column.present
    usual = float(np.partition(values, len(values) // 2)[len(values) // 2])
    others = values[values != usual]
    if 2 * len(others) >= len(values) or len(np.unique(others)) < 2:
        return None
    low, high = others.min(), others.max()
    gap, is_made_up = max(low - usual, usual - high), usual in MADE_UP
    is_odd = (usual < 0 <= low and low - usual > 1) or (is_made_up and gap > (high - low) / 3)
    is_odd |= usual in NINES and (gap > 0 or abs(usual) > 99)
    if len(np.unique(others)) >= FEWEST_OTHERS:
        is_odd |= gap > high - low or (usual < 0 <= low and usual.is_integer())
    return _Code(column.name, usual, len(values) - len(others), others) if is_odd else None


def _warning(code: _Code, choices: Choices) -> Message:
    name, value = quoted(code.column), figure(code.value)
    total = counted(code.n_rows + len(code.others), "row")
    gist = f"{name} is {value} in {code.n_rows:,} of {total}, apart from its other values."
    detail = (
        f"Those lie from {figure(code.others.min())} to {figure(code.others.max())}, so {value} "
        "may mean that there is none. "
    )
    has_one = f"{written.name(code.column)} != {written.text(code.value)}"
    if code.column == choices.target:
        where = has_one if choices.where is None else f"({choices.where}) and {has_one}"
        way = Remedy(
            f"Use the rows where {briefly([code.column])} is not {value}", {"where": where}
        )
        detail += "As a number, it would decide the results."
    else:
        way = _splitting(code, has_one, choices)
        detail += (
            "Split in two, it gives the effect of having one, and a slope among those that do."
        )
    return Message.warning("common-code", gist, detail, [way], columns=[code.column])


def _splitting(code: _Code, has_one: str, choices: Choices) -> Remedy:
    """The remedy that replaces a column by an indicator of having a value, and that value.

    Rows without one get the others' mean. The slope is the same for any constant, but with this one
    the two columns are uncorrelated, and the indicator's effect is that of a typical value.
    """
    digits = 1 - int(np.floor(np.log10(code.others.std())))
    mean = written.text(round(float(code.others.mean()), digits))
    indicator, amount = f"has {code.column}", f"{code.column}, if any"
    formula = f"if({has_one}, {written.name(code.column)}, {mean})"
    controls = {"keep": [indicator, amount]} if code.column in choices.keep else {}
    return Remedy(
        f"Split {briefly([code.column])} into “has one” and its value",
        {"computed": {indicator: has_one, amount: formula}},
        add={"exclude": [code.column], **controls},
        remove={x: [code.column] for x in COLUMN_LISTS if code.column in getattr(choices, x)},
        is_recommended=True,
    )
