"""Deciding which level of a column is the event, and telling the user."""

import re

import numpy as np

from solar_engine.columns import Column, level_text
from solar_engine.errors import InputError
from solar_engine.families.outcome import Outcome
from solar_engine.messages import Message, Remedy, refusal
from solar_engine.runtime.arrays import Floats, Mask
from solar_engine.wording import briefly, counted, folded, named, quoted

_YES = {"yes", "y", "true", "t", "1", "event", "case", "positive", "failed", "failure"}
_YES |= {"dead", "died", "death", "deceased", "relapse", "recurred", "progression"}
_NEVER = {"no", "n", "false", "f", "0"}
_NO = {*_NEVER, "alive", "living", "censored", "none", "control", "negative"}
_TRUTHS = {"true": "1", "false": "0"}  # the reader makes numbers of them
_MOST_OFFERED, _OFFERED_OF_MANY = 4, 3  # buttons, one for each level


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


def event_level(column: Column, wanted: str | None, *, is_reversed: bool = False) -> str | None:
    """The event's level: the `wanted` one, or else a yes, the higher number, or the rarer one.

    A column `is_reversed` if its yes says that the event did not happen.
    """
    counts, name = level_counts(column), quoted(column.name)
    commonest = sorted(counts, key=lambda level: -counts[level])[:_OFFERED_OF_MANY]
    ways = list(map(against_the_rest, counts if len(counts) <= _MOST_OFFERED else commonest))
    if wanted is not None:
        spelled = {folded(level): level for level in counts}
        for key in (folded(wanted), _TRUTHS.get(folded(wanted))):
            if key in spelled:
                return spelled[key]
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
            "rest, or choose another column.",
            *ways,
            code="several-levels",
            columns=[column.name],
        )
    answers = {folded(level) for level in counts}
    if is_reversed and len(answers & _NEVER) == len(counts) - 1 == 1:
        return next(level for level in counts if folded(level) in _NEVER)
    if len(counts) == 1 and answers <= _NO:
        raise InputError(f"{name} is constant: the event never happens.")
    if column.kind == "number" or all(level.isdigit() for level in counts):
        return max(counts, key=float, default=None)

    def likelihood(level: str) -> tuple[bool, bool, int]:
        word = re.sub(r"^\d+ ?[-.:=] ?", "", folded(level))  # as in “1:deceased”
        says_no = word in _NO or word.startswith(("no ", "not ", "non"))
        return not says_no, word in _YES, -counts[level]

    return max(reversed(counts), key=likelihood, default=None)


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
    swaps = [Remedy(f"Make {briefly([x])} the event", {"positive": x}) for x in others]
    about = outcome.target, column.name
    return Message.note("outcome", f"{text}.", "", swaps if len(swaps) == 1 else [], columns=about)
