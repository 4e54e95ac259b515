"""What the user should know about how the response is modelled."""

from collections.abc import Mapping

import numpy as np

from solar_engine.families import BINOMIAL, COX, GAUSSIAN, POISSON
from solar_engine.messages import Message, Remedy
from solar_engine.runtime.arrays import Floats
from solar_engine.tables import remedies
from solar_engine.tables.choices import Choices
from solar_engine.tables.columns import Column
from solar_engine.tables.outcome import family_of, level_counts
from solar_engine.wording import counted, named, quoted


def outcome_notes(columns: Mapping[str, Column], choices: Choices, y: Floats) -> list[str]:
    family, name = family_of(choices), quoted(choices.target)
    if family is GAUSSIAN:
        if not np.isin(y, (0, 1)).all():
            return []
        text = (
            "The response is 0 or 1, so this is a linear probability model: a coefficient is a "
            "change in the chance of a 1, and predictions can fall outside 0 to 1."
        )
        return [Message(text, remedies=[remedies.as_family(BINOMIAL, choices.target)])]
    if family is BINOMIAL:
        start = f"{name} is a yes-or-no outcome, fitted by logistic regression."
        return [_event_note(start, columns[choices.target], choices, "against")]
    if family is POISSON:
        per = f", for each unit of {quoted(choices.exposure)}" if choices.exposure else ""
        notes = [
            f"{name} is a count{per}, fitted by Poisson regression that allows for overdispersion."
        ]
        if count := int(np.sum(y != np.round(y))):
            notes.append(
                f"{name} is not a whole number in {counted(count, 'row')}. The fit needs only "
                "that the variables multiply its mean. If it is a rate, explain the count "
                "itself, with an exposure."
            )
        return notes
    assert family is COX
    start = f"{name} is a survival time, fitted by Cox regression."
    notes = [f"{start} No column of events is named, so every time counts as an event."]
    if choices.event is not None:
        notes = [_event_note(start, columns[choices.event], choices, "and censored are")]
    if count := int(np.sum(columns[choices.target].values == 0)):
        notes.append(f"A time of 0, in {counted(count, 'row')}, counts as before all the others.")
    return notes


def _event_note(start: str, column: Column, choices: Choices, link: str) -> str:
    assert choices.positive is not None
    others = level_counts(column)
    n_events = others.pop(choices.positive)
    where = "" if column.name == choices.target else f" in {quoted(column.name)}"
    text = f"{start} The event is {quoted(choices.positive)}{where} ({counted(n_events, 'row')})"
    if not others:
        return f"{text}."
    swaps = [Remedy(f"Make {remedies.briefly([x])} the event", {"positive": x}) for x in others]
    return Message(
        f"{text}, {link} {named(others)} ({sum(others.values()):,}).",
        remedies=swaps if len(swaps) == 1 else [],
    )
