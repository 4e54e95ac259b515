"""Scoring ordered categories as 1, 2, 3 and so on, and offering that where an order is likely."""

from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches

from solar_engine.columns import Column
from solar_engine.messages import Message, refusal
from solar_engine.tables import remedies
from solar_engine.tables.encoding.encoders.indicators import in_known_spellings
from solar_engine.tables.encoding.encoders.scored import scored
from solar_engine.tables.study.choices import Choices
from solar_engine.tables.study.scales import MOST_STEPS, likely_order
from solar_engine.wording import counted, folded, listed, named, quoted

_MISSPELT = 0.75  # a similarity


def with_scores(
    columns: Mapping[str, Column], choices: Choices
) -> tuple[dict[str, Column], list[Message]]:
    """The columns, with the ordered ones scored as numbers, and notes on the scoring."""
    changed, notes = dict(columns), []
    by_order: dict[tuple[str, ...], list[str]] = {}
    for name, order in choices.ordered.items():
        if name in choices.exclude and name != choices.target:
            continue
        category = in_known_spellings(columns[name], list(order))
        _check(category, order, choices)
        changed[name] = scored(category, order)
        by_order.setdefault(tuple(order), []).append(name)
        notes += _left_out_notes(category, order)
    scorings = [
        Message.note(
            "scored",
            f"Scored {named(names)} in equal steps: "
            f"{', '.join(f'{quoted(level)} {score}' for score, level in enumerate(order, 1))}.",
            columns=names,
        )
        for order, names in by_order.items()
    ]
    return changed, [*scorings, *notes]


def order_offers(predictors: Iterable[Column]) -> list[Message]:
    """A hint to score each ordered scale among the predictors, that of most columns first.

    A column may lack the ends of its scale.
    """
    orders = {column.name: order for column in predictors if (order := likely_order(column))}
    scales = sorted(dict.fromkeys(map(tuple, orders.values())), key=len, reverse=True)
    groups: dict[tuple[str, ...], list[str]] = {}
    for name, order in orders.items():
        groups.setdefault(next(x for x in scales if _is_part(order, x)), []).append(name)
    return [
        Message.hint(
            "likely-order",
            f"The levels of {named(names, 4)} seem to have an order.",
            "Scored 1, 2, 3 and so on, a column has one effect, not one for each level.",
            [remedies.recommended(remedies.score(names, order))],
            columns=names,
        )
        for order, names in sorted(groups.items(), key=lambda group: -len(group[1]))
    ]


def _is_part(order: Sequence[str], scale: Sequence[str]) -> bool:
    part, whole = list(map(folded, order)), list(map(folded, scale))
    return any(whole[start : start + len(part)] == part for start in range(len(whole)))


def _check(category: Column, order: Sequence[str], choices: Choices) -> None:
    name, undoing = quoted(category.name), remedies.no_scores(category.name)
    if category.name in (*choices.companions.values(), choices.weights):
        raise refusal(
            f"{name} holds the events, exposure or weights: not scores.",
            undoing,
            code="scores-on-duty",
            columns=[category.name],
        )
    if len(order) < 2:
        raise refusal(
            f"In which order do the levels of {name} go? Give at least two levels, from the "
            f"lowest: it has {named(category.levels, MOST_STEPS)}.",
            undoing,
            code="short-order",
            columns=[category.name],
        )
    present, wanted = {folded(x): x for x in category.levels}, {folded(x): x for x in order}
    spare = [key for key in present if key not in wanted]
    if present and len(spare) == len(present):
        likely = likely_order(category)
        raise refusal(
            f"{name} has none of the levels in its order, only {named(category.levels)}.",
            *([remedies.score([category.name], likely)] if likely else []),
            undoing,
            code="foreign-order",
            columns=[category.name],
        )
    for key in (key for key in wanted if key not in present and not key.isdigit()):
        for close in get_close_matches(key, spare, 1, _MISSPELT):
            meant = [present[close] if level == wanted[key] else level for level in order]
            raise refusal(
                f"{name} has no level {quoted(wanted[key])}. "
                f"Did you mean {quoted(present[close])}?",
                remedies.score([category.name], meant),
                code="misspelt-order",
                columns=[category.name],
            )


def _left_out_notes(category: Column, order: Sequence[str]) -> list[Message]:
    wanted = set(map(folded, order))
    counts = zip(category.levels, category.level_counts.tolist(), strict=True)
    others = [f"{quoted(x)} ({counted(n, 'row')})" for x, n in counts if folded(x) not in wanted]
    if not others:
        return []
    return [
        Message.note(
            "outside-order",
            f"Not in the order of {quoted(category.name)}, and so missing: {listed(others)}.",
            columns=[category.name],
        )
    ]
