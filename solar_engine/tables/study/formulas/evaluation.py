"""Working out a formula's tree on a table's columns."""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from itertools import pairwise

import numpy as np

from solar_engine.columns import Column
from solar_engine.runtime.arrays import Mask
from solar_engine.tables.study.formulas import operators
from solar_engine.tables.study.formulas.functions import FUNCTIONS
from solar_engine.tables.study.formulas.parser import COMPARISONS, Call, Chain, Constant, Name, Node
from solar_engine.tables.study.formulas.tokens import FormulaError, Place
from solar_engine.tables.study.formulas.values import Value, closest, constant, value_of
from solar_engine.wording import counted, listed, quoted

_OPERATORS: dict[str, Callable[..., Value]] = {"-": operators.signed, "not": operators.negated}
_OPERATORS |= {"in": operators.among, "not in": operators.not_among}


class Evaluation:
    """One formula's value in every row, and the rows of which the user should be told."""

    def __init__(
        self, tree: Node, column: Callable[[str], Column], n_rows: int, is_replayed: bool = False
    ) -> None:
        self._column, self._is_replayed = column, is_replayed
        self.is_undefined: Mask = np.zeros(n_rows, dtype=bool)  # missing for a step such as x / 0
        self.is_partial: Mask = np.zeros(n_rows, dtype=bool)  # a mean lacks some of its items
        with np.errstate(all="ignore"):
            value = self._value(tree)
        self.value = replace(value, values=np.broadcast_to(value.values, n_rows).copy())
        self.is_undefined &= self.value.is_missing
        self.is_partial &= ~self.value.is_missing

    def _value(self, node: Node) -> Value:
        match node:
            case Constant():
                value = constant(node.value)
            case Name():
                value = value_of(self._column(node.column))
            case Call():
                value = self._called(node)
            case Chain():
                value = self._chained(node)
        return replace(value, place=node.place, is_replayed=self._is_replayed)

    def _called(self, call: Call) -> Value:
        compute = _OPERATORS.get(call.function) or _function(call)
        operands = list(map(self._value, call.operands))
        value = compute(*operands)
        if compute is FUNCTIONS["mean"].compute:
            self.is_partial |= operators.lacking(*operands)
        return self._finite(value, *operands)

    def _chained(self, chain: Chain) -> Value:
        operands = map(self._value, chain.operands)
        if chain.operators[0] in COMPARISONS:
            pairs = zip(chain.operators, pairwise(operands), strict=True)
            links = (operators.compared(operator, *pair) for operator, pair in pairs)
            return reduce(lambda x, y: operators.combined("and", x, y), links)
        value = next(operands)
        for operator, right in zip(chain.operators, operands, strict=True):
            apply = operators.combined if operator in ("and", "or") else operators.calculated
            result = self._finite(apply(operator, value, right), value, right)
            value = replace(result, place=value.place.to(right.place))
        return value

    def _finite(self, value: Value, *operands: Value) -> Value:
        """The value with infinities made missing, noting the rows that had no answer."""
        if value.kind == "category" or (is_finite := np.isfinite(value.values)).all():
            return value
        self.is_undefined |= ~is_finite & ~operators.lacking(*operands)
        return replace(value, values=np.where(is_finite, value.values, np.nan))


def _function(call: Call) -> Callable[..., Value]:
    name, count = call.function.lower(), len(call.operands)
    if name not in FUNCTIONS:
        place = Place(call.place.start, call.place.start + len(call.function))
        meant = "log" if name == "ln" else closest(name, list(FUNCTIONS))
        hint = f"Did you mean {meant}?" if meant else f"There are {listed(FUNCTIONS, 30)}."
        raise FormulaError(f"There is no function {quoted(call.function)}. {hint}", place, meant)
    function = FUNCTIONS[name]
    if not function.fewest <= count <= function.most:
        why = f"{name} cannot take {counted(count, 'value')}. Write it as in {function.example}."
        if function.fewest == 2 and count == 1:
            why += " A formula sees one row at a time, never a whole column."
        raise FormulaError(why, call.place)
    return function.compute
