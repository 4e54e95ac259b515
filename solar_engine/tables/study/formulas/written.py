"""Writing formulas from their parts, and reading the simple ones back, for point and click."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from numbers import Real

from solar_engine.formula_names import in_formula
from solar_engine.tables.study.formulas.parser import (
    COMPARISONS,
    Call,
    Chain,
    Constant,
    Name,
    Node,
    names_in,
    parse,
)
from solar_engine.tables.study.formulas.tokens import FormulaError

OPERATORS = (*COMPARISONS, "in", "not in", "missing", "not missing")  # of a `Condition`


@dataclass(frozen=True)
class Condition:
    """A simple condition on one column.

    A comparison has one value, "in" and "not in" have one or more, and the others have none.
    """

    column: str
    operator: str
    values: tuple[float | str | date, ...] = ()  # a date is read back as its text


name = in_formula


def text(value: object) -> str:
    """A level, number or date as a formula spells it. None is a missing value."""
    if isinstance(value, Real):
        return repr(float(value)).removesuffix(".0")
    words = "" if value is None else str(value)
    mark = '"' if "'" in words and '"' not in words else "'"
    return mark + words.replace(mark, 2 * mark) + mark


def recoding(column: str, new_names: Mapping[str, str]) -> str | None:
    """The formula that renames a column's levels, or None if that would change nothing."""
    pairs = [f"{text(old)}, {text(new)}" for old, new in new_names.items() if old != new]
    return f"recode({name(column)}, {', '.join(pairs)})" if pairs else None


def recoding_in(formula: str, column: str) -> dict[str, str] | None:
    """Each old level's new name, if the formula is what `recoding` writes for this column."""
    match _tree(formula):
        case Call("recode", (Name(own), *pairs)) if own == column and len(pairs) % 2 == 0:
            texts = [x for x in _constants(pairs) or () if isinstance(x, str)]
            found = dict(zip(texts[::2], texts[1::2], strict=False))
            return found if found and 2 * len(found) == len(pairs) else None
    return None


def where(conditions: Iterable[Condition]) -> str | None:
    """The filter that keeps the rows that meet every condition, or None if there is none."""
    return " and ".join(map(_condition_text, conditions)) or None


def conditions_in(formula: str | None) -> list[Condition] | None:
    """The simple conditions that a filter joins by "and", or None if it is anything else."""
    if formula is None or not formula.strip():
        return []
    tree = _tree(formula)
    parts = tree.operands if isinstance(tree, Chain) and tree.operators[0] == "and" else (tree,)
    conditions = [found for part in parts if (found := _condition(part))]
    return conditions if len(conditions) == len(parts) else None


def columns_in(formula: str | None) -> list[str]:
    """The columns that a formula names. One that cannot be parsed names none."""
    return list(dict.fromkeys(mention.column for mention in _mentions(formula or "")))


def renamed(formula: str, rename: Callable[[str], str]) -> str:
    """The formula with other names for its columns, and otherwise as it was written."""
    for mention in reversed(_mentions(formula)):
        if (new := rename(mention.column)) != mention.column:
            formula = mention.place.replaced(formula, name(new))
    return formula


def _tree(formula: str) -> Node | None:
    try:
        return parse(formula)
    except FormulaError:
        return None


def _mentions(formula: str) -> list[Name]:
    return list(names_in(tree)) if (tree := _tree(formula)) else []


def _constants(nodes: list[Node]) -> tuple[float | str, ...] | None:
    values = tuple(node.value for node in nodes if isinstance(node, Constant))
    return values if len(values) == len(nodes) else None


def _condition_text(condition: Condition) -> str:
    column, values = name(condition.column), ", ".join(map(text, condition.values))
    if condition.operator in COMPARISONS:
        return f"{column} {condition.operator} {values}"
    if condition.operator in ("in", "not in"):
        return f"{column} {condition.operator} ({values})"
    return f"{condition.operator}({column})"


def _condition(node: Node | None) -> Condition | None:
    match node:
        case Chain((operator,), (Name(column), Constant(value))) if operator in COMPARISONS:
            return Condition(column, operator, (value,))
        case Call("in" | "not in", (Name(column), *options)) if values := _constants(options):
            return Condition(column, node.function, values)
        case Call("missing", (Name(column),)):
            return Condition(column, "missing")
        case Call("not", (Call("missing", (Name(column),)),)):
            return Condition(column, "not missing")
    return None
