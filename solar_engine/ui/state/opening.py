"""Opening the next table, and taking the earlier table's settings to it when that is wanted."""

from dataclasses import replace

from solar_engine.tables.reading.options import Options
from solar_engine.ui.state.changes import Changes
from solar_engine.ui.state.loaded import LoadedTable, Source
from solar_engine.ui.state.remedies import change_to, undo
from solar_engine.ui.state.settings import Earlier
from solar_engine.ui.state.workspace import Workspace, first_draft
from solar_engine.wording import named


def open_source(space: Workspace, source: Source) -> None:
    """Go on to another file. Only an analysis saved without data lends it any setting unasked."""
    earlier = _earlier(space)
    space.release()
    loaded = LoadedTable.read(source)
    space.start(loaded, first_draft(loaded).with_methods_of(space.draft))
    space.earlier = earlier and replace(earlier, is_taken=False)
    if earlier and earlier.is_lent and on_offer(space):
        take_earlier(space)
        if not (space.loaded.table and space.draft.target):  # it is not the table that was saved
            undo(space)
            space.changes, space.earlier = Changes(), replace(earlier, is_taken=False)


def on_offer(space: Workspace) -> Earlier | None:
    """The earlier table's settings, if they may suit this upload and its work has not begun."""
    source, earlier = space.loaded.source, space.earlier
    if earlier is None or source.sample or source.is_simulated:
        return None
    is_settled = earlier.is_taken or space.runs.job or earlier.settings == space.settings()
    if space.draft.target and is_settled:
        return None
    return earlier if earlier.suits(list(space.loaded.detected)) else None


def take_earlier(space: Workspace) -> None:
    """Apply the earlier table's settings as one change, which names any that do not fit."""
    if (earlier := space.earlier) is None:
        return
    draft = earlier.settings.draft.with_methods_of(space.draft)
    change = change_to(space, replace(earlier.settings, draft=space.draft), "")
    columns = space.loaded.columns if space.loaded.table else draft.named_columns
    space.draft = draft.within(columns)  # after the reading, which would suggest a family anew
    change.after, change.label = space.settings(), f"Use the settings of {earlier.title}"
    if lacking := [name for name in draft.named_columns if name not in columns]:
        change.label += f", except for {named(lacking)}, which this table lacks"
    space.changes.made.append(change)
    space.earlier = replace(earlier, is_taken=True)


def _earlier(space: Workspace) -> Earlier | None:
    """The settings to remember on leaving a table. One that nobody worked on is passed over."""
    loaded, earlier = space.loaded, space.earlier
    if space.is_plain_sample:
        return earlier and replace(earlier, is_lent=False)
    if not space.draft.target and (earlier or loaded.reading == Options()):
        return earlier
    readings = frozenset(loaded.detected), frozenset(loaded.columns or space.draft.named_columns)
    return Earlier(loaded.source.title, space.settings(), readings, loaded.predictor is not None)
