"""The Data page's controls for the response, and for the kind of outcome that it is."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import streamlit as st

from solar_engine.columns import Column
from solar_engine.errors import InputError
from solar_engine.families import FAMILIES, Family, implied_family
from solar_engine.families.event_levels import level_counts
from solar_engine.families.outcome import Companion
from solar_engine.tables import remedies
from solar_engine.tables.study.scales import first_order
from solar_engine.ui.controls.order import choose_order
from solar_engine.ui.state.workspace import Workspace
from solar_engine.wording import capital, counted

_MOST_STATES = 10  # of a column of events


def choose_outcome(space: Workspace, columns: list[str]) -> None:
    """Show the controls for the response and its family, and those that this family needs."""
    response_slot, kind_slot = st.columns([3, 2])
    with response_slot:
        _choose_response(space, columns)
    if not space.draft.target:
        return
    response = _column(space, space.draft.target)
    if response.kind == "date":  # the page says that it will not do
        return
    with kind_slot:
        family = _choose_family(space, response)
    if response.name in space.draft.ordered:
        choose_order(space, [response.name])
        st.caption("The levels are scored 1, 2, 3 and so on, and explained as a number.")
        return
    with response_slot:
        for companion in family.companions:
            _choose_companion(space, companion)
    if events := _event_column(space):
        with response_slot if events.name == response.name else kind_slot:
            _choose_event_level(space, events)
    elif family.is_least_squares:
        with response_slot:
            _choose_logarithm(space)
    if family.ratio:
        words = f"{capital(family.words.regression)} gives the effects as {family.ratio}s."
        st.caption(f"{family.evidence(response)} {words}".strip())


def has_numeric_outcome(space: Workspace) -> bool:
    return not space.draft.target or _family(space).is_least_squares


def _column(space: Workspace, name: str) -> Column:
    return space.draft.column(space.loaded.require(), name)


def _family(space: Workspace) -> Family:
    return implied_family(space.draft, space.draft.response(space.loaded.require()))


def _choose_response(space: Workspace, columns: list[str]) -> None:
    earlier = space.draft.target
    target = st.selectbox(
        "Response: the column to explain",
        columns,
        index=columns.index(earlier) if earlier else None,
        format_func=space.loaded.labelled,
        placeholder="Choose a column",
        key=space.key("target"),
    )
    if (target := target or "") != earlier:
        space.edit(target=target, log=[x for x in space.draft.log if x not in (earlier, target)])
        space.draft = space.draft.with_suggested_outcome(space.loaded.require())


def _choose_family(space: Workspace, response: Column) -> Family:
    is_scored = response.name in space.draft.ordered
    shown = _family(space)
    has_steps = is_scored or (response.kind == "category" and len(response.levels) > 2)
    able = [x for x in FAMILIES.values() if x.takes_text or x is shown or not response.is_text]
    family = _choose(
        space,
        "Kind of outcome",
        {x: "Ordered levels" if x.is_least_squares and has_steps else x.words.kind for x in able},
        shown,
        help=" ".join(filter(None, (x.words.help for x in FAMILIES.values()))),
    )
    if family is not shown:
        if family.is_least_squares and has_steps:
            scoring = remedies.score([response.name], first_order(response))
            space.draft = space.draft.remedied(scoring)
        space.draft = space.draft.with_suggested_outcome(space.loaded.require(), family)
    return family


def _choose_logarithm(space: Workspace) -> None:
    logged, target = space.draft.log, space.draft.target
    is_logged = st.checkbox(
        "Explain its logarithm",
        value=target in logged,
        key=space.key(f"log-response-{target}"),
        help="Usual for prices and incomes. A coefficient of 0.05 then means about 5% more.",
    )
    others = [name for name in logged if name != target]
    space.edit(log=[*others, target] if is_logged else others)


def _choose_companion(space: Workspace, companion: Companion) -> None:
    draft, frame = space.draft, space.loaded.require().frame
    earlier, able = draft.companions.get(companion.option), frame.select_dtypes("number").columns
    if companion.holds_events:
        able = frame.columns[frame.nunique() <= _MOST_STATES]
    names = [name for name in [*able, earlier] if name not in (None, draft.target)]
    # Streamlit takes None for an empty box, so the blank entry goes by an empty name.
    labels = {"": companion.blank} | {name: name for name in names}
    name = (
        _choose(space, capital(companion.noun), labels, earlier or "", help=companion.help) or None
    )
    if name != earlier:  # which may have been all that implied the family
        changes: dict[str, Any] = {companion.option: name}  # the family knows which field it is
        space.edit(family=_family(space).name, **changes)
        if companion.holds_events:
            space.edit(positive=None)
            space.edit(positive=name and _shown_level(space, _column(space, name)))


def _event_column(space: Workspace) -> Column | None:
    choices = space.draft.choices()
    columns = {x: _column(space, x) for x in (choices.target, *choices.companions.values())}
    return _family(space).event_column(choices, columns)


def _choose_event_level(space: Workspace, column: Column) -> None:
    labels = {x: f"{x} ({counted(n, 'row')})" for x, n in level_counts(column).items()}
    shown = _shown_level(space, column)
    about = "Every other value counts as no event."
    level = _choose(
        space, "The event is", labels, shown, column.name, placeholder="Choose one", help=about
    )
    if level != shown:
        space.edit(positive=level)


def _shown_level(space: Workspace, column: Column) -> str | None:
    with suppress(InputError):  # the page says why there is none
        columns = {x: _column(space, x) for x in (space.draft.target, column.name)}
        event = _family(space).event(space.draft.choices(), columns)
        return None if event is None else event.level
    return None


def _choose(
    space: Workspace, label: str, labels: Mapping[Any, str], shown: Any, of: str = "", **more: Any
) -> Any:
    """Show a drop-down list that starts at `shown`, and return the choice without storing it."""
    values = {text: value for value, text in labels.items()}
    index = list(labels).index(shown) if shown in labels else None
    key = space.key(f"{label}-{space.draft.target}-{of}")
    return values.get(st.selectbox(label, list(values), index, key=key, **more) or "")
