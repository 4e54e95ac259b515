"""A category that is kept as a control, with too many levels for indicators."""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from solar_engine.columns import Column, Kind
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.tables.encoding.encoders.encoder import Encoder, Flag
from solar_engine.tables.encoding.encoders.indicators import (
    Level,
    fewest_rows_for_a_level,
    in_known_spellings,
    level_key,
)
from solar_engine.tables.study.choices import Choices

_MOST_INDICATORS, _ROWS_AN_INDICATOR = 50, 10


def is_worth_absorbing(column: Column) -> bool:
    """Whether a column is a category with many levels, some of them rare."""
    if column.kind != "category":
        return False
    counts, n = column.level_counts[column.level_counts > 0], len(column.values)
    is_large = len(counts) > min(_MOST_INDICATORS, n / _ROWS_AN_INDICATOR)
    return is_large and counts.min() < fewest_rows_for_a_level(n)


@dataclass(frozen=True)
class Absorbed(Encoder):
    """Encodes a category as an intercept for each level, with no column in the design matrix."""

    levels: list[Level]

    _when_new: ClassVar[str] = "counts as average, so the interval is too narrow"

    @classmethod
    def learn(cls, column: Column, choices: Choices) -> Self:
        seen: list[Level] = [column.levels[code] for code in np.flatnonzero(column.level_counts)]
        return cls(column.name, seen if column.is_complete else [*seen, None])

    @property
    def kind(self) -> Kind:
        return "category"

    @property
    def name(self) -> str:
        return self.column

    @property
    def labels(self) -> list[str]:
        return []

    def encode(self, column: Column) -> Floats:
        return np.empty((len(column.values), 0))

    def positions(self, column: Column) -> Indices:
        """The position of each row's level in `levels`, or one past the last for a new level."""
        known = {level_key(level): position for position, level in enumerate(self.levels)}
        by_code = np.array([known.get(level_key(x), len(known)) for x in [*column.levels, None]])
        return by_code[column.codes]

    def adopt(self, column: Column) -> tuple[Column, list[Flag]]:
        column = in_known_spellings(column, [level for level in self.levels if level])
        is_new = self.positions(column) == len(self.levels)
        return column, [(is_new, f"this {self.column} is unknown and {self._when_new}")]
