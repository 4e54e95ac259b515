"""The exposure or survival time that a prediction is for, and the baseline hazard over time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from solar_engine.columns import columns_of
from solar_engine.errors import InputError
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.wording import find_column, folded, quoted

SURVIVAL_AT = "survival at"
NO_HAZARD = -40.0  # the logarithm of the cumulative hazard before the first event


@dataclass(frozen=True)
class Horizon:
    """The name of the column with new rows' exposure or time, and its range in the fitted rows."""

    column: str
    typical: float
    low: float
    high: float

    @property
    def is_time(self) -> bool:
        return self.column == SURVIVAL_AT

    def is_in(self, frame: pd.DataFrame) -> bool:
        return folded(self.column) in map(folded, frame.columns)

    def read(self, frame: pd.DataFrame) -> tuple[Floats, list[tuple[Mask, str]]]:
        """Each new row's exposure or time; and the rows that can get no prediction, with why."""
        if not self.is_in(frame):
            values = np.full(len(frame), self.typical if self.is_time else 1.0)
        else:
            name = find_column(self.column, frame.columns)
            column = columns_of(frame[[name]], set())[name]
            if column.kind != "number" and len(column.present):
                raise InputError(f"{quoted(name)} must hold numbers, and is a {column.kind} here.")
            values = column.values
        is_bad = ~np.isfinite(values) | (values < 0)
        flags = [(is_bad, f"no prediction: {quoted(self.column)} needs a number, from 0 up")]
        if self.is_time:
            is_late = ~is_bad & (values > self.high)
            flags.append((is_late, f"no prediction: no row was followed beyond {self.high:,.10g}"))
        return np.where(is_bad, 0.0, values), flags


@dataclass(frozen=True)
class Baseline:
    """The baseline cumulative hazard, at a linear predictor of 0: a step function of time."""

    times: Floats  # the first is before all events
    log_hazards: Floats
    variances: Floats  # of the log hazards, if the coefficients were known
    centres: Floats  # (times, columns) the row for which the coefficients add no variance

    def __post_init__(self) -> None:
        parts = self.times, self.log_hazards, self.variances, self.centres
        if len(set(map(len, parts))) > 1 or not len(self.times):
            raise ValueError("the parts of a baseline do not agree")

    def places(self, times: Floats | float) -> Indices:
        """The index of the baseline's step in which each time falls."""
        return np.maximum(np.searchsorted(self.times, times, side="right") - 1, 0)
