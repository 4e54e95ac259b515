"""The response of a survival analysis."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from solar_engine.errors import InputError
from solar_engine.families.response import Response
from solar_engine.runtime.arrays import Floats, Mask
from solar_engine.wording import counted, quoted


@dataclass(frozen=True, eq=False)
class Survival(Response):
    """Each row's time, in `values`, and whether the event happened then or the row was censored."""

    events: Mask

    @classmethod
    def of(cls, times: Floats, events: Mask, name: str) -> Self:
        """Make the response, refusing negative times. `name` is their column's, for the error."""
        if (count := int(np.sum(times < 0))) > 0:
            raise InputError(
                f"A survival time cannot be negative, and {quoted(name)} is in "
                f"{counted(count, 'row')}: as low as {times.min():g}."
            )
        return cls(np.array(times), events)
