"""From the text of a formula to its tree."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from solar_engine.tables.study.formulas.tokens import FormulaError, Place, Token, tokens_of

MOST_DEPTH, MOST_OPERATIONS = 40, 1000
COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")


@dataclass(frozen=True)
class Constant:
    """A number or a text that is written in the formula."""

    value: float | str
    place: Place


@dataclass(frozen=True)
class Name:
    """A column that the formula uses."""

    column: str
    place: Place


@dataclass(frozen=True)
class Call:
    """A function with its arguments. So are "not", "in", "not in" and the sign "-"."""

    function: str
    operands: tuple["Node", ...]
    place: Place


@dataclass(frozen=True)
class Chain:
    """Operands with an operator between each two, all of one precedence: a + b - c."""

    operators: tuple[str, ...]
    operands: tuple["Node", ...]
    place: Place


Node = Constant | Name | Call | Chain


def parse(formula: str) -> Node:
    """The tree of a formula, or a `FormulaError` that says where it goes wrong."""
    parser = _Parser(tokens_of(formula))
    tree = parser.disjunction()
    if parser.next.kind != "end":
        raise parser.unexpected()
    return tree


def names_in(node: Node) -> Iterator[Name]:
    """Every mention of a column in a tree, from left to right."""
    if isinstance(node, Name):
        yield node
    elif not isinstance(node, Constant):
        for operand in node.operands:
            yield from names_in(operand)


class _Parser:
    """Recursive descent, with one method for each precedence, from the loosest to the tightest."""

    def __init__(self, tokens: list[Token]) -> None:
        self.tokens, self.position = tokens, 0
        self.depth = self.n_operations = 0

    def disjunction(self) -> Node:
        return self.chain(("or",), self.conjunction)

    def conjunction(self) -> Node:
        return self.chain(("and",), self.negation)

    def negation(self) -> Node:
        if word := self.take("not"):
            operand = self.nested(self.negation)
            return Call("not", (operand,), self.since(word.place))
        return self.chain(COMPARISONS, self.membership)

    def membership(self) -> Node:
        operand = self.sum()
        is_negated = self.take("not")
        if not self.take("in"):
            if is_negated:
                raise FormulaError("Write “not in”, or != for “is not”.", is_negated.place)
            return operand
        if not (opening := self.take("(")):
            raise FormulaError("A list in brackets must follow: in ('a', 'b').", self.next.place)
        operands = (operand, *self.arguments(opening))
        return Call("not in" if is_negated else "in", operands, self.since(operand.place))

    def sum(self) -> Node:
        return self.chain(("+", "-"), self.product)

    def product(self) -> Node:
        return self.chain(("*", "/", "%"), self.signed)

    def signed(self) -> Node:
        if not (sign := self.take("-", "+")):
            return self.power()
        operand = self.nested(self.signed)
        if sign.text == "+":
            return operand
        if isinstance(operand, Constant) and isinstance(operand.value, float):
            return Constant(-operand.value, self.since(sign.place))
        return Call("-", (operand,), self.since(sign.place))

    def power(self) -> Node:
        base = self.atom()
        if not self.take("^"):
            return base
        return Chain(("^",), (base, self.nested(self.signed)), self.since(base.place))

    def atom(self) -> Node:
        token = self.next
        if self.take("true", "false"):
            return Constant(float(token.text == "true"), token.place)
        if self.take("("):
            inner = self.nested(self.disjunction)
            self.close(token)
            return inner
        if token.kind in ("symbol", "end"):
            raise FormulaError("A column, a number or a text is missing.", token.place)
        self.position += 1
        if token.kind == "text":
            return Constant(token.text, token.place)
        if token.kind == "number":
            if math.isinf(float(token.text)):
                raise FormulaError("This number is too large.", token.place)
            return Constant(float(token.text), token.place)
        if token.kind == "word" and (opening := self.take("(")):
            return Call(token.text, self.arguments(opening), self.since(token.place))
        self.count()
        return Name(token.text, token.place)

    def chain(self, symbols: tuple[str, ...], operand: Callable[[], Node]) -> Node:
        first, operators, operands = self.next, [], [operand()]
        while token := self.take(*symbols):
            self.count()
            operators.append(token.text)
            operands.append(operand())
        if not operators:
            return operands[0]
        return Chain(tuple(operators), tuple(operands), self.since(first.place))

    def arguments(self, opening: Token) -> tuple[Node, ...]:
        found = [self.nested(self.disjunction)]
        while self.take(","):
            found.append(self.nested(self.disjunction))
        self.close(opening)
        return tuple(found)

    def nested(self, part: Callable[[], Node]) -> Node:
        self.depth += 1
        if self.depth > MOST_DEPTH:
            raise FormulaError(f"It is nested more than {MOST_DEPTH} deep.", self.next.place)
        node = part()
        self.depth -= 1
        if isinstance(node, Call | Chain):
            self.count()
        return node

    def close(self, opening: Token) -> None:
        if self.next.kind == "end":
            raise FormulaError("This bracket is never closed.", opening.place)
        if not self.take(")"):
            raise self.unexpected()

    def unexpected(self) -> FormulaError:
        """The error for a token that follows a complete part of the formula."""
        why = "An operator is missing. A name with spaces or symbols goes in `backticks`."
        if self.next.kind == "symbol" and self.next.text == ")":
            why = "This bracket was never opened."
        elif self.next.kind == "symbol" and self.next.text == ",":
            why = "A comma belongs in a function or a list. Write numbers as in 1250.5."
        return FormulaError(why, self.next.place)

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    def take(self, *symbols: str) -> Token | None:
        """Move past the next token and return it, if it is one of these symbols."""
        token = self.next
        if token.kind != "symbol" or token.text not in symbols:
            return None
        self.position += 1
        return token

    def count(self) -> None:
        """Count one pass over the rows. A list of constants needs only one, so it may be long."""
        self.n_operations += 1
        if self.n_operations > MOST_OPERATIONS:
            why = f"It has more than {MOST_OPERATIONS:,} columns and operations."
            raise FormulaError(why, self.next.place)

    def since(self, first: Place) -> Place:
        return first.to(self.tokens[self.position - 1].place)
