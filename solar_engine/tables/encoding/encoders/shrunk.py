"""A category whose levels get random intercepts."""

from dataclasses import dataclass
from typing import ClassVar, Self

from solar_engine.columns import Column
from solar_engine.tables.encoding.encoders.absorbed import Absorbed
from solar_engine.tables.study.choices import Choices


@dataclass(frozen=True)
class Shrunk(Absorbed):
    """Each level's intercept is pulled towards the mean: the further, the fewer rows it has."""

    _when_new: ClassVar[str] = "counts as average"

    @classmethod
    def learn(cls, column: Column, choices: Choices) -> Self:
        """Empty cells are no level: rows from many places would share one intercept."""
        return cls(column.name, [x for x in Absorbed.learn(column, choices).levels if x])
