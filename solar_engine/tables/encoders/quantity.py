"""A column of numbers or dates as one column of the matrix."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from solar_engine.messages import Remedy, refusal
from solar_engine.runtime.arrays import Floats, Mask
from solar_engine.tables import remedies
from solar_engine.tables.choices import Choices
from solar_engine.tables.columns import Column, Kind
from solar_engine.tables.encoders.encoder import Encoder, Flag
from solar_engine.wording import counted, quoted

_SHORT = 100  # rows


@dataclass(frozen=True)
class Quantity(Encoder):
    """Dates become years since the first."""

    fill: float
    is_logged: bool
    first_date: float | None

    @classmethod
    def learn(cls, column: Column, choices: Choices) -> Self:
        # Only a fold can lack every value, and there the column is then constant.
        values = column.present if len(column.present) else np.ones(1)
        # A wide table has thousands of short columns, on which numpy's sort is slow to start.
        ordered = sorted(values.tolist()) if len(values) < _SHORT else np.sort(values)
        median = float(ordered[len(ordered) // 2] + ordered[(len(ordered) - 1) // 2]) / 2
        first_date = ordered[0] if column.kind == "date" else None
        return cls(column.name, median, choices.lists("log", column.name), first_date)

    @property
    def kind(self) -> Kind:
        return "number" if self.first_date is None else "date"

    @property
    def name(self) -> str:
        if self.first_date is not None:
            return f"{self.column} (years)"
        return f"log({self.column})" if self.is_logged else self.column

    @property
    def labels(self) -> list[str]:
        return [self.name]

    def encode(self, column: Column) -> Floats:
        values = column.values
        if not column.is_complete:
            values = np.where(column.is_missing, self.fill, values)
        if self.first_date:
            values = values - self.first_date
        return (logarithm(values, self.column) if self.is_logged else values)[:, np.newaxis]

    def adopt(self, column: Column) -> tuple[Column, list[Flag]]:
        return column, []  # how a missing value is filled depends on the other columns

    def depends_on_rows(self, column: Column) -> bool:
        return self.first_date is not None or not column.is_complete


def logarithm(values: Floats, name: str) -> Floats:
    refuse(values, values <= 0, f"the logarithm of {quoted(name)}", remedies.without("log", name))
    return np.log(values)


def refuse(values: Floats, is_bad: Mask, what: str, *ways_out: Remedy) -> None:
    if is_bad.any():
        low = "negative" if values[is_bad].max() < 0 else "zero or negative"
        raise refusal(
            f"Cannot take {what}: it is {low} in {counted(int(is_bad.sum()), 'row')}, "
            f"and as low as {values[is_bad].min():g}.",
            *ways_out,
        )
