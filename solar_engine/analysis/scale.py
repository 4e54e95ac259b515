"""The one step from a model's linear predictor to the response's own units."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from solar_engine.families import BINOMIAL, COX, GAUSSIAN, POISSON, Family
from solar_engine.runtime.arrays import Floats
from solar_engine.tables.design import Design


@dataclass(frozen=True)
class Scale:
    is_logged: bool
    family: Family = GAUSSIAN
    log_hazard: float = 0.0  # of a survival time: the baseline's, up to the time in question

    @classmethod
    def of(cls, design: Design) -> Self:
        return cls(design.is_logged, design.as_given.family)

    @property
    def is_ratio(self) -> bool:
        """Whether an effect multiplies the response by its exponential, whatever the case."""
        return self.is_logged or self.family is POISSON

    @property
    def is_chance(self) -> bool:
        """Whether the response is the chance of the event, in per cent."""
        return self.family in (BINOMIAL, COX)

    def response(self, linear_predictor: ArrayLike) -> Floats:
        mean = self.family.mean(np.asarray(linear_predictor, dtype=float) + self.log_hazard)
        if self.is_chance:
            return 100 * (-np.expm1(-mean) if self.family is COX else mean)
        with np.errstate(over="ignore"):
            return np.exp(mean) if self.is_logged else mean

    def change(self, start: float, effect: ArrayLike) -> Floats:
        """What an effect adds to the response, from the linear predictor `start`."""
        return self.response(start + np.asarray(effect)) - self.response(start)
