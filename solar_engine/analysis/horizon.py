"""What a prediction is for, beside the predictors: an exposure, or the time to survive."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from solar_engine.errors import InputError
from solar_engine.families import COX
from solar_engine.runtime.arrays import Floats
from solar_engine.tables.columns import columns_of
from solar_engine.tables.design import Design
from solar_engine.tables.encoders.encoder import Flag
from solar_engine.wording import find_column, folded, quoted

SURVIVAL_AT = "survival at"


@dataclass(frozen=True)
class Horizon:
    column: str  # of the new rows
    typical: float
    low: float
    high: float

    @classmethod
    def of(cls, design: Design) -> Self | None:
        if design.family is COX:
            last, middle = np.abs(design.y).max(), np.median(design.y[design.y > 0]).round(12)
            return cls(SURVIVAL_AT, min(float(f"{middle:.2g}"), last), 0.0, float(last))
        if (name := design.plan.choices.exposure) is None:
            return None
        values = design.columns[name].values
        return cls(
            name, float(f"{np.median(values):.3g}"), float(values.min()), float(values.max())
        )

    @property
    def is_time(self) -> bool:
        return self.column == SURVIVAL_AT

    def is_in(self, frame: pd.DataFrame) -> bool:
        return folded(self.column) in map(folded, frame.columns)

    def read(self, frame: pd.DataFrame) -> tuple[Floats, list[Flag]]:
        """Each row's, and the rows that can get no prediction."""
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
