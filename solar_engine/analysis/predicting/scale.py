"""The one step from a model's linear predictor to the response's own units."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from solar_engine.families import LEAST_SQUARES, Family
from solar_engine.runtime.arrays import Floats
from solar_engine.tables.design import Design


@dataclass(frozen=True)
class Scale:
    """The conversion of a linear predictor to the response's own units."""

    is_logged: bool
    family: Family = LEAST_SQUARES
    log_hazard: float = 0.0  # of a survival time: the baseline's, up to the time in question

    @classmethod
    def of(cls, design: Design) -> Self:
        return cls(design.is_logged, design.as_given.family)

    @property
    def is_ratio(self) -> bool:
        """Whether an effect multiplies the response by its exponential, whatever the case."""
        return self.is_logged or (bool(self.family.ratio) and not self.is_chance)

    @property
    def is_chance(self) -> bool:
        """Whether the response is the chance of the event, in per cent."""
        return self.family.predicts_chances

    def response(self, linear_predictor: ArrayLike) -> Floats:
        mean = self.family.shown_mean(np.asarray(linear_predictor, dtype=float) + self.log_hazard)
        return 100 * mean if self.is_chance else self.unlogged(mean)

    def unlogged(self, values: Floats) -> Floats:
        """Undo the logarithm of the response, if one was taken."""
        with np.errstate(over="ignore"):
            return np.exp(values) if self.is_logged else values

    def change(self, start: float, effect: ArrayLike) -> Floats:
        """What an effect adds to the response, from the linear predictor `start`."""
        return self.response(start + np.asarray(effect)) - self.response(start)
