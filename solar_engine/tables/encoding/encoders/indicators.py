"""A category as indicator columns."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from solar_engine.columns import Column, Kind
from solar_engine.runtime.arrays import Floats
from solar_engine.tables.encoding.encoders.encoder import Encoder, Flag
from solar_engine.tables.study.choices import Choices
from solar_engine.wording import folded, quoted

MISSING, OTHER = "(missing)", "(other)"

Level = str | None  # None is the level of the missing cells


def fewest_rows_for_a_level(n_rows: int) -> int:
    """The rows a level needs not to be pooled: 5, or 0.2% of a large table, or 2 in a tiny one."""
    return max(min(5, max(2, n_rows // 20)), n_rows // 500)


@dataclass(frozen=True)
class Indicators(Encoder):
    """One indicator for each common level but the reference, and one for all rare levels."""

    reference: Level
    levels: list[Level]
    pooled: list[Level]

    @classmethod
    def learn(cls, column: Column, choices: Choices) -> Self:
        counts: dict[Level, int] = dict(zip(column.levels, column.level_counts, strict=True))
        if column.stated_order and column.name in choices.computed:  # such as bands
            counts = {level: counts[level] for level in column.stated_order}
        counts[None] = int(column.is_missing.sum())
        seen = [level for level, count in counts.items() if count]
        # Pooling a control's levels would leave their differences uncontrolled.
        fewest = 0 if column.name in choices.keep else fewest_rows_for_a_level(len(column.values))
        reference = max(seen, key=lambda level: (level is not None, counts[level]))
        if column.name in choices.reference:  # a fold may lack it
            chosen = level_named(column, choices.reference[column.name])
            reference = chosen if chosen is not None and counts[chosen] else reference
        others = [level for level in seen if level != reference]
        common = [level for level in others if counts[level] >= fewest]
        rare = [level for level in others if counts[level] < fewest]
        if common and fewest and sum(counts[level] for level in rare) == 1:
            return cls(column.name, reference, common, [])  # no variable rests on one row
        if len(rare) == 1:  # a pool of one may as well keep its name
            return cls(column.name, reference, others, [])
        return cls(column.name, reference, common, rare)

    @property
    def kind(self) -> Kind:
        return "category"

    @property
    def name(self) -> str:
        return self.column

    @property
    def labels(self) -> list[str]:
        levels = [*self.levels, OTHER] if self.pooled else self.levels
        return [f"{self.column} = {level or MISSING}" for level in levels]

    def encode(self, column: Column) -> Floats:
        """The indicator columns. A new level counts as rare or, if none was, as the reference."""
        slots = {level_key(level): slot for slot, level in enumerate(self.levels)}
        slots[level_key(self.reference)] = -1
        slot_of = np.array(
            [slots.get(level_key(x), len(self.levels)) for x in [*column.levels, None]]
        )
        return slot_of[column.codes][:, np.newaxis] == np.arange(len(self.labels))

    def adopt(self, column: Column) -> tuple[Column, list[Flag]]:
        known = [self.reference, *self.levels, *self.pooled]
        column = in_known_spellings(column, [level for level in known if level])
        seen = {folded(level) for level in known if level}
        treated = f"so it counts as {OTHER if self.pooled else self.reference}"
        flags = [
            (column.values == code, f"{column.name} {quoted(level)} is new, {treated}")
            for code, level in enumerate(column.levels)
            if folded(level) not in seen
        ]
        if None not in known:
            flags.append((column.is_missing, f"{column.name} is missing, {treated}"))
        return column, flags


def in_known_spellings(column: Column, known: list[str]) -> Column:
    """The column with numeric levels spelt as in `known`: 2 in one file is 2.0 or 02 in another."""
    by_number = dict(zip(pd.to_numeric(pd.Series(known), errors="coerce"), known, strict=True))
    numbers = pd.to_numeric(pd.Series(column.levels, dtype=object), errors="coerce")
    spelled = set(known)
    levels = [
        level if level in spelled or np.isnan(number) else by_number.get(number, level)
        for level, number in zip(column.levels, numbers, strict=True)
    ]
    return replace(column, levels=levels)


def level_named(column: Column, name: str) -> str | None:
    """The level of a category that `name` means, if it has one."""
    spellings = in_known_spellings(column, [name]).levels
    own = [x for x, y in zip(column.levels, spellings, strict=True) if folded(y) == folded(name)]
    return name if name in own else next(iter(own), None)


def level_key(level: Level) -> Level:
    return None if level is None else folded(level)
