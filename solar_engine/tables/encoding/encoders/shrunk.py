"""A category whose levels get random intercepts."""

from dataclasses import dataclass
from typing import ClassVar, Self

from solar_engine.columns import Column
from solar_engine.tables.encoding.encoders.absorbed import Absorbed
from solar_engine.tables.study.choices import Choices


@dataclass(frozen=True)
class Shrunk(Absorbed):
    """Encodes a category as random intercepts: the fewer a level's rows, the nearer the mean."""

    _when_new: ClassVar[str] = "counts as average"

    @classmethod
    def learn(cls, column: Column, choices: Choices) -> Self:
        """Learn the levels. Empty cells are none, or unrelated rows would share an intercept."""
        return cls(column.name, [x for x in Absorbed.learn(column, choices).levels if x])
