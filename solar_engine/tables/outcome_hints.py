"""Offers of the column that belongs with the response: its events, its time or its exposure."""

from collections.abc import Mapping
from dataclasses import replace

from solar_engine.families import BINOMIAL, COX, GAUSSIAN, POISSON
from solar_engine.messages import Message, Remedy
from solar_engine.tables import outcome_guess as guess
from solar_engine.tables import remedies
from solar_engine.tables.choices import Choices
from solar_engine.tables.columns import Column
from solar_engine.tables.outcome import event_level, family_of, level_counts
from solar_engine.wording import quoted


def unnamed_events(columns: Mapping[str, Column], choices: Choices) -> list[Column]:
    """The column that seems to say which of the response's times are censored, if none is named."""
    response, family = columns[choices.target], family_of(choices)
    is_time = family is COX or (family is not BINOMIAL and guess.looks_like_a_time(response))
    if not is_time or choices.event is not None or choices.exposure is not None:
        return []
    return guess.likely_events(response, columns.values())[:1]


def outcome_warnings(columns: Mapping[str, Column], choices: Choices) -> list[str]:
    return [
        Message(
            f"Every time counts as an event, but {quoted(events.name)} seems to say that some are "
            "censored.",
            "If so, name it as the column of events: otherwise the hazard ratios are wrong.",
            _as_survival(columns[choices.target], events, "Use"),
        )
        for events in (unnamed_events(columns, choices) if family_of(choices) is COX else ())
    ]


def outcome_hints(columns: Mapping[str, Column], choices: Choices) -> list[str]:
    response, family = columns[choices.target], family_of(choices)
    if family is COX or choices.exposure is not None:
        return []
    for events in unnamed_events(columns, choices):
        return [_survival_hint(response, events, "A censored time is not the whole time.")]
    if guess.looks_like_events(response):
        for time in guess.likely_times(response, columns.values()):
            return [_survival_hint(time, response, "The time is part of the outcome, not a cause.")]
    if family is POISSON or (family is GAUSSIAN and guess.likely_family(response) is POISSON):
        return _exposure_hints(response, columns, choices)[:1]
    return []


def _survival_hint(time: Column, events: Column, why: str) -> str:
    return Message(
        f"{quoted(time.name)} looks like a survival time, with its events in "
        f"{quoted(events.name)}.",
        f"{why} Cox regression takes the time as the response, and the other as its column of "
        "events.",
        _as_survival(time, events, "Explain survival, with"),
    )


def _as_survival(time: Column, events: Column, start: str) -> list[Remedy]:
    """A button for each value that could be the event."""
    levels = list(level_counts(events))
    if len(levels) < 2:  # in the rows used
        return []
    if len(levels) == 2 and not guess.may_mark_either(events):
        levels = [str(event_level(events, None, has_times=True))]
    elif levels[0] == "0" and len(levels) > 2:
        levels = levels[1:]
    cox = remedies.as_family(COX, time.name)
    return [
        replace(
            cox,
            label=f"{start} {remedies.briefly([f'{events.name} = {level}'])} as the event",
            settings={**cox.settings, "target": time.name, "event": events.name, "positive": level},
        )
        for level in levels
    ]


def _exposure_hints(counts: Column, columns: Mapping[str, Column], choices: Choices) -> list[str]:
    poisson = remedies.as_family(POISSON, counts.name)
    return [
        Message(
            f"{quoted(name)} looks like the exposure in which {quoted(counts.name)} arose.",
            "Twice the time, or the population, should give twice the count. Name it as the "
            "exposure, and the other columns explain the rate.",
            [
                replace(
                    poisson,
                    label=f"Use {remedies.briefly([name])} as the exposure",
                    settings={**poisson.settings, "exposure": name},
                )
            ],
        )
        for name, column in columns.items()
        if name not in (counts.name, choices.weights)
        and guess.looks_like_an_exposure(column, counts)
    ]
