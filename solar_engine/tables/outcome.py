"""From the user's columns to the response of a family."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from solar_engine.errors import InputError
from solar_engine.families import (
    BINOMIAL,
    COX,
    GAUSSIAN,
    POISSON,
    Family,
    family_named,
    needs_a_number,
)
from solar_engine.families.cox import survival
from solar_engine.messages import Remedy, refusal
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.tables import remedies
from solar_engine.tables.choices import Choices
from solar_engine.tables.columns import Column, level_text
from solar_engine.tables.encoders.quantity import logarithm
from solar_engine.tables.outcome_guess import marks_the_censored
from solar_engine.tables.scales import FEWEST_STEPS, MOST_STEPS, first_order, likely_order
from solar_engine.wording import counted, folded, named, quoted

_YES = {"yes", "y", "true", "t", "1", "event", "case", "positive", "failed", "failure"}
_YES |= {"dead", "died", "death", "deceased", "relapse", "recurred", "progression"}
_NEVER = {"no", "n", "false", "f", "0"}
_NO = {*_NEVER, "alive", "living", "censored", "none", "control", "negative"}
_TRUTHS = {"true": "1", "false": "0"}  # the reader makes numbers of them
_MOST_OFFERED, _OFFERED_OF_MANY = 4, 3  # buttons, one for each level


def family_of(choices: Choices) -> Family:
    """Of choices that `with_outcome` has settled, or that were saved before there were families."""
    return family_named(choices.family or GAUSSIAN.name)


def with_outcome(choices: Choices, columns: Mapping[str, Column]) -> Choices:
    """With the family spelled out, and the level that is the event, if there is one."""
    response = columns[choices.target]
    family = implied_family(choices, response)
    if response.kind == "date":
        raise InputError(
            f"The response {quoted(response.name)} holds dates. Choose a column of numbers."
        )
    is_text = response.kind == "category" and bool(response.levels)
    if is_text and family in (POISSON, COX):
        raise refusal(
            f"{quoted(response.name)} holds text, such as {named(response.levels[:2])}, so it is "
            f"not {family.outcome}.",
            remedies.as_family(BINOMIAL, response.name),
        )
    if response.is_scored:
        _check_scored(choices, family, response)
    elif is_text and choices.positive is None:
        _offer_scores(response)
    _check_options(choices, family, is_text)
    positive = None
    if choices.event is not None:
        positive = event_level(columns[choices.event], choices.positive, has_times=True)
    elif family is BINOMIAL or is_text or (family is GAUSSIAN and choices.positive is not None):
        positive = event_level(response, choices.positive)
    return replace(choices, family=family.name, positive=positive)


def rows_with_outcome(columns: Mapping[str, Column], choices: Choices) -> tuple[Indices, list[str]]:
    """The rows that have all its parts, and notes on the others."""
    is_known, notes = ~columns[choices.target].is_missing, []
    if lost := int(np.sum(~is_known)):
        notes.append(f"Left out {counted(lost, 'row')} without a response.")
    if choices.event is not None:
        if lost := int(np.sum(is_known & columns[choices.event].is_missing)):
            notes.append(f"Left out {counted(lost, 'row')} without a {quoted(choices.event)}.")
        is_known &= ~columns[choices.event].is_missing
    if choices.exposure is not None:
        column = columns[choices.exposure]
        if column.kind != "number" or np.any(column.values < 0) or np.isinf(column.values).any():
            raise refusal(
                f"The exposures in {quoted(column.name)} must be finite numbers, 0 or more.",
                remedies.NO_EXPOSURE,
            )
        if lost := int(np.sum(is_known & ~(column.values > 0))):
            notes.append(f"Left out {counted(lost, 'row')} whose exposure is 0 or missing.")
        is_known &= column.values > 0
    return np.flatnonzero(is_known), notes


def response_values(columns: Mapping[str, Column], choices: Choices) -> Floats:
    """As the family holds them, before any logarithm."""
    response = columns[choices.target]
    if family_of(choices) is COX:
        events = np.ones(len(response.values), dtype=bool)
        if choices.event is not None:
            events = _is_event(columns[choices.event], choices) == 1
        return survival(response.values, events, response.name)
    return np.array(response.values) if choices.positive is None else _is_event(response, choices)


def modelled_values(columns: Mapping[str, Column], choices: Choices) -> Floats:
    y = response_values(columns, choices)
    return logarithm(y, choices.target) if choices.target in choices.log else y


def offset_values(columns: Mapping[str, Column], choices: Choices) -> Floats | None:
    return None if choices.exposure is None else np.log(columns[choices.exposure].values)


def response_name(choices: Choices) -> str:
    if choices.positive is not None and choices.event is None:
        return f"{choices.target} = {choices.positive}"
    return f"log({choices.target})" if choices.target in choices.log else choices.target


def level_counts(column: Column) -> dict[str, int]:
    """The rows of each value of a category, or of a column of numbers; in order."""
    values, counts = np.unique(column.present, return_counts=True)
    return dict(zip(_texts(column, values), counts.tolist(), strict=True))


def _texts(column: Column, values: Floats) -> list[str]:
    if column.kind == "category":
        return [column.levels[int(code)] for code in values]
    return [level_text(value) for value in values.tolist()]


def _is_event(column: Column, choices: Choices) -> Floats:
    assert choices.positive is not None
    is_text = column.kind == "category"
    event = column.levels.index(choices.positive) if is_text else float(choices.positive)
    return (column.values == event) * 1.0


def implied_family(choices: Choices, response: Column) -> Family:
    """Numbers stay a numeric outcome, even 0 and 1, until an option says otherwise."""
    if choices.family is not None:
        return family_named(choices.family)
    if choices.event is not None:
        return COX
    if choices.exposure is not None:
        return POISSON
    is_text = response.kind == "category" and response.levels
    return BINOMIAL if is_text or choices.positive is not None else GAUSSIAN


def _offer_scores(response: Column) -> None:
    order = likely_order(response) or (first_order(response) if response.stated_order else [])
    if FEWEST_STEPS <= len(order) <= MOST_STEPS:
        raise refusal(
            f"{quoted(response.name)} holds text that may have an order: "
            f"{named(order, MOST_STEPS)}. Score it in order, to explain it as a number, or name "
            "one level as the event, to compare it with the rest.",
            remedies.score_response(response.name, order),
            _against_the_rest(order[-1]),
        )


def _against_the_rest(level: str) -> Remedy:
    return Remedy(f"Compare {remedies.briefly([level])} with the rest", {"positive": level})


def _check_scored(choices: Choices, family: Family, response: Column) -> None:
    name = response.name
    if family is not GAUSSIAN or choices.positive is not None:
        text = f"{quoted(name)} is scored in order, so it is a number, without an event."
        raise refusal(text, remedies.as_family(GAUSSIAN, name))
    if name in choices.log:
        text = f"{quoted(name)} is scored in equal steps, which have no use for a logarithm."
        raise refusal(text, remedies.without("log", name))


def _check_options(choices: Choices, family: Family, is_text: bool) -> None:
    for option, owner, undoing in (
        ("event", COX, remedies.NO_EVENT),
        ("exposure", POISSON, remedies.NO_EXPOSURE),
    ):
        column = getattr(choices, option)
        if column is not None and family is not owner:
            text = f"An {option} column belongs to {owner.outcome}, and this is {family.outcome}."
            raise refusal(text, undoing)
        if column == choices.target:
            raise refusal(f"The response cannot be its own {option} column.", undoing)
    if choices.positive is not None and family in (POISSON, COX) and choices.event is None:
        raise refusal(
            f"{quoted(choices.positive)} is named as the event, but {family.outcome} "
            f"{'has no levels' if family is POISSON else 'needs a column of events for that'}.",
            Remedy("Name no event", {"positive": None}),
        )
    if choices.target in choices.log and (family is not GAUSSIAN or is_text):
        kind = BINOMIAL if is_text else family
        text = needs_a_number("A logarithm of the response", kind)
        raise refusal(text, remedies.without("log", choices.target))
    if choices.shrink and family is not GAUSSIAN:
        raise refusal(needs_a_number("Shrinking", family), Remedy("Do not shrink", {"shrink": []}))


def event_level(column: Column, wanted: str | None, *, has_times: bool = False) -> str | None:
    """Unless it is named: the one that says yes, the higher number, or else the rarer level."""
    counts, name = level_counts(column), quoted(column.name)
    if column.kind == "date":
        raise refusal(f"{name} holds dates, and not events.", remedies.NO_EVENT)
    commonest = sorted(counts, key=lambda level: -counts[level])[:_OFFERED_OF_MANY]
    ways = list(map(_against_the_rest, counts if len(counts) <= _MOST_OFFERED else commonest))
    if wanted is not None:
        spelled = {folded(level): level for level in counts}
        for key in (folded(wanted), _TRUTHS.get(folded(wanted))):
            if key in spelled:
                return spelled[key]
        raise refusal(f"{name} has no value {quoted(wanted)}, only {named(counts)}.", *ways)
    if len(counts) > 2:
        values = "text values" if column.kind == "category" else "values"
        raise refusal(
            f"{name} has {len(counts):,} {values}, such as {named(list(counts)[:3])}, and a "
            "yes-or-no outcome has two. Name the one that is the event, to compare it with the "
            "rest, or choose another column.",
            *ways,
        )
    answers = {folded(level) for level in counts}
    if has_times and marks_the_censored(column) and len(answers & _NEVER) == len(counts) - 1 == 1:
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


def event_name(choices: Choices) -> str:
    """As in "Attrition = Yes" and "status = dead"; blank if no level is the event."""
    if choices.positive is None:
        return ""
    return f"{choices.event or choices.target} = {choices.positive}"
