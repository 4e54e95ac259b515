"""What reading returns."""

from collections import Counter
from dataclasses import dataclass, field

import pandas as pd

from solar_engine.messages import Message, Remedy


@dataclass(frozen=True)
class Dialect:
    """How the file was read. A field is None or empty where it does not apply."""

    format: str | None = None  # "text", "excel", "parquet", "stata", "spss", "sas" or "r"
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header_row: int | None = None
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    day_first: bool | None = None
    units: dict[str, str] = field(default_factory=dict, hash=False)  # that the cells had, by column


@dataclass(frozen=True, eq=False)
class Table:
    """A file's data, with a note on each guess and change.

    `doubts` are those of the `notes` where another reading is possible and would change values.

    Attributes
    ----------
    frame : DataFrame
        The data.
    notes : list of str
        A sentence on each guess and change.
    labels : dict of str to str
        What a Stata, SPSS, SAS or R file says that each column holds.
    """

    frame: pd.DataFrame
    notes: list[Message]
    doubts: list[Message] = field(default_factory=list)
    dialect: Dialect = field(default_factory=Dialect)
    labels: dict[str, str] = field(default_factory=dict)


@dataclass
class Log:
    """Collects the notes while a file is read."""

    notes: list[Message] = field(default_factory=list)
    doubts: list[Message] = field(default_factory=list)
    day_first: bool | None = None  # how dates such as 01/02/2024 were read
    coded: Counter[str] = field(default_factory=Counter)  # by column, cells with a missing code
    labels: dict[str, str] = field(default_factory=dict)

    def note(self, gist: str, detail: str = "", *remedies: Remedy) -> None:
        self.notes.append(Message(gist, detail, remedies))

    def doubt(self, gist: str, detail: str = "", *remedies: Remedy) -> None:
        self.notes.append(Message(gist, detail, remedies, severity="warning"))
        self.doubts.append(self.notes[-1])
