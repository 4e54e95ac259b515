"""A category as indicator columns."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from solar_engine.core.arrays import Floats
from solar_engine.tables.columns import Column
from solar_engine.wording import folded

MISSING, OTHER = "(missing)", "(other)"

Level = str | None  # None is the level of the missing cells


def fewest_rows_for_a_level(n_rows: int) -> int:
    """5 rows, or 0.2% of a large table; down to 2 in a small one."""
    return max(min(5, max(2, n_rows // 20)), n_rows // 500)


@dataclass(frozen=True)
class Indicators:
    """One indicator for each common level but the reference, and one for all rare levels."""

    column: str
    reference: Level
    levels: list[Level]
    pooled: list[Level]

    @classmethod
    def learn(cls, column: Column) -> Self:
        counts: dict[Level, int] = dict(zip(column.levels, column.level_counts, strict=True))
        counts[None] = int(column.gaps.sum())
        seen = [level for level, count in counts.items() if count]
        fewest = fewest_rows_for_a_level(len(column.values))
        reference = max(seen, key=lambda level: (level is not None, counts[level]))
        others = [level for level in seen if level != reference]
        common = [level for level in others if counts[level] >= fewest]
        rare = [level for level in others if counts[level] < fewest]
        if len(rare) == 1:  # a pool of one may as well keep its name
            return cls(column.name, reference, others, [])
        return cls(column.name, reference, common, rare)

    @property
    def names(self) -> list[str]:
        labels = [level or MISSING for level in self.levels] + [OTHER] * bool(self.pooled)
        return [f"{self.column} = {label}" for label in labels]

    def encode(self, column: Column) -> Floats:
        """A level never seen counts as rare; if none was rare, as the reference."""
        slots = {_key(level): slot for slot, level in enumerate(self.levels)}
        slots[_key(self.reference)] = -1
        slot_of = np.array([slots.get(_key(x), len(self.levels)) for x in [*column.levels, None]])
        codes = np.nan_to_num(column.values, nan=-1).astype(np.intp)
        return slot_of[codes][:, np.newaxis] == np.arange(len(self.names))


def _key(level: Level) -> Level:
    return None if level is None else folded(level)
