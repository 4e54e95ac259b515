"""A column of numbers or dates as one column of the matrix."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from solar_engine.columns import Column, Kind
from solar_engine.messages import Remedy, refusal
from solar_engine.runtime.arrays import Floats, Mask
from solar_engine.tables import remedies
from solar_engine.tables.encoding.encoders.encoder import Encoder, Flag
from solar_engine.tables.study.choices import Choices
from solar_engine.tables.tails import ordinary_range
from solar_engine.wording import counted, figure, quoted

_SHORT = 100  # rows


@dataclass(frozen=True)
class Quantity(Encoder):
    """Encodes numbers or dates as one column. Dates become years since the earliest."""

    fill: float
    is_logged: bool
    first_date: float | None
    floor: float | None = None  # with the ceiling, the bounds of a cap, in the column's own units
    ceiling: float | None = None

    @classmethod
    def learn(cls, column: Column, choices: Choices) -> Self:
        # Only a fold can lack every value, and there the column is then constant.
        values = column.present if len(column.present) else np.ones(1)
        # A wide table has thousands of short columns, on which numpy's sort is slow to start.
        ordered = sorted(values.tolist()) if len(values) < _SHORT else np.sort(values)
        median = float(ordered[len(ordered) // 2] + ordered[(len(ordered) - 1) // 2]) / 2
        first_date = ordered[0] if column.kind == "date" else None
        is_logged = choices.lists("log", column.name)
        bounds = ordinary_range(values, is_logged) if choices.lists("cap", column.name) else ()
        return cls(column.name, median, is_logged, first_date, *bounds)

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

    @property
    def is_capped(self) -> bool:
        return self.floor is not None

    def capped(self, values: Floats) -> Floats:
        """The values, clipped to the bounds of the cap if there is one.

        A value that is infinite, or lacks the logarithm to be taken, stays so and is refused.
        """
        if not self.is_capped:
            return values
        is_impossible = np.isinf(values) | (self.is_logged & (values <= 0))
        return np.where(is_impossible, values, np.clip(values, self.floor, self.ceiling))

    def encode(self, column: Column) -> Floats:
        values = self.capped(column.values)
        if not column.is_complete:
            values = np.where(column.is_missing, self.fill, values)
        if self.first_date:
            values = values - self.first_date
        return (logarithm(values, self.column) if self.is_logged else values)[:, np.newaxis]

    def decode(self, line: Floats) -> Floats:
        """The values, in the column's own units, that are encoded as these."""
        return (np.exp(line) if self.is_logged else line) + (self.first_date or 0.0)

    def adopt(self, column: Column) -> tuple[Column, list[Flag]]:
        """Cap a column of new rows, and flag the values that this changes.

        Missing values get no flag here: how they are imputed depends on the other columns.
        """
        if self.floor is None or self.ceiling is None:
            return column, []
        values = self.capped(column.values)
        return replace(column, values=values), [
            (values > column.values, f"{self.column} was raised to its cap, {figure(self.floor)}"),
            (values < column.values, f"{self.column} was cut to its cap, {figure(self.ceiling)}"),
        ]

    def depends_on_rows(self, column: Column) -> bool:
        return self.first_date is not None or self.is_capped or not column.is_complete


def logarithm(values: Floats, name: str) -> Floats:
    check_domain(values, values <= 0, "logarithm", name, remedies.without("log", name))
    return np.log(values)


def check_domain(values: Floats, is_bad: Mask, function: str, name: str, *ways_out: Remedy) -> None:
    """Refuse to take the logarithm or root of the named column if any value is marked as bad."""
    if is_bad.any():
        low = "negative" if values[is_bad].max() < 0 else "zero or negative"
        raise refusal(
            f"Cannot take the {function} of {quoted(name)}: it is {low} in "
            f"{counted(int(is_bad.sum()), 'row')}, and as low as {values[is_bad].min():g}.",
            *ways_out,
            code="out-of-domain",
            columns=[name],
        )
