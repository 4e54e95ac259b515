"""All that a user has set about one table, as a value without data or results."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from solar_engine.tables.reading import Table
from solar_engine.tables.reading.options import Options
from solar_engine.tables.renaming import checked_names, usable_labels
from solar_engine.ui.state.draft import Draft


@dataclass(frozen=True)
class Naming:
    """The user's own words for tables and reports: a title, and names for the columns."""

    title: str = ""
    names: Mapping[str, str] = field(default_factory=dict)

    def shown(self, table: Table, computed: Iterable[str]) -> dict[str, str]:
        """The names to show for the columns: the user's own, or else the file's labels."""
        columns = dict.fromkeys([*table.frame.columns, *computed])
        own = {name: shown for name, shown in self.names.items() if name in columns}
        kept = columns.keys() - own.keys()  # reading the file anew may have brought these
        own = {name: shown for name, shown in own.items() if shown not in kept}
        labels = usable_labels(table.labels, {**columns, **dict.fromkeys(own.values())})
        return checked_names(labels | own, columns)


@dataclass(frozen=True)
class Settings:
    """A snapshot of a workspace's settings, to undo a change or to take them to another file."""

    draft: Draft
    reading: Options
    new_reading: Options  # of the Predict page's upload
    naming: Naming
    requests: Mapping[str, Any]  # by question

    @property
    def parts(self) -> list[Any]:
        """The dataclasses that hold the settings, in the order of this class's fields."""
        return [self.draft, self.reading, self.new_reading, self.naming, *self.requests.values()]


@dataclass(frozen=True)
class Earlier:
    """The settings of the table that was open before, which apply only if the user takes them."""

    title: str
    settings: Settings
    readings: tuple[frozenset[str], ...]  # its columns, as detected and as they were last read
    is_lent: bool  # they were saved without their data, and wait for its upload
    is_taken: bool = False

    def suits(self, columns: list[str]) -> bool:
        """Whether a table with these columns may be a corrected copy: it has most of the old."""
        new = set(columns)
        return self.is_lent or any(new == x or 2 * len(new & x) > len(x) for x in self.readings)
