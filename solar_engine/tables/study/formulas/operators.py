"""Arithmetic, comparisons and logic. A missing value makes the result missing."""

from collections.abc import Callable
from functools import reduce

import numpy as np

from solar_engine.runtime.arrays import Floats, Mask
from solar_engine.tables.study.formulas.tokens import FormulaError
from solar_engine.tables.study.formulas.values import (
    Value,
    alike,
    as_condition,
    as_days,
    as_numbers,
    by_day,
    matches,
    possible_dates,
)

_Operation = Callable[[Floats, Floats], np.ndarray]
_ARITHMETIC: dict[str, _Operation] = {"+": np.add, "-": np.subtract, "*": np.multiply}
_ARITHMETIC |= {"/": np.divide, "%": np.mod, "^": np.power}
_ORDERS: dict[str, _Operation] = {"<": np.less, "<=": np.less_equal}
_ORDERS |= {">": np.greater, ">=": np.greater_equal}


def lacking(*values: Value) -> Mask:
    """The rows in which any of the values is missing."""
    return reduce(np.logical_or, (value.is_missing for value in values))


def number_from(numbers: np.ndarray, *operands: Value) -> Value:
    """The numbers as a value, missing wherever one of their operands is."""
    return Value("number", np.where(lacking(*operands), np.nan, numbers))


def calculated(operator: str, left: Value, right: Value) -> Value:
    """The result of arithmetic. Dates differ by a number of days, and move by one."""
    operation, kinds = _ARITHMETIC[operator], (left.kind, right.kind)
    if "date" not in kinds:
        return number_from(operation(as_numbers(left), as_numbers(right)), left, right)
    if operator == "-" and "number" not in kinds:
        return Value("number", as_days(left) - as_days(right))
    if "number" in kinds and (operator == "+" or (operator == "-" and left.kind == "date")):
        return Value("date", possible_dates(operation(left.values, right.values)))
    why = "Dates can only be subtracted from each other, or moved by a number of days."
    raise FormulaError(why, left.place.to(right.place))


def compared(operator: str, left: Value, right: Value) -> Value:
    if operator in _ORDERS:
        return number_from(_ORDERS[operator](*_comparable(left, right)), left, right)
    if left.is_constant and not right.is_constant:
        left, right = right, left
    if right.is_constant:
        is_equal = matches(left, [right]) == 0
    else:
        is_equal = np.equal(*(x.values for x in alike([left, right])))
    return number_from(is_equal == (operator == "=="), left, right)


def combined(operator: str, left: Value, right: Value) -> Value:
    """The result of "and" or "or". Either side may settle it, though the other is unknown."""
    first, second, decisive = as_condition(left), as_condition(right), float(operator == "or")
    is_settled = (first == decisive) | (second == decisive)
    return Value("number", np.where(is_settled, decisive, (first + second) / 2))


def signed(value: Value) -> Value:
    return Value("number", -as_numbers(value))


def negated(value: Value) -> Value:
    return Value("number", 1 - as_condition(value))


def among(value: Value, *options: Value) -> Value:
    return number_from(matches(value, options) >= 0, value)


def not_among(value: Value, *options: Value) -> Value:
    return negated(among(value, *options))


def _comparable(left: Value, right: Value) -> tuple[Floats, Floats]:
    if "date" not in (left.kind, right.kind):
        return as_numbers(left), as_numbers(right)
    first, second = as_days(left), as_days(right)
    if left.is_constant:
        return first, by_day(right, first)
    return by_day(left, second) if right.is_constant else first, second
