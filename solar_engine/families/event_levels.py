"""Deciding which level of a column is the event, and telling the user."""

import re
from typing import NamedTuple

import numpy as np

from solar_engine.columns import Column, level_text
from solar_engine.errors import InputError
from solar_engine.families.outcome import Outcome
from solar_engine.messages import Message, Remedy, refusal
from solar_engine.runtime.arrays import Floats, Mask
from solar_engine.wording import briefly, counted, folded, named, quoted

# Yes and no in the main languages, and the states that studies usually count as the event.
_YES = {"yes", "y", "true", "t", "1", "ja", "j", "oui", "si", "sí", "sì", "sim", "tak", "да"}
_YES |= {"evet", "是", "はい", "예", "نعم"}
_NO = {"no", "n", "false", "f", "0", "nein", "nee", "nej", "nei", "non", "não", "nie", "нет"}
_NO |= {"hayır", "否", "いいえ", "아니요", "لا"}
_HAPPENED = {"event", "case", "positive", "failed", "failure", "dead", "died", "death", "deceased"}
_HAPPENED |= {"relapse", "recurred", "progression"}
_DID_NOT = {"alive", "living", "censored", "none", "control", "negative"}
_TRUTHS = {"true": "1", "false": "0"}  # the reader makes numbers of them
_MOST_OFFERED, _OFFERED_OF_MANY = 4, 3  # buttons, one for each level


class Event(NamedTuple):
    """The level of a column that is the event, and whether that is known or only a guess."""

    level: str
    is_sure: bool


def level_counts(column: Column) -> dict[str, int]:
    """How many rows have each value of a category or of a column of numbers, in order."""
    values, counts = np.unique(column.present, return_counts=True)
    return dict(zip(_texts(column, values), counts.tolist(), strict=True))


def _texts(column: Column, values: Floats) -> list[str]:
    if column.kind == "category":
        return [column.levels[int(code)] for code in values]
    return [level_text(value) for value in values.tolist()]


def against_the_rest(level: str) -> Remedy:
    return Remedy(f"Compare {briefly([level])} with the rest", {"positive": level})


def word_of(level: str) -> str:
    """A level in lower case, without a code in front of it as in “1:Deceased”."""
    return re.sub(r"^\d+ ?[-.:=] ?(?=\D)", "", folded(level))


def says_yes(level: str) -> bool | None:
    """True for a level that is a yes or 1, False for a no or 0, and None for any other."""
    return True if word_of(level) in _YES else False if word_of(level) in _NO else None


def event_of(column: Column, wanted: str | None) -> Event | None:
    """The `wanted` level of a column, or else the likelier of its two. None if it is empty."""
    counts, name = level_counts(column), quoted(column.name)
    commonest = sorted(counts, key=lambda level: -counts[level])[:_OFFERED_OF_MANY]
    ways = list(map(against_the_rest, counts if len(counts) <= _MOST_OFFERED else commonest))
    if wanted is not None:
        spelled = {folded(level): level for level in counts}
        for key in (folded(wanted), _TRUTHS.get(folded(wanted))):
            if key in spelled:
                return Event(spelled[key], is_sure=True)
        raise refusal(
            f"{name} has no value {quoted(wanted)}, only {named(counts)}.",
            *ways,
            code="unknown-event",
            columns=[column.name],
        )
    if len(counts) > 2:
        values = "text values" if column.kind == "category" else "values"
        raise refusal(
            f"{name} has {len(counts):,} {values}, such as {named(list(counts)[:3])}, and a "
            "yes-or-no outcome has two. Name the one that is the event, to compare it with the "
            "rest; or give their order, if they have one; or choose another column.",
            *ways,
            code="several-levels",
            columns=[column.name],
        )
    if len(counts) == 2:
        return _likelier(counts, column.kind == "number" or all(map(str.isdigit, counts)))
    if any(word_of(level) in _NO | _DID_NOT for level in counts):
        raise InputError(f"{name} is constant: the event never happens.")
    return next((Event(level, is_sure=True) for level in counts), None)


def _likelier(counts: dict[str, int], are_numbers: bool) -> Event:
    """Of two levels, the one that says yes; or else, as a guess, the higher or the rarer."""
    if are_numbers:
        low, high = sorted(counts, key=float)
        return Event(high, float(low) == 0 or (low, high) == ("-1", "1"))  # 1 and 2 go either way

    def sense(level: str) -> int:
        word = word_of(level)
        denies = word in _NO | _DID_NOT or re.match(r"no[nt]?[-_ ]", word)
        return -1 if denies else int(word in _YES | _HAPPENED)

    other, level = sorted(counts, key=lambda x: (sense(x), -counts[x]))
    # A lone letter may be short for anything: F is also female.
    is_denied = sense(other) < 0 <= sense(level) and len(word_of(other)) > 1
    return Event(level, is_denied or sense(other) < 0 < sense(level))


def event_question(column: Column, guess: str) -> Message:
    """The warning that asks which level is the event, with a remedy for each."""
    counts = level_counts(column)
    levels = sorted(counts, key=lambda level: level != guess)
    either = " or ".join(f"{quoted(x)} ({counted(counts[x], 'row')})" for x in levels)
    return Message.warning(
        "unsure-event",
        f"Which value of {quoted(column.name)} is the event: {either}?",
        f"The table does not settle it, so {quoted(guess)} is only a guess. If it is the other, "
        "the effects are wrong, even in direction.",
        map(_as_the_event, levels),
        columns=[column.name],
    )


def _as_the_event(level: str) -> Remedy:
    return Remedy(f"Make {briefly([level])} the event", {"positive": level})


def is_event(column: Column, level: str) -> Mask:
    """The rows in which the column has this level."""
    return column.values == (
        column.levels.index(level) if column.kind == "category" else float(level)
    )


def event_note(start: str, column: Column, outcome: Outcome, link: str) -> Message:
    """A note naming the event: `start`, the event's level, the words `link`, the other levels."""
    assert outcome.positive is not None
    others = level_counts(column)
    n_events = others.pop(outcome.positive)
    where = "" if column.name == outcome.target else f" in {quoted(column.name)}"
    text = f"{start} The event is {quoted(outcome.positive)}{where} ({counted(n_events, 'row')})"
    if others:
        text += f", {link} {named(others)} ({sum(others.values()):,})"
    swaps = list(map(_as_the_event, others))
    about = outcome.target, column.name
    return Message.note("outcome", f"{text}.", "", swaps if len(swaps) == 1 else [], columns=about)
