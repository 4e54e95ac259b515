"""Ordered words as one column of scores: 1, 2, 3 and so on."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from solar_engine.columns import Column, Kind
from solar_engine.tables.encoding.encoders.encoder import Flag
from solar_engine.tables.encoding.encoders.indicators import in_known_spellings
from solar_engine.tables.encoding.encoders.quantity import Quantity
from solar_engine.tables.study.choices import Choices
from solar_engine.wording import folded, quoted


@dataclass(frozen=True)
class Scored(Quantity):
    """Encodes ordered levels as the scores 1, 2, 3 and so on, which are imputed as numbers are."""

    levels: list[str] = field(default_factory=list)  # from the lowest

    @classmethod
    def learn(cls, column: Column, choices: Choices) -> Self:
        median = Quantity.learn(column, choices).fill
        return cls(column.name, median, is_logged=False, first_date=None, levels=column.levels)

    @property
    def kind(self) -> Kind:
        return "category"

    @property
    def middle_level(self) -> str:
        return self.levels[int(self.fill) - 1]

    def adopt(self, column: Column) -> tuple[Column, list[Flag]]:
        column, known = in_known_spellings(column, self.levels), set(map(folded, self.levels))
        return scored(column, self.levels), [
            (column.values == code, f"{column.name} {quoted(level)} is not in its order")
            for code, level in enumerate(column.levels)
            if folded(level) not in known
        ]


def scored(category: Column, order: Sequence[str]) -> Column:
    """A category as the scores 1, 2, 3 and so on of `order`. A level outside it is missing."""
    scores = {folded(level): score for score, level in enumerate(order, 1)}
    by_code = np.array([*(scores.get(folded(level), np.nan) for level in category.levels), np.nan])
    return Column(category.name, "number", by_code[category.codes], list(order))
