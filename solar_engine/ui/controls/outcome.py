"""The Data page's first sentence: the response, its kind of outcome, and its event."""

from contextlib import suppress
from typing import Any

import numpy as np
import streamlit as st

from solar_engine.columns import Column
from solar_engine.errors import InputError
from solar_engine.families import FAMILIES, LEAST_SQUARES, Family
from solar_engine.families.event_levels import level_counts
from solar_engine.families.outcome import Companion
from solar_engine.tables.study.transforms import can_take
from solar_engine.ui.controls.sentences import pick, say, sentence
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.variables.edits import known_order
from solar_engine.ui.variables.levels import edit_levels
from solar_engine.ui.widgets import plain
from solar_engine.wording import capital, counted, quoted

_MOST_STATES = 10  # of a column of events
_LOGGED, _ORDERED = "a number, in logarithms", "ordered levels"


def choose_outcome(space: Workspace) -> None:
    with sentence():
        say("Explain")
        _choose_response(space)
        if not space.draft.target:
            return
        response = space.studied().columns[space.draft.target]
        if response.kind == "date":  # the page says that it will not do
            return
        say("as")
        _choose_kind(space, response)
        if order := space.draft.ordered.get(response.name):
            steps = plain(quoted(" < ".join(order))[1:-1])
            about = "They are scored 1, 2, 3 and so on. Click to change the order."
            st.button(
                steps, help=about, on_click=space.open_dialog, args=(edit_levels, response.name)
            )
            return
        for companion in space.family.companions:
            _choose_companion(space, companion)
        if events := space.family.event_column(space.draft, space.studied().columns):
            with sentence(width="content"):  # so that it goes to the next line whole
                _choose_event(space, events)


def _choose_response(space: Workspace) -> None:
    earlier, texts = space.draft.target, {x: space.loaded.labelled(x) for x in space.columns}
    target = pick("Response", texts, earlier, space.key("target"), "which column?") or ""
    if target != earlier:
        space.draft = space.draft.with_response(space.loaded.require(), target)


def _choose_kind(space: Workspace, response: Column) -> None:
    draft, family, name = space.draft, space.family, response.name
    is_text = response.is_text and name not in draft.ordered
    kinds: dict[str, Family[Any]] = {
        x.words.kind.lower(): x
        for x in FAMILIES.values()
        if x.takes_text or not response.is_text or (x is family and is_text)
    }
    shown = _ORDERED if name in draft.ordered else family.words.kind.lower()
    shown = _LOGGED if name in draft.log else shown
    if shown == _LOGGED or can_take("log", response):
        kinds = {next(iter(kinds)): next(iter(kinds.values())), _LOGGED: LEAST_SQUARES} | kinds
    if shown == _ORDERED or len(response.levels) > 2:
        kinds[_ORDERED] = LEAST_SQUARES
    key = space.key(f"kind-{name}")
    kind = pick("Kind of outcome", {x: x for x in kinds}, shown, key)
    if kind == shown:
        return
    order = known_order(response) if kind == _ORDERED else []
    if kind == _ORDERED and not order:  # the dialog asks, and nothing changes until it is told
        space.open_dialog(edit_levels, name)
        space.renew_widgets()
        st.rerun()
    space.edit(
        log=[*(x for x in draft.log if x != name), *[name] * (kind == _LOGGED)],
        ordered={**draft.ordered, name: order} if order else draft.ordered,
    )
    if kinds[kind] is not family:
        space.draft = space.draft.with_suggested_outcome(space.loaded.require(), kinds[kind])


def _choose_companion(space: Workspace, companion: Companion) -> None:
    draft, earlier = space.draft, space.draft.companions.get(companion.option)

    def suits(column: Column) -> bool:
        if not companion.holds_events:
            return column.kind == "number"
        return all(len(np.unique(x)) <= _MOST_STATES for x in (column.present[:99], column.present))

    columns = space.studied().columns
    names = [x for x in columns if x == earlier or (x != draft.target and suits(columns[x]))]
    say(f"with its {companion.role} in")
    texts = {None: companion.blank} | {name: name for name in names}
    name = pick(
        capital(companion.noun), texts, earlier, space.key(f"{companion.option}-{draft.target}")
    )
    if name != earlier:  # which may have been all that implied the family
        changes: dict[str, Any] = {companion.option: name}  # the family knows which field it is
        space.edit(family=space.family.name, **changes)
        if companion.holds_events:
            space.edit(positive=None)
            space.edit(positive=_sure_event(space))


def _choose_event(space: Workspace, column: Column) -> None:
    """Show which level is the event, with its count. One that is not sure is left as a question."""
    counts, shown = level_counts(column), _sure_event(space)
    say("and the event is" if shown else "Which value is the event?")
    texts = {level: f"{column.name} = {level}" for level in counts}
    key = space.key(f"event-{space.draft.target}-{column.name}")
    if (level := pick("The event is", texts, shown, key, "choose one")) != shown:
        space.edit(positive=level)
        st.rerun()  # the words before the list have changed
    if level:
        say(f"in {counts[level]:,} of {counted(sum(counts.values()), 'row')}.")


def _sure_event(space: Workspace) -> str | None:
    with suppress(InputError):  # the page says why there is none
        event = space.family.event(space.draft, space.studied().columns)
        return event.level if event and event.is_sure else None
    return None
