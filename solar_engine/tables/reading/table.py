"""The table that reading returns, how its file was read, and the log that collects the notes."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import TypedDict

import pandas as pd

from solar_engine.messages import Message, Remedy, warnings_among
from solar_engine.wording import named


class Notation(TypedDict, total=False):
    """How one column wrote what can be read in two ways. A key is absent if no cell showed it.

    A model keeps these, since a few new rows hold too little evidence to settle them again.
    """

    decimal: str | None
    thousands: str
    bracket_sign: int  # 1 or -1
    day_first: bool | None
    answers: list[str]  # marks such as NA that were levels, and not missing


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
    notations: dict[str, Notation] = field(default_factory=dict, hash=False)  # by column


@dataclass(frozen=True, eq=False)
class Table:
    """A file's data, with a note on each guess and change.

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
    dialect: Dialect = field(default_factory=Dialect)
    labels: dict[str, str] = field(default_factory=dict)

    @property
    def doubts(self) -> list[Message]:
        """The notes where another reading is possible and would change values."""
        return warnings_among(self.notes)


@dataclass
class Log:
    """Collects the notes while a file is read."""

    notes: list[Message] = field(default_factory=list)
    day_first: bool | None = None  # how dates such as 01/02/2024 were read
    coded: Counter[str] = field(default_factory=Counter)  # by column, cells with a missing code
    labels: dict[str, str] = field(default_factory=dict)
    notations: dict[str, Notation] = field(default_factory=lambda: defaultdict(Notation))

    def note(
        self, code: str, gist: str, detail: str = "", *remedies: Remedy, columns: Iterable[str] = ()
    ) -> None:
        self.notes.append(Message.note(code, gist, detail, remedies, columns=columns))

    def doubt(
        self, code: str, gist: str, detail: str = "", *remedies: Remedy, columns: Iterable[str] = ()
    ) -> None:
        """Warn that another reading is possible and would change values."""
        self.notes.append(Message.warning(code, gist, detail, remedies, columns=columns))

    def note_as_fitted(self, names: Collection[str], what: str) -> None:
        """Say that these columns of new rows, if there are any, follow their fitted notation."""
        if names:
            gist = f"Read the {what} in {named(names)} as in the fitted file."
            self.note("read-as-fitted", gist, columns=names)
