"""Applying a message's remedy to the workspace, and taking it back."""

from contextlib import suppress
from dataclasses import replace

from solar_engine.analysis.questions import QUESTIONS
from solar_engine.errors import InputError
from solar_engine.messages import Remedy
from solar_engine.tables.reading.options import Options
from solar_engine.ui.state.changes import COMPARISON, Change
from solar_engine.ui.state.loaded import given
from solar_engine.ui.state.settings import Settings
from solar_engine.ui.state.workspace import Workspace


def apply(space: Workspace, remedy: Remedy) -> None:
    """Apply a remedy to the analysis, the reading of its file and the questions' requests."""
    now = space.settings()
    requests = {
        name: replace(request, **{k: x for k, x in remedy.request.items() if hasattr(request, k)})
        for name, request in now.requests.items()
    }
    draft, reading = now.draft.remedied(remedy), _remedied(now.reading, remedy)
    wanted = replace(now, draft=draft, reading=reading, requests=requests)
    space.changes.made.append(change_to(space, wanted, remedy.label))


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
    if space.new_rows:
        space.new_rows = replace(space.new_rows, reading=wanted.new_reading)
    space.renew_widgets()
    space.changes.latest = change = Change(label, before, space.settings())
    return change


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
