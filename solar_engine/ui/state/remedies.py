"""Applying a message's remedy to the workspace, and taking it back."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from solar_engine.analysis.questions import QUESTIONS
from solar_engine.errors import InputError
from solar_engine.messages import Remedy
from solar_engine.ui.state.changes import COMPARISON, Change, Values
from solar_engine.ui.state.workspace import Workspace


def apply(space: Workspace, remedy: Remedy) -> None:
    after = Values(
        remedy.changed_settings(space.settings),
        remedy.changed_reading(space.reading),
        {
            name: {key: value for key, value in remedy.request.items() if hasattr(request, key)}
            for name, request in space.requests.items()
        },
    )
    before, settings = _now(space, after), dict(space.settings)
    _set(space, after)
    before.settings |= {k: v for k, v in settings.items() if not _is_same(v, space.settings[k])}
    space.changes.made.append(Change(remedy.label, before, after))


def apply_to_new_rows(space: Workspace, remedy: Remedy) -> None:
    after = Values({}, {}, {}, remedy.changed_reading(space.changes.new_reading))
    space.changes.made.append(Change(remedy.label, _now(space, after), after))
    _set(space, after)


def undo(space: Workspace) -> None:
    if change := last_change(space):
        space.changes.made.pop()
        _set(space, change.before)


def last_change(space: Workspace) -> Change | None:
    """A change that the user has since overruled by hand is no longer there to undo."""
    made = space.changes.made
    while made and not _is_same(vars(made[-1].after), vars(_now(space, made[-1].after))):
        made.pop()
    return made[-1] if made else None


def repeat_comparison(space: Workspace) -> None:
    if space.changes.repeats(COMPARISON):
        with suppress(InputError):  # the page says what is missing
            space.run()


def _now(space: Workspace, like: Values) -> Values:
    return Values(
        {name: space.settings[name] for name in like.settings},
        {name: space.reading.get(name) for name in like.reading},
        {
            name: {key: getattr(space.requests[name], key) for key in keys}
            for name, keys in like.requests.items()
        },
        {name: space.changes.new_reading.get(name) for name in like.new_reading},
    )


def _set(space: Workspace, values: Values) -> None:
    if values.new_reading:  # the analysis stays as it is
        space.changes.new_reading |= values.new_reading
        space.changes.version += 1
        return
    space.changes.outdated |= _shown(space)
    space.changes.last_set = {*values.settings, *values.reading}
    space.settings |= values.settings
    for name, changed in values.requests.items():
        space.requests[name] = replace(space.requests[name], **changed)
    if values.reading:
        space.reading = {k: v for k, v in (space.reading | values.reading).items() if v is not None}
        space.read()
    # A widget keeps its own value until its key changes.
    space.version += 1
    space.file_version += 1


def _shown(space: Workspace) -> set[str]:
    """The results that belong to the settings as they stand."""
    shown = set()
    with suppress(InputError):
        if space.job and space.is_current(space.job):
            shown.add(COMPARISON)
        shown |= {name for name in QUESTIONS if space.current_answer(name)}
    return shown


def _is_same(one: Any, other: Any) -> bool:
    """The widgets reorder lists of columns, and hold none as an empty one."""
    if isinstance(one, dict) and isinstance(other, dict):
        return all(_is_same(one.get(key), other.get(key)) for key in one.keys() | other.keys())
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        return sorted(one) == sorted(other)
    return one == other or (one in (None, {}) and other in (None, {}))
