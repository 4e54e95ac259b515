"""What the user knows about the rows and columns: weights, order, groups and controls."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from solar_engine.columns import Column
from solar_engine.families import implied_family
from solar_engine.families.response import Response
from solar_engine.messages import Message, refusal
from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.tables import remedies
from solar_engine.tables.encoding.encoding import Encoding
from solar_engine.tables.study.choices import Choices
from solar_engine.wording import counted, named, quoted

FEWEST_GROUPS = 5


def weighted_and_ordered(
    columns: Mapping[str, Column], choices: Choices, rows: Indices
) -> tuple[Indices, list[Message]]:
    """The rows that have a weight, from the earliest to the latest; and notes on the others."""
    notes = []
    if choices.weights is not None:
        column = columns[choices.weights]
        weights = column.values[rows]
        if column.kind != "number" or np.any(weights < 0) or np.isinf(weights).any():
            raise refusal(
                f"The weights in {quoted(column.name)} must be finite numbers, 0 or more.",
                remedies.NO_WEIGHTS,
                code="bad-weights",
                columns=[column.name],
            )
        if lost := int(np.sum(~(weights > 0))):
            notes.append(
                Message.note(
                    "left-out-without-weight",
                    f"Left out {counted(lost, 'row')} whose weight is 0 or missing.",
                    columns=[column.name],
                )
            )
        rows = rows[weights > 0]
    if choices.order_by is not None:
        column = columns[choices.order_by]
        if column.kind == "category":
            raise refusal(
                f"Rows are ordered by dates or numbers, and {quoted(column.name)} is text.",
                remedies.NO_ORDER,
                code="order-by-text",
                columns=[column.name],
            )
        if lost := int(column.is_missing[rows].sum()):
            notes.append(
                Message.note(
                    "left-out-without-time",
                    f"Left out {counted(lost, 'row')} without a {quoted(column.name)}.",
                    columns=[column.name],
                )
            )
        rows = rows[np.argsort(column.values[rows], kind="stable")][: len(rows) - lost]
    if choices.split_by is not None:
        count = len(np.unique(columns[choices.split_by].values[rows]))
        if count < FEWEST_GROUPS:
            raise refusal(
                f"Validating by {quoted(choices.split_by)} takes at least {FEWEST_GROUPS} "
                f"groups, and it has {count}.",
                remedies.NO_GROUPS,
                code="too-few-groups",
                columns=[choices.split_by],
            )
    return rows, notes


def structured_problem(
    X: Floats, y: Response, columns: Mapping[str, Column], encoding: Encoding, choices: Choices
) -> Problem:
    """The regression problem of `X` and `y`, with the chosen weights, controls, groups and order.

    Controls and named groups cover their columns' own terms, not squares or products.
    """
    own = encoding.spans
    groups: list[Sequence[int]] = [
        [j for name in group for j in own.get(name, ())] for group in choices.column_groups
    ]
    groups += [term.spline_columns for term in encoding.terms.curves]
    if choices.group_levels:
        groups += [term.span for term in encoding.terms if term.has_levels]
    split_by = None if choices.split_by is None else columns[choices.split_by].values
    problem = Problem.of(
        X,
        y,
        weights=None if choices.weights is None else columns[choices.weights].values,
        controls=[j for name in choices.keep for j in own.get(name, ())],
        terms=encoding.terms,
        family=implied_family(choices),
        column_groups=groups,
        row_groups=None if split_by is None else np.unique(split_by, return_inverse=True)[1],
        is_ordered=choices.validation == "latest",
    )
    times = columns[choices.order_by].values if choices.order_by else None
    return replace(problem, times=times, offset=problem.family.offset(choices, columns))


def structure_notes(columns: Mapping[str, Column], choices: Choices) -> list[Message]:
    notes = []
    if choices.keep:
        notes.append(
            Message.note(
                "controls",
                f"Kept in every model as controls: {named(choices.keep)}.",
                columns=choices.keep,
            )
        )
    if choices.weights is not None:
        notes.append(
            Message.note(
                "weights",
                f"Fits and R² are weighted by {quoted(choices.weights)}.",
                columns=[choices.weights],
            )
        )
    if choices.split_by is not None:
        column = columns[choices.split_by]
        empty = " Its empty cells form one group." if column.is_missing.any() else ""
        notes.append(
            Message.note(
                "groups-of-rows",
                f"Validation keeps each of the {len(np.unique(column.values)):,} groups of "
                f"{quoted(column.name)} on one side.{empty}",
                columns=[column.name],
            )
        )
    if choices.validation == "latest":
        times = [choices.order_by] if choices.order_by else []
        order = named(times) or "the order of the file"
        notes.append(
            Message.note(
                "latest-rows",
                f"Validation tests on later rows than it learns from, by {order}.",
                columns=times,
            )
        )
    if choices.group_levels:
        notes.append(
            Message.note("levels-together", "The levels of each category are selected together.")
        )
    notes += [
        Message.note("columns-together", f"Selected together: {named(group)}.", columns=group)
        for group in choices.column_groups
    ]
    return notes
