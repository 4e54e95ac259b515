"""Keeping the settings of the outcome in step with the table and the response."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields
from typing import Any

from solar_engine.analysis.running.analysis import with_suggestions
from solar_engine.columns import Column, columns_of
from solar_engine.errors import InputError
from solar_engine.families import LEAST_SQUARES, Family, likely_family
from solar_engine.families.outcome import COMPANION_OPTIONS, OUTCOME_OPTIONS
from solar_engine.tables.encoding.encoders.scored import scored
from solar_engine.tables.reading import Table
from solar_engine.tables.study.choices import Choices
from solar_engine.tables.study.outcome import with_outcome

Settings = dict[str, Any]  # `Analysis` arguments, which may not be valid yet


def choices_of(settings: Settings) -> Choices:
    return Choices(**{item.name: settings[item.name] for item in fields(Choices)})


def column_of(table: Table, settings: Settings, name: str) -> Column:
    categories = {*settings["categories"], *settings["ordered"]}
    return columns_of(table.frame[[name]], categories)[name]


def response_of(table: Table, settings: Settings) -> Column:
    """As the analysis will see it."""
    column = column_of(table, settings, settings["target"])
    order = settings["ordered"].get(column.name)
    return column if order is None else scored(column, order)


def suggest_outcome(table: Table | None, settings: Settings, family: Family | None) -> None:
    """Start afresh, as for a new table, a new response or another family."""
    target = settings["target"]
    settings |= dict.fromkeys(OUTCOME_OPTIONS)
    if table is None or target is None:
        return
    if family is None:
        family = likely_family(response_of(table, settings))
        family = LEAST_SQUARES if target in settings["log"] and not family.takes_text else family
    settings |= family.remedy(target).changed_settings(settings)
    with suppress(InputError):  # the page says what is missing
        suggested = with_suggestions(choices_of(settings), table.frame)
        settings |= {"positive": suggested.positive, "shrink": list(suggested.shrink)}


def orders_that_suit(table: Table, settings: Settings) -> dict[str, Sequence[str]]:
    """An order stays for a new table only if its column has some of those levels."""
    return {
        name: order
        for name, order in settings["ordered"].items()
        if len(scored(column_of(table, settings, name), order).present)
    }


def has_its_companion(table: Table | None, settings: Settings) -> bool:
    """Whether the chosen column of events, or exposure, suits this table too."""
    names = [settings[name] for name in ("target", *COMPANION_OPTIONS)]
    if table is None or names[0] is None or not any(names[1:]):
        return False
    try:
        with_outcome(choices_of(settings), {x: column_of(table, settings, x) for x in names if x})
    except InputError:
        return False
    return True


def likely_family_name(table: Table | None, settings: Settings) -> str | None:
    if table is None or settings["target"] not in table.frame:
        return None
    return likely_family(response_of(table, settings)).name
