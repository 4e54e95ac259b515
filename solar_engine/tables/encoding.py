"""From columns to a matrix: learnt from some rows, and replayable on any others."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import Literal, Self

import numpy as np

from solar_engine.core.arrays import Floats
from solar_engine.errors import InputError
from solar_engine.tables.choices import Choices
from solar_engine.tables.columns import Column
from solar_engine.tables.levels import Indicators
from solar_engine.tables.limits import check_size
from solar_engine.wording import counted, quoted


@dataclass(frozen=True)
class Quantity:
    """A column of numbers, or of dates as years since the first."""

    column: str
    fill: float
    is_logged: bool
    first_date: float | None

    @classmethod
    def learn(cls, column: Column, is_logged: bool) -> Self:
        # Only a fold can lack every value, and there the column is then constant.
        ordered = np.sort(column.present) if not column.gaps.all() else np.ones(1)
        median = float(ordered[len(ordered) // 2] + ordered[(len(ordered) - 1) // 2]) / 2
        return cls(column.name, median, is_logged, ordered[0] if column.kind == "date" else None)

    @property
    def names(self) -> list[str]:
        if self.first_date is not None:
            return [f"{self.column} (years)"]
        return [f"log({self.column})" if self.is_logged else self.column]

    def encode(self, column: Column) -> Floats:
        values = np.where(column.gaps, self.fill, column.values) - (self.first_date or 0.0)
        return (logarithm(values, self.column) if self.is_logged else values)[:, np.newaxis]


@dataclass(frozen=True)
class Derived:
    """The square root of one encoded column, or the product of two."""

    kind: Literal["root", "product"]
    parents: tuple[int, ...]

    def name(self, names: Sequence[str]) -> str:
        first, last = names[self.parents[0]], names[self.parents[-1]]
        if self.kind == "root":
            return f"sqrt({first})"
        return f"{first}²" if self.parents[0] == self.parents[-1] else f"{first} × {last}"

    def compute(self, X: Floats, names: Sequence[str]) -> Floats:
        values = X[:, self.parents[0]]
        if self.kind == "product":
            return values * X[:, self.parents[1]]
        _refuse(values, values < 0, f"the square root of {quoted(names[self.parents[0]])}")
        return np.sqrt(values)


@dataclass(frozen=True)
class Encoding:
    """The design matrix has each encoder's columns in turn, and then the derived ones."""

    encoders: list[Quantity | Indicators]
    derived: list[Derived]

    @classmethod
    def learn(cls, predictors: Sequence[Column], choices: Choices) -> Self:
        logged = set(choices.log)
        encoders = [
            Indicators.learn(column)
            if column.kind == "category"
            else Quantity.learn(column, column.name in logged)
            for column in predictors
        ]
        spans, width = {}, 0
        for encoder in encoders:
            spans[encoder.column] = range(width, width + len(encoder.names))
            width += len(encoder.names)
        crossed = [spans[name] for name in choices.interactions]
        n_pairs = (sum(map(len, crossed)) ** 2 - sum(len(span) ** 2 for span in crossed)) // 2
        check_size(
            len(predictors[0].values), width + len(choices.squares) + len(choices.roots) + n_pairs
        )
        derived = [
            *(Derived("product", (spans[name][0],) * 2) for name in choices.squares),
            *(Derived("root", (spans[name][0],)) for name in choices.roots),
            *(
                Derived("product", pair)
                for two in combinations(crossed, 2)
                for pair in product(*two)
            ),
        ]
        return cls(encoders, derived)

    @property
    def names(self) -> list[str]:
        """Distinct, even if the table already has a column named like one made here."""
        plain = [name for encoder in self.encoders for name in encoder.names]
        taken: dict[str, None] = {}
        for name in [*plain, *(term.name(plain) for term in self.derived)]:
            while name in taken:
                name += "′"
            taken[name] = None
        return list(taken)

    @property
    def sources(self) -> list[tuple[str, ...]]:
        """For each column of the matrix, the table's columns that it is made of."""
        plain = [encoder.column for encoder in self.encoders for _ in encoder.names]
        made = [tuple(dict.fromkeys(plain[j] for j in term.parents)) for term in self.derived]
        return [*((name,) for name in plain), *made]

    def apply(self, columns: Mapping[str, Column]) -> Floats:
        names = self.names
        X = np.empty((len(columns[self.encoders[0].column].values), len(names)), order="F")
        start = 0
        for encoder in self.encoders:
            block = encoder.encode(columns[encoder.column])
            X[:, start : start + block.shape[1]] = block
            start += block.shape[1]
        for position, term in enumerate(self.derived, start):
            X[:, position] = term.compute(X, names)
        return np.ascontiguousarray(X)


def logarithm(values: Floats, name: str) -> Floats:
    _refuse(values, values <= 0, f"the logarithm of {quoted(name)}")
    return np.log(values)


def _refuse(values: Floats, is_bad: np.ndarray, what: str) -> None:
    if is_bad.any():
        low = "negative" if values[is_bad].max() < 0 else "zero or negative"
        raise InputError(
            f"Cannot take {what}: it is {low} in {counted(int(is_bad.sum()), 'row')}, "
            f"and as low as {values[is_bad].min():g}."
        )
