"""The Data page's controls for the response, and for the kind of outcome that it is."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import streamlit as st

from solar_engine.errors import InputError
from solar_engine.families import BINOMIAL, COX, GAUSSIAN, POISSON, Family
from solar_engine.tables import remedies
from solar_engine.tables.columns import Column
from solar_engine.tables.outcome import event_level, implied_family, level_counts
from solar_engine.tables.outcome_guess import likely_family
from solar_engine.tables.scales import first_order
from solar_engine.ui.order_settings import choose_order
from solar_engine.ui.workspace import Workspace
from solar_engine.wording import counted

_KINDS = {GAUSSIAN: "A number", BINOMIAL: "Yes or no", POISSON: "A count", COX: "A survival time"}
_MODELS = {BINOMIAL: "Logistic", POISSON: "Poisson", COX: "Cox"}
_MOST_STATES = 10  # of a column of events


def choose_outcome(space: Workspace, columns: list[str]) -> None:
    """Only the controls that apply to the family are shown."""
    response_slot, kind_slot = st.columns([3, 2])
    with response_slot:
        _choose_response(space, columns)
    if space.settings["target"] is None:
        return
    response = space.column(space.settings["target"])
    if response.kind == "date":  # the page says that it will not do
        return
    with kind_slot:
        family = _choose_family(space, response)
    if response.name in space.settings["ordered"]:
        choose_order(space, [response.name])
        st.caption("The levels are scored 1, 2, 3 and so on, and explained as a number.")
        return
    with response_slot:
        if family is COX:
            _choose_events(space)
        elif family is POISSON:
            _choose_exposure(space)
        elif family is BINOMIAL or response.kind == "category":
            _choose_event_level(space, response)
        else:
            _choose_logarithm(space)
    if family is COX and space.settings["event"] is not None:
        with kind_slot:
            _choose_event_level(space, space.column(space.settings["event"]))
    if family is not GAUSSIAN:
        st.caption(_in_words(family, response))


def has_numeric_outcome(space: Workspace) -> bool:
    return space.settings["target"] is None or _family(space) is GAUSSIAN


def _family(space: Workspace) -> Family:
    return implied_family(space.choices(), space.response())


def _choose_response(space: Workspace, columns: list[str]) -> None:
    settings = space.settings
    earlier = settings["target"]
    settings["target"] = target = st.selectbox(
        "Response: the column to explain",
        columns,
        index=None if earlier is None else columns.index(earlier),
        format_func=space.labelled,
        placeholder="Choose a column",
        key=f"target-{space.version}",
    )
    if target != earlier:
        settings["log"] = [name for name in settings["log"] if name not in (earlier, target)]
        space.suggest()


def _choose_family(space: Workspace, response: Column) -> Family:
    is_scored = response.name in space.settings["ordered"]
    shown = _family(space)
    has_steps = is_scored or (response.kind == "category" and len(response.levels) > 2)
    kinds = _KINDS | ({GAUSSIAN: "Ordered levels"} if has_steps else {})
    able = (BINOMIAL, GAUSSIAN, shown) if response.kind == "category" else _KINDS
    family = _choose(
        space,
        "Kind of outcome",
        {family: words for family, words in kinds.items() if family in able},
        shown,
        help="A count is how often something happened. A survival time is the time until an "
        "event, which in some rows had not happened yet.",
    )
    if family is not shown:
        if family is GAUSSIAN and has_steps:
            scoring = remedies.score([response.name], first_order(response))
            space.settings |= scoring.changed_settings(space.settings)
        space.suggest(family)
    return family


def _choose_logarithm(space: Workspace) -> None:
    settings, target = space.settings, space.settings["target"]
    is_logged = st.checkbox(
        "Explain its logarithm",
        value=target in settings["log"],
        key=f"log-response-{space.version}-{target}",
        help="Usual for prices and incomes. A coefficient of 0.05 then means about 5% more.",
    )
    others = [name for name in settings["log"] if name != target]
    settings["log"] = [*others, target] if is_logged else others


def _choose_exposure(space: Workspace) -> None:
    assert space.table is not None
    about = "The time, or the population, in which each count arose. The model is then of a rate."
    numbers = list(space.table.frame.select_dtypes("number"))
    _choose_companion(space, "exposure", "Exposure", numbers, "(the same in every row)", about)


def _choose_events(space: Workspace) -> None:
    assert space.table is not None
    settings, sizes = space.settings, space.table.frame.nunique()
    earlier, few = settings["event"], list(sizes.index[sizes <= _MOST_STATES])
    about = "It tells the rows that had the event from those last seen without it (censored)."
    _choose_companion(space, "event", "Column of events", few, "(every row had the event)", about)
    if settings["event"] != earlier:
        settings["positive"] = None
        if settings["event"] is not None:
            settings["positive"] = _shown_level(space, space.column(settings["event"]))


def _choose_companion(
    space: Workspace, setting: str, label: str, columns: list[str], blank: str, about: str
) -> None:
    settings = space.settings
    names = [
        name for name in [*columns, settings[setting]] if name not in (None, settings["target"])
    ]
    # Streamlit takes None for an empty box, so the blank entry goes by an empty name.
    labels = {"": blank} | {name: name for name in names}
    name = _choose(space, label, labels, settings[setting] or "", help=about) or None
    if name != settings[setting]:  # which may have been all that implied the family
        settings |= {setting: name, "family": _family(space).name}


def _choose_event_level(space: Workspace, column: Column) -> None:
    labels = {x: f"{x} ({counted(n, 'row')})" for x, n in level_counts(column).items()}
    shown = _shown_level(space, column)
    about = "Every other value counts as no event."
    level = _choose(
        space, "The event is", labels, shown, column.name, placeholder="Choose one", help=about
    )
    if level != shown:
        space.settings["positive"] = level


def _shown_level(space: Workspace, column: Column) -> str | None:
    has_times = column.name == space.settings["event"]
    with suppress(InputError):  # the page says why there is none
        return event_level(column, space.settings["positive"], has_times=has_times)
    return None


def _choose(
    space: Workspace, label: str, labels: Mapping[Any, str], shown: Any, of: str = "", **more: Any
) -> Any:
    """What is `shown` may only be implied by the settings, and showing it must not change them."""
    values = {text: value for value, text in labels.items()}
    index = list(labels).index(shown) if shown in labels else None
    key = f"{label}-{space.version}-{space.settings['target']}-{of}"
    return values.get(st.selectbox(label, list(values), index, key=key, **more) or "")


def _in_words(family: Family, response: Column) -> str:
    words = f"{_MODELS[family]} regression gives the effects as {family.ratio}s."
    if family is not likely_family(response):
        return words
    if family is POISSON:
        return f"It looks like a count: small whole numbers. {words}"
    if len(level_counts(response)) == 2:
        return f"It has two values, so it looks like yes or no. {words}"
    return f"It holds words, so one is compared with the rest. {words}"
