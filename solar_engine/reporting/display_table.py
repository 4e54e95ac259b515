"""The one table object, which the pages, the terminal and every document show."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from solar_engine.reporting.formats import number

Format = Callable[[Any], str]


@dataclass(frozen=True, eq=False)
class DisplayTable:
    """A table's values at full precision, and how to show them. The mappings are by column."""

    name: str
    table: pd.DataFrame
    formats: Mapping[str, Format] = field(default_factory=dict)
    help: Mapping[str, str] = field(default_factory=dict)
    tints: Mapping[str, str] = field(default_factory=dict)  # the colour of filled cells
    blank: str = ""  # stands for a missing value
    blank_means: str = ""  # why a value is missing, for a reader who cannot ask
    caption: str = ""  # in a document, if the name is not enough
    unprinted: Collection[str] = ()  # columns that only the screen and the workbook have room for
    foot: Sequence[str] = ()
    indented: Collection[int] = ()  # the rows that belong to a heading above them
    worded_numbers: Collection[str] = ()  # columns of text, such as intervals, set as numbers are
    is_journal: bool = False  # made for a paper, so a document neither shortens nor splits it
    whole: "DisplayTable | None" = None  # the full table, if this one was cut to a page

    @property
    def is_numeric(self) -> list[bool]:
        types = self.table.dtypes.items()
        return [dtype.kind in "iuf" or name in self.worded_numbers for name, dtype in types]

    @property
    def formatters(self) -> dict[str, Format]:
        """The format of every column: its own, or else the usual one for its type."""
        return {
            name: self.formats.get(name, number if dtype.kind == "f" else str)
            for name, dtype in self.table.dtypes.items()
        }

    @property
    def cells(self) -> pd.DataFrame:
        """The table with each value formatted as text."""
        texts = {
            name: [self.blank if pd.isna(value) else show(value) for value in self.table[name]]
            for name, show in self.formatters.items()
        }
        return pd.DataFrame(texts, self.table.index, dtype=str)

    @property
    def lines(self) -> list[list[str]]:
        """The formatted cells as a list of rows."""
        return self.cells.to_numpy().tolist()

    def without_empty_columns(self) -> "DisplayTable":
        return replace(self, table=self.table.dropna(axis=1, how="all"))
