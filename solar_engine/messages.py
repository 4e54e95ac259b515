"""Messages to the user, and the changes of settings that would act on them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, Self

from solar_engine.errors import OUT_OF_MEMORY, InputError
from solar_engine.wording import named, quoted

Severity = Literal["note", "hint", "warning", "refusal"]
_DECIDE_THE_COLUMNS = {"sheet", "encoding", "separator", "header_row", "transpose"}
_BY_COLUMN = {"ordered", "computed", "reference"}  # the settings that map a column to a value
_OPPOSITES = {"skip_rows": "keep_rows", "keep_rows": "skip_rows"}


@dataclass(frozen=True)
class Remedy:
    """A change of settings that a button offers.

    It holds only the difference, so it applies whatever else is set.
    """

    label: str  # a short imperative that makes sense without its message
    settings: Mapping[str, Any] = field(default_factory=dict)  # arguments of `Analysis`
    add: Mapping[str, Sequence[str]] = field(default_factory=dict)  # to `Analysis`'s lists
    remove: Mapping[str, Sequence[str]] = field(default_factory=dict)  # from those lists of names
    reading: Mapping[str, Any] = field(default_factory=dict)  # of `read_table`; None detects
    request: Mapping[str, Any] = field(default_factory=dict)  # fields of the questions' requests
    is_recommended: bool = False  # right for nearly every user, so the Data page ticks it

    @property
    def columns(self) -> list[str]:
        """The columns whose own settings this remedy changes."""
        by_column = [self.settings.get(x) or () for x in sorted(_BY_COLUMN)]
        by_column += [self.reading.get(x) or () for x in ("types", "missing_codes")]
        lists = [*self.add.values(), *self.remove.values(), *by_column]
        return list(dict.fromkeys(name for names in lists for name in names))

    def changed_settings(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        """The arguments of `Analysis` that this remedy changes, with their new values."""
        changes = dict(self.settings)
        for name in _BY_COLUMN & changes.keys():  # entries add up, and None forgets a column's
            entries = {**settings[name], **changes[name]}
            changes[name] = {x: value for x, value in entries.items() if value is not None}
        for name in {*self.add, *self.remove}:
            removed = set(self.remove.get(name, ()))
            names = dict.fromkeys([*settings[name], *self.add.get(name, ())])
            changes[name] = [x for x in names if x not in removed]
        return changes

    def changed_reading(self, reading: Mapping[str, Any]) -> dict[str, Any]:
        """The arguments of `read_table` that this remedy changes, with their new values."""
        changes = dict(self.reading)
        if "types" in changes:
            types = {**reading.get("types", {}), **changes["types"]}
            changes["types"] = {name: kind for name, kind in types.items() if kind}
        elif changes.keys() & _DECIDE_THE_COLUMNS and "types" in reading:
            changes["types"] = {}
        for option in _OPPOSITES.keys() & self.reading.keys():
            rows, opposite = set(self.reading[option]), _OPPOSITES[option]
            changes[option] = sorted(rows.union(reading.get(option) or ()))
            changes[opposite] = sorted(set(reading.get(opposite) or ()) - rows) or None
        if "sheet" in changes:
            changes |= dict.fromkeys(_OPPOSITES.keys() & reading.keys())
        if more := changes.get("missing_codes"):
            changes["missing_codes"] = joined_codes(reading.get("missing_codes") or {}, more)
        return changes


def joined_codes(
    codes: Mapping[str, Sequence[str]], more: Mapping[str, Sequence[str] | None]
) -> dict[str, list[str]]:
    """Add `more` to each column's codes for a missing value. None removes all of a column's."""
    return {
        name: list(dict.fromkeys([*codes.get(name, ()), *(more.get(name) or ())]))
        for name in {**codes, **more}
        if more.get(name, ()) is not None
    }


class Message(str):
    """A note, hint, warning or refusal for the user. As a string it is its gist, then its detail.

    Code tells messages apart by `code` and `severity`, never by their words.
    """

    gist: str
    detail: str
    remedies: tuple[Remedy, ...]
    code: str  # names the kind of message. Saved files hold it, so it never changes
    severity: Severity
    columns: tuple[str, ...]  # those of the table that it is about

    def __new__(
        cls,
        gist: str,
        detail: str = "",
        remedies: Iterable[Remedy] = (),
        *,
        code: str,
        severity: Severity = "note",
        columns: Iterable[str] = (),
    ) -> Self:
        message = super().__new__(cls, f"{gist} {detail}" if detail else gist)
        message.gist, message.detail, message.remedies = gist, detail, tuple(remedies)
        message.code, message.severity = code, severity
        message.columns = tuple(dict.fromkeys(columns))
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[()], dict[str, Any]]:
        """The arguments with which `copy` and `pickle` rebuild a message."""
        return (), vars(self)

    @classmethod
    def note(
        cls,
        code: str,
        gist: str,
        detail: str = "",
        remedies: Iterable[Remedy] = (),
        *,
        columns: Iterable[str] = (),
    ) -> Self:
        """A message on what was done or noticed, which needs no decision."""
        return cls(gist, detail, remedies, code=code, severity="note", columns=columns).in_full()

    @classmethod
    def hint(
        cls,
        code: str,
        gist: str,
        detail: str = "",
        remedies: Iterable[Remedy] = (),
        *,
        columns: Iterable[str] = (),
    ) -> Self:
        """A message on what would probably improve the analysis."""
        return cls(gist, detail, remedies, code=code, severity="hint", columns=columns).in_full()

    @classmethod
    def warning(
        cls,
        code: str,
        gist: str,
        detail: str = "",
        remedies: Iterable[Remedy] = (),
        *,
        columns: Iterable[str] = (),
    ) -> Self:
        """A message on what the user must decide before trusting the results."""
        return cls(gist, detail, remedies, code=code, severity="warning", columns=columns).in_full()

    def in_full(self) -> Self:
        """The message, with a full list of the columns that its buttons change if it cut one short.

        Nobody should change a column that hides behind “and 7 more”.
        """
        own = set(self.columns)
        changed = dict.fromkeys(x for way in self.remedies for x in way.columns if x in own)
        said = " ".join([self, *(way.label for way in self.remedies)])
        # A term such as “sold (years)” or “site = north” names its column too.
        if all(any(quoted(x)[:-1] + end in said for end in ("”", " (", " = ")) for x in changed):
            return self
        return self.replaced(
            detail=f"{self.detail} The columns are {named(changed, len(changed))}.".strip()
        )

    def replaced(self, **changes: Any) -> Self:
        """A copy of the message with the given fields changed."""
        return type(self)(**vars(self) | changes)

    def after(self, words: str) -> Self:
        """A copy of the message with `words` put in front of it."""
        return self.replaced(gist=f"{words} {self.gist}")

    def renamed(self, names: Mapping[str, str]) -> Self:
        """A copy that quotes its columns, and terms made of them, under their new names."""
        own = {quoted(x): quoted(names[x]) for x in names if any(y in x for y in self.columns)}

        def requoted(text: str) -> str:
            return re.sub("“[^“”]*”", lambda match: own.get(match[0], match[0]), text)

        columns = [names.get(name, name) for name in self.columns]
        return self.replaced(
            gist=requoted(self.gist), detail=requoted(self.detail), columns=columns
        )


def refusal(text: str, *remedies: Remedy, code: str, columns: Iterable[str] = ()) -> InputError:
    """The error for settings that cannot be used, with the changes that would mend them."""
    message = Message(text, "", remedies, code=code, severity="refusal", columns=columns)
    return InputError(message.in_full())


def message_of(error: str | Exception) -> Message:
    """The `Message` that an error carries; or else its text, under the code "error"."""
    if isinstance(error, MemoryError):
        return Message(OUT_OF_MEMORY, code="out-of-memory", severity="refusal")
    said = error.args[0] if isinstance(error, Exception) and error.args else error
    return (
        said if isinstance(said, Message) else Message(str(error), code="error", severity="refusal")
    )


def warnings_among(messages: Iterable[Message]) -> list[Message]:
    return [message for message in messages if message.severity == "warning"]
