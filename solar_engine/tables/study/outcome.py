"""Settling the outcome of an analysis, and asking its family what the user should know."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from solar_engine.columns import Column
from solar_engine.errors import InputError
from solar_engine.families import (
    FAMILIES,
    LEAST_SQUARES,
    Family,
    companions,
    implied_family,
    likely_family,
    needs_a_number,
)
from solar_engine.families.event_levels import against_the_rest, event_question
from solar_engine.families.family import Columns
from solar_engine.families.response import Response
from solar_engine.messages import Message, Remedy, refusal, warnings_among
from solar_engine.runtime.arrays import Indices
from solar_engine.tables import remedies
from solar_engine.tables.encoding.encoders.quantity import logarithm
from solar_engine.tables.study.choices import Choices
from solar_engine.tables.study.scales import FEWEST_STEPS, MOST_STEPS, first_order, likely_order
from solar_engine.wording import counted, named, quoted


def with_outcome(choices: Choices, columns: Columns) -> Choices:
    """The choices with the family and the event level spelt out. Clashing settings are refused."""
    target = columns[choices.target]
    family, name = implied_family(choices, target), quoted(target.name)
    if target.kind == "date":
        raise InputError(f"The response {name} holds dates. Choose a column of numbers.")
    if target.is_text and not family.takes_text:
        raise refusal(
            f"{name} holds text, such as {named(target.levels[:2])}, so it is not "
            f"{family.outcome}.",
            likely_family(target).remedy(target.name),
            code="text-response",
            columns=[target.name],
        )
    if target.is_scored:
        _check_scored(choices, family, target)
    elif target.is_text and choices.positive is None:
        _offer_scores(target)
    _check_companions(choices, family)
    events = family.event_column(choices, columns)
    if events is None and choices.positive is not None:
        takes_events = any(companion.holds_events for companion in family.companions)
        raise refusal(
            f"{quoted(choices.positive)} is named as the event, but {family.outcome} "
            f"{'needs a column of events for that' if takes_events else 'has no levels'}.",
            Remedy("Name no event", {"positive": None}),
            code="event-without-levels",
        )
    _check_numeric_options(choices, family, target)
    if events is target and choices.positive is None and len(np.unique(target.present)) > 2:
        _refuse_grouped_rows(choices, columns)
    event = family.event(choices, columns)
    return replace(choices, family=family.name, positive=None if event is None else event.level)


def event_questions(choices: Choices, columns: Columns) -> list[Message]:
    """A warning that asks for the event, if the user's own choices leave it to a guess."""
    family = implied_family(choices, columns[choices.target])
    column, event = family.event_column(choices, columns), family.event(choices, columns)
    if column is None or event is None or event.is_sure:
        return []
    return [event_question(column, event.level)]


def rows_with_outcome(columns: Columns, choices: Choices) -> tuple[Indices, list[Message]]:
    """The rows that have every part of the outcome, and notes on the others."""
    is_known, notes = np.ones(len(columns[choices.target].values), dtype=bool), []
    has_target = ~columns[choices.target].is_missing, "without a response", choices.target
    has_companions = implied_family(choices).usable_rows(choices, columns)
    for is_usable, others, name in filter(None, [has_target, has_companions]):
        if lost := int(np.sum(is_known & ~is_usable)):
            notes.append(
                Message.note(
                    "left-out-without-outcome",
                    f"Left out {counted(lost, 'row')} {others}.",
                    columns=[name],
                )
            )
        is_known &= is_usable
    return np.flatnonzero(is_known), notes


def modelled_response(columns: Columns, choices: Choices) -> Response:
    """The response that the methods explain: the family's, or its logarithm."""
    response = implied_family(choices).response(choices, columns)
    if choices.target in choices.log:
        return Response(logarithm(response.values, choices.target))
    return response


def response_name(choices: Choices) -> str:
    if choices.explains_a_level:
        return choices.event_name
    return f"log({choices.target})" if choices.target in choices.log else choices.target


def related_columns(columns: Columns, choices: Choices) -> list[Column]:
    """The columns that may belong to the outcome, though the user has not named them."""
    chosen = implied_family(choices)
    return [
        x for family in FAMILIES.values() for x in family.related_columns(chosen, choices, columns)
    ]


def outcome_offers(
    columns: Columns, choices: Choices, predictors: Collection[str] = ()
) -> list[Message]:
    """An offer of a column that seems to belong to the outcome, unless the user has named one.

    It is a warning where the values leave little doubt, and otherwise a hint.
    """
    if choices.companions:
        return []
    chosen = implied_family(choices)
    others = {x: columns[x] for x in columns if x != choices.weights or x == choices.target}
    families = reversed(FAMILIES.values())
    offers = [x for family in families for x in family.offers(chosen, choices, others, predictors)]
    return [with_what_it_undoes(x, choices) for x in (warnings_among(offers) or offers)[:1]]


def with_what_it_undoes(message: Message, choices: Choices) -> Message:
    """The message, naming the categories that its change of outcome would stop shrinking."""
    if not (choices.shrink and any(x.settings.get("shrink") == [] for x in message.remedies)):
        return message
    names = named(choices.shrink, len(choices.shrink))
    detail = f"{message.detail} That outcome cannot shrink {names}, so the change ends that too."
    return message.replaced(detail=detail.strip(), columns=[*message.columns, *choices.shrink])


def _refuse_grouped_rows(choices: Choices, columns: Columns) -> None:
    """Refuse a yes-or-no outcome that is a number of successes beside their trials."""
    as_a_number = replace(choices, family=LEAST_SQUARES.name)
    for offer in warnings_among(outcome_offers(columns, as_a_number)):
        raise refusal(
            f"{offer.gist} A yes-or-no outcome needs a row for each case, and grouped rows are not "
            "supported. They can be explained as a count with an exposure.",
            *offer.remedies,
            code="successes-of-trials",
            columns=offer.columns,
        )


def _offer_scores(response: Column) -> None:
    """Refuse a text response whose levels may have an order, and offer to score it."""
    order = likely_order(response) or (first_order(response) if response.stated_order else [])
    if FEWEST_STEPS <= len(order) <= MOST_STEPS:
        raise refusal(
            f"{quoted(response.name)} holds text that may have an order: "
            f"{named(order, MOST_STEPS)}. Score it in order, to explain it as a number, or name "
            "one level as the event, to compare it with the rest.",
            remedies.score_response(response.name, order),
            against_the_rest(order[-1]),
            code="ordered-response",
            columns=[response.name],
        )


def _check_scored(choices: Choices, family: Family, response: Column) -> None:
    name = response.name
    if not family.is_least_squares or choices.positive is not None:
        text = f"{quoted(name)} is scored in order, so it is a number, without an event."
        raise refusal(text, LEAST_SQUARES.remedy(name), code="scored-response", columns=[name])
    if name in choices.log:
        text = f"{quoted(name)} is scored in equal steps, which have no use for a logarithm."
        raise refusal(text, remedies.without("log", name), code="logged-scores", columns=[name])


def _check_companions(choices: Choices, family: Family) -> None:
    for option, column in choices.companions.items():
        companion, owner = companions()[option]
        if companion not in family.companions:
            text = f"An {option} column belongs to {owner.outcome}, and this is {family.outcome}."
            raise refusal(text, companion.undoing, code="foreign-companion", columns=[column])
        if column == choices.target:
            raise refusal(
                f"The response cannot be its own {option} column.",
                companion.undoing,
                code="own-companion",
                columns=[column],
            )


def _check_numeric_options(choices: Choices, family: Family, target: Column) -> None:
    kind = likely_family(target) if target.is_text else family
    if choices.target in choices.log and not kind.is_least_squares:
        text = needs_a_number("A logarithm of the response", kind)
        raise refusal(
            text,
            remedies.without("log", choices.target),
            code="logged-outcome",
            columns=[choices.target],
        )
    if choices.shrink and not family.is_least_squares:
        raise refusal(
            needs_a_number("Shrinking", family),
            Remedy("Do not shrink", {"shrink": []}),
            code="shrinking-needs-a-number",
            columns=choices.shrink,
        )
