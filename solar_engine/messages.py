"""A sentence for the user, with the changes of settings that would act on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self


@dataclass(frozen=True)
class Remedy:
    """A change of settings. It holds only the difference, so it applies whatever else is set."""

    label: str  # an imperative that fits on a button
    settings: Mapping[str, Any] = field(default_factory=dict)  # arguments of `Analysis`
    add: Mapping[str, Sequence[str]] = field(default_factory=dict)  # to its lists of columns
    remove: Mapping[str, Sequence[str]] = field(default_factory=dict)
    reading: Mapping[str, Any] = field(default_factory=dict)  # options of `read_table`

    def changed_settings(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        changes = dict(self.settings)
        for name in {*self.add, *self.remove}:
            removed = set(self.remove.get(name, ()))
            columns = dict.fromkeys([*settings[name], *self.add.get(name, ())])
            changes[name] = [column for column in columns if column not in removed]
        return changes

    def changed_reading(self, reading: Mapping[str, Any]) -> dict[str, Any]:
        changes = dict(self.reading)
        if "types" in changes:
            changes["types"] = {**(reading.get("types") or {}), **changes["types"]}
        return changes


class Message(str):
    """To Python, the terminal and the documents it is just its text: the gist, then the detail."""

    gist: str
    detail: str
    remedies: tuple[Remedy, ...]

    def __new__(cls, gist: str, detail: str = "", remedies: Sequence[Remedy] = ()) -> Self:
        message = super().__new__(cls, f"{gist} {detail}" if detail else gist)
        message.gist, message.detail, message.remedies = gist, detail, tuple(remedies)
        return message


def message_of(said: str | Exception) -> Message:
    """Any text, or what an error says."""
    if isinstance(said, Exception):
        said = said.args[0] if said.args and isinstance(said.args[0], Message) else str(said)
    return said if isinstance(said, Message) else Message(said)
