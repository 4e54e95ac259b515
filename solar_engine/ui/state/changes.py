"""What the buttons on messages have changed, so that it can be undone."""

from dataclasses import dataclass, field, replace
from typing import Any

from solar_engine.ui.state.settings import Settings

COMPARISON = "comparison"  # beside the names of the questions


@dataclass
class Change:
    """The settings before and after one press of a button."""

    label: str
    before: Settings
    after: Settings
    page: str | None = None  # where it was made, and where Undo is offered

    def stands_in(self, now: Settings) -> bool:
        """Whether every setting that the change made still has the value that it was given."""
        return all(
            _is_same(getattr(after, name), getattr(part, name))
            for before, after, part in self._beside(now)
            for name in _lost(before, after)
        )

    def undone_in(self, now: Settings) -> Settings:
        """`now` without this change, but with whatever else the user has set since."""
        draft, reading, new_reading, naming, *requests = (
            replace(part, **_lost(before, after)) for before, after, part in self._beside(now)
        )
        asked = dict(zip(now.requests, requests, strict=True))
        return Settings(draft, reading, new_reading, naming, asked)

    def _beside(self, now: Settings) -> list[tuple[Any, Any, Any]]:
        return list(zip(self.before.parts, self.after.parts, now.parts, strict=True))


@dataclass
class Changes:
    """The changes that can be undone, and the results that they have outdated."""

    made: list[Change] = field(default_factory=list)
    outdated: set[str] = field(default_factory=set)  # results to work out again when next shown

    def repeats(self, name: str) -> bool:
        """Whether to work a result out again: true once after a change has outdated it."""
        is_outdated = name in self.outdated
        self.outdated.discard(name)
        return is_outdated


def _lost(before: Any, after: Any) -> dict[str, Any]:
    """The earlier value of each field in which two dataclasses differ."""
    return {name: value for name, value in vars(before).items() if value != getattr(after, name)}


def _is_same(one: Any, other: Any) -> bool:
    """Whether two values are equal but for their order, which the widgets may change."""
    if isinstance(one, dict) and isinstance(other, dict):
        return all(_is_same(one.get(key), other.get(key)) for key in one.keys() | other.keys())
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        return sorted(one) == sorted(other)
    return one == other or (one in (None, {}) and other in (None, {}))
