"""Which columns of a table hold the outcome."""

from dataclasses import dataclass, fields
from typing import NamedTuple

from solar_engine.messages import Remedy


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """The arguments of `Analysis` that state the outcome, explained in `Analysis`'s docstring."""

    target: str
    family: str | None = None
    positive: str | None = None
    # The companions: each family says which of these columns it takes.
    event: str | None = None
    exposure: str | None = None

    @property
    def companions(self) -> dict[str, str]:
        """The outcome's columns beside the target, such as an exposure, by their arguments."""
        return {x: getattr(self, x) for x in COMPANION_OPTIONS if getattr(self, x) is not None}

    @property
    def explains_a_level(self) -> bool:
        """Whether the response is 1 where the target has one level, and 0 elsewhere."""
        return self.positive is not None and self.event is None

    @property
    def event_name(self) -> str:
        """The event as in "Attrition = Yes" or "status = dead"; blank if no level is the event."""
        return "" if self.positive is None else f"{self.event or self.target} = {self.positive}"


OUTCOME_OPTIONS = tuple(item.name for item in fields(Outcome))[1:]  # all but the target
COMPANION_OPTIONS = tuple(x for x in OUTCOME_OPTIONS if x not in ("family", "positive"))


class Companion(NamedTuple):
    """A second column that belongs to an outcome, such as the exposure in which a count arose."""

    option: str  # the field of `Outcome` that names it
    noun: str  # as in "Use no column of events"
    role: str  # what it holds, as in "Left out “status” (the events)"
    blank: str  # what is assumed without it
    help: str
    holds_events: bool = False  # one of its levels is the event, so it is never a predictor

    @property
    def undoing(self) -> Remedy:
        """The change of settings that stops using this column."""
        event = {"positive": None} if self.holds_events else {}
        return Remedy(f"Use no {self.noun}", {self.option: None, **event})
