"""A category whose levels get random intercepts."""

from dataclasses import dataclass
from typing import ClassVar

from solar_engine.tables.encoders.absorbed import Absorbed


@dataclass(frozen=True)
class Shrunk(Absorbed):
    """Each level's intercept is pulled towards the mean: the further, the fewer rows it has."""

    _when_new: ClassVar[str] = "counts as average"
