"""Applying a message's remedy to the workspace, and taking it back."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import reduce

from solar_engine.analysis.questions import QUESTIONS
from solar_engine.errors import InputError
from solar_engine.messages import Remedy
from solar_engine.tables.reading.options import Options
from solar_engine.ui.state.changes import COMPARISON, Change
from solar_engine.ui.state.draft import Draft
from solar_engine.ui.state.loaded import given
from solar_engine.ui.state.settings import Settings
from solar_engine.ui.state.workspace import Workspace
from solar_engine.wording import uncapitalized


def apply(space: Workspace, *remedies: Remedy) -> None:
    """Apply remedies, as one change, to the analysis, its file's reading and its questions."""
    wanted = reduce(_with_remedy, remedies, space.settings())
    labels = [x.label if x is remedies[0] else uncapitalized(x.label) for x in remedies]
    space.changes.made.append(change_to(space, wanted, "; ".join(labels)))


def revise(space: Workspace, draft: Draft, label: str, types: Mapping[str, str] = {}) -> None:
    """Go on with another draft, and any columns read as other `types`, as one change."""
    reading = space.loaded.reading
    reading = _remedied(reading, Remedy("", reading={"types": types})) if types else reading
    wanted = replace(space.settings(), draft=draft, reading=reading)
    if wanted != space.settings():
        space.changes.made.append(change_to(space, wanted, label))


def apply_to_new_rows(space: Workspace, remedy: Remedy) -> None:
    """Apply a remedy to the reading of the Predict page's upload only."""
    now = space.settings()
    wanted = replace(now, new_reading=_remedied(now.new_reading, remedy))
    space.changes.made.append(change_to(space, wanted, remedy.label))


def undo(space: Workspace) -> None:
    if change := last_change(space):
        space.changes.made.pop()
        change_to(space, change.undone_in(space.settings()), "Undo")


def last_change(space: Workspace) -> Change | None:
    """The change that Undo would take back. One that the user has overruled by hand is dropped."""
    made = space.changes.made
    while made and not made[-1].stands_in(space.settings()):
        made.pop()
    return made[-1] if made else None


def repeat_comparison(space: Workspace) -> None:
    """Run the comparison again, if a change has outdated its results."""
    if space.changes.repeats(COMPARISON):
        with suppress(InputError):  # the page says what is missing
            space.run()


def change_to(space: Workspace, wanted: Settings, label: str) -> Change:
    """Put other settings in force, and mark the results on show to be worked out again."""
    before = space.settings()
    if replace(wanted, new_reading=before.new_reading) != before:
        space.changes.outdated |= _shown(space)
    space.draft, space.naming = wanted.draft, wanted.naming
    for name, request in wanted.requests.items():
        space.runs.inquiries[name].request = request
    if wanted.reading != before.reading:
        space.reread(**vars(wanted.reading))
    elif space.loaded.table and before.draft.computed.keys() - wanted.draft.computed.keys():
        space.draft = space.draft.within(space.loaded.columns)
    if space.new_rows:
        space.new_rows = replace(space.new_rows, reading=wanted.new_reading)
    space.renew_widgets()
    return Change(label, before, space.settings())


def _with_remedy(now: Settings, remedy: Remedy) -> Settings:
    requests = {
        name: replace(request, **{k: x for k, x in remedy.request.items() if hasattr(request, k)})
        for name, request in now.requests.items()
    }
    draft, reading = now.draft.remedied(remedy), _remedied(now.reading, remedy)
    return replace(now, draft=draft, reading=reading, requests=requests)


def _remedied(reading: Options, remedy: Remedy) -> Options:
    return replace(reading, **remedy.changed_reading(given(reading)))


def _shown(space: Workspace) -> set[str]:
    """The names of the results that belong to the settings as they stand."""
    shown = set()
    with suppress(InputError):
        if space.current_job():
            shown.add(COMPARISON)
        shown |= {name for name, question in QUESTIONS.items() if space.current_answer(question)}
    return shown
