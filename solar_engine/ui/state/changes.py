"""What the buttons on messages have changed, so that it can be undone."""

from dataclasses import dataclass, field
from typing import Any

COMPARISON = "comparison"  # beside the names of the questions


@dataclass
class Values:
    """Some of the workspace's settings, reading options and requests."""

    settings: dict[str, Any]
    reading: dict[str, Any]
    requests: dict[str, dict[str, Any]]  # by question, the fields of its request
    new_reading: dict[str, Any] = field(default_factory=dict)


@dataclass
class Change:
    label: str
    before: Values  # with the settings that another reading of the file made void
    after: Values
    page: str | None = None  # where it was made, and where Undo is offered


@dataclass
class Changes:
    made: list[Change] = field(default_factory=list)
    outdated: set[str] = field(default_factory=set)  # results to work out again when next shown
    last_set: set[str] = field(default_factory=set)  # the names of settings and reading options
    new_reading: dict[str, Any] = field(default_factory=dict)  # of the Predict page's upload
    version: int = 0  # its widgets start afresh with this

    def repeats(self, name: str) -> bool:
        """True once for each result that a change has outdated."""
        is_outdated = name in self.outdated
        self.outdated.discard(name)
        return is_outdated

    def forget_new_rows(self) -> None:
        self.new_reading, self.version = {}, self.version + 1

    def touch(self, *names: str) -> bool:
        return not self.last_set.isdisjoint(names)
