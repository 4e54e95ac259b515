"""Deciding which rows and columns of a table an analysis uses."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import numpy as np

from solar_engine.columns import Column
from solar_engine.families import implied_family
from solar_engine.messages import Message, Remedy, refusal
from solar_engine.runtime.arrays import Indices, Mask
from solar_engine.tables import remedies
from solar_engine.tables.encoding.encoders.absorbed import is_worth_absorbing
from solar_engine.tables.encoding.encoders.indicators import fewest_rows_for_a_level
from solar_engine.tables.study import roles
from solar_engine.tables.study.choices import Choices
from solar_engine.tables.study.circularity import FROM_OUTCOME, filter_warnings, tied_to_outcome
from solar_engine.tables.study.formulas.formulas import ALL_ROWS
from solar_engine.tables.study.lost_rows import lost_row_warnings
from solar_engine.tables.study.outcome import event_questions, rows_with_outcome, with_outcome
from solar_engine.tables.study.references import reference_notes
from solar_engine.tables.study.shrinking import check_shrinkable, with_every_shrinkable
from solar_engine.tables.study.structure import weighted_and_ordered
from solar_engine.tables.study.studied import Studied
from solar_engine.tables.study.transforms import spelled_out
from solar_engine.wording import briefly, listed, named, quoted

FEWEST_ROWS = 10
BY_CHOICE = "your choice"
_CONSTANT_HERE = "constant in the rows used"
_AFFORDABLE_LOSS = 0.1  # of the rows
_MOST_OFFERED = 4  # buttons on one note


@dataclass(frozen=True)
class Plan:
    """Which rows and columns an analysis uses, why the others are left out, and notes on both."""

    choices: Choices  # with the outcome, and each transform's columns, spelled out
    rows: Indices  # in a design, their positions in the file
    predictors: list[str]
    left_out: dict[str, str]  # column: reason
    notes: list[Message]
    absorbed: str | None = None  # a control whose levels get intercepts, and not indicators
    warnings: list[Message] = field(default_factory=list)
    row_counts: list[tuple[str, int]] = field(default_factory=list)  # each step, and the rows left


def make_plan(columns: Mapping[str, Column], choices: Choices, study: Studied) -> Plan:
    """The plan for the `columns` of a studied table. Its rows are positions in those columns."""
    response, counts = columns[choices.target], [("in the file", len(study.whole))]
    if choices.where is not None:
        counts.append(("kept by the filter", len(study.rows)))
        _check_rows(study.rows, "that meet the filter", ALL_ROWS)
    choices, questions = with_outcome(choices, columns), event_questions(choices, columns)
    rows, notes = rows_with_outcome(columns, choices)
    _check_rows(rows, "with a response")
    counts.append(("with a known outcome", len(rows)))

    rows, row_notes = weighted_and_ordered(columns, choices, rows)
    notes += row_notes
    causes = [(choices.weights, remedies.NO_WEIGHTS), (choices.order_by, remedies.NO_ORDER)]
    undoing = [remedy for column, remedy in causes if column is not None]
    _check_rows(rows, "with a weight and a place in the order", *undoing)
    if undoing:
        needs = ["a weight"] * bool(choices.weights) + ["a time"] * bool(choices.order_by)
        counts.append((f"with {listed(needs)}", len(rows)))

    choices = with_every_shrinkable(choices, columns)
    left_out = _reasons_to_leave_out(columns, choices)
    predictors = _varying(columns, rows, choices, left_out)
    _check_finite(response, list(predictors.values()), rows, study.rows)
    rows, missing_notes = _settle_missing(list(predictors.values()), rows, choices.missing)
    which = "without missing values (filling them would keep the others)"
    _check_rows(rows, which, remedies.ESTIMATE_MISSING)
    if len(rows) < counts[-1][1]:
        counts.append(("without missing values", len(rows)))
    if missing_notes:
        predictors = _varying(columns, rows, choices, left_out)
    parts = {x: columns[x].at(rows) for x in (choices.target, *choices.companions.values())}
    family = implied_family(choices)
    family.check(family.response(choices, parts), response.name)
    usable = [
        x
        for x, why in left_out.items()
        if why != FROM_OUTCOME and _could_be_used(columns[x].at(rows))
    ]
    _check_predictors(predictors, choices, left_out, usable)
    notes += missing_notes
    for reason, names in _by_reason(left_out).items():
        offered = (
            []
            if reason in (BY_CHOICE, *_duties(choices).values())
            else [x for x in names if x in usable]
        )
        using = [remedies.use([name]) for name in offered[:_MOST_OFFERED]]
        notes.append(
            Message.note(
                "left-out-columns",
                f"Left out {named(names)} ({reason}).",
                remedies=using,
                columns=names,
            )
        )
    choices, transform_notes = spelled_out(choices, predictors, rows)
    check_shrinkable(choices, predictors, rows)
    absorbed = _to_absorb(choices, predictors, rows)
    # A column may be constant, and so left out, only because its other levels are lost.
    groups = [x for x in columns if x in predictors or left_out.get(x) == _CONSTANT_HERE]
    groups += filter(None, [choices.split_by])
    warnings = lost_row_warnings(columns, choices, predictors, groups, rows)
    notes += [*transform_notes, *reference_notes(choices, predictors, rows, absorbed)]
    warnings = [*questions, *filter_warnings(choices, study), *warnings]
    return Plan(choices, rows, list(predictors), left_out, notes, absorbed, warnings, counts)


def left_out_labels(columns: Mapping[str, Column], plan: Plan) -> dict[str, Column]:
    """The columns that could label groups of rows but have no role, in the rows used."""
    reasons, duties = (BY_CHOICE, roles.IDENTIFIER, roles.ONLY_RARE), _duties(plan.choices)
    names = [x for x, why in plan.left_out.items() if why in reasons and x not in duties]
    return {x: columns[x].at(plan.rows) for x in names if roles.could_be_labels(columns[x])}


def _to_absorb(choices: Choices, predictors: Mapping[str, Column], rows: Indices) -> str | None:
    """The control to absorb, if any: of those worth absorbing, the one with most levels.

    Any others get an indicator for every level.
    """
    able = [
        predictors[name]
        for name in choices.keep
        if name not in choices.interactions and is_worth_absorbing(predictors[name].at(rows))
    ]
    if (
        not able
        or len(predictors) == 1
        or choices.shrink
        or not implied_family(choices).is_least_squares
    ):
        return None
    return max(able, key=lambda column: len(column.levels)).name


def _duties(choices: Choices) -> dict[str | None, str]:
    """The role, in words, of each column that serves as weights, groups or part of the outcome."""
    own = {getattr(choices, x.option): f"the {x.role}" for x in implied_family(choices).companions}
    return {choices.split_by: "groups the rows", choices.weights: "the weights", **own}


def _reasons_to_leave_out(columns: Mapping[str, Column], choices: Choices) -> dict[str, str]:
    excluded, included = set(choices.exclude), {*choices.include, *choices.keep, *choices.shrink}
    duties, own = _duties(choices), implied_family(choices).companions
    included -= {getattr(choices, x.option) for x in own if x.holds_events}
    reasons, tied = {}, tied_to_outcome(choices)
    never = (*roles.NEVER_USABLE, FROM_OUTCOME)
    for name, column in columns.items():
        if name in excluded:
            reason: str | None = BY_CHOICE
        else:
            reason = roles.reason_to_leave_out(column)
            reason = reason if reason in never else tied.get(name, reason)
            reason = reason if reason in never else duties.get(name, reason)
        is_overruled = name in included and reason not in (BY_CHOICE, *never)
        if reason and name != choices.target and not is_overruled:
            reasons[name] = reason
    return reasons


def _varying(
    columns: Mapping[str, Column], rows: Indices, choices: Choices, left_out: dict[str, str]
) -> dict[str, Column]:
    """The predictors that vary in these rows. The others are added to `left_out`."""
    varying = {}
    for name, column in columns.items():
        if name == choices.target or name in left_out:
            continue
        is_cut = len(rows) < len(column.values)
        if is_cut and roles.reason_to_leave_out(column.at(rows)) in roles.NEVER_USABLE:
            left_out[name] = _CONSTANT_HERE
        else:
            varying[name] = column
    return varying


def _by_reason(left_out: Mapping[str, str]) -> dict[str, list[str]]:
    by_reason: dict[str, list[str]] = {}
    for name, reason in left_out.items():
        by_reason.setdefault(reason, []).append(name)
    return by_reason


def _could_be_used(column: Column) -> bool:
    """Whether a column could be a predictor: it varies, and not all its levels would be pooled."""
    if roles.reason_to_leave_out(column) in roles.NEVER_USABLE:
        return False
    fewest = fewest_rows_for_a_level(len(column.values))
    return column.kind != "category" or column.level_counts.max() >= fewest


def _check_predictors(
    predictors: Collection[str], choices: Choices, left_out: Mapping[str, str], usable: list[str]
) -> None:
    if not predictors:
        reasons = [f"{named(names)} ({why})" for why, names in _by_reason(left_out).items()]
        why = f"Left out: {'; '.join(reasons)}." if reasons else "The table has no other column."
        raise refusal(
            f"No usable predictor. {why}",
            *([remedies.use(usable)] if usable else []),
            code="no-predictor",
            columns=left_out,
        )
    for name in set(choices.keep) - set(predictors):
        why = f"left out ({left_out[name]})" if name in left_out else "the response"
        raise refusal(
            f"{quoted(name)} cannot be kept in every model: it is {why}.",
            Remedy(f"Do not control for {briefly([name])}", remove={"keep": [name]}),
            *([remedies.use([name])] if name in usable else []),
            code="unusable-control",
            columns=[name],
        )


def _check_rows(rows: Indices, which: str, *ways_out: Remedy) -> None:
    if len(rows) < FEWEST_ROWS:
        raise refusal(
            f"Too few rows: {FEWEST_ROWS} are needed, and the table has {len(rows)} {which}.",
            *ways_out,
            code="too-few-rows",
        )


def _check_finite(
    response: Column, predictors: list[Column], rows: Indices, in_file: Indices
) -> None:
    numbers = in_file[rows] + 1
    firsts = {
        column.name: f"{quoted(column.name)} (data row {numbers[np.argmax(is_infinite)]:,})"
        for column in [response, *predictors]
        if not column.is_finite and (is_infinite := np.isinf(column.values)[rows]).any()
    }
    if firsts:
        raise refusal(
            f"There are infinite values in {listed(firsts.values())}. Correct or empty those "
            "cells, or leave the column out.",
            *([] if response.name in firsts else [remedies.leave_out(firsts)]),
            code="infinite-values",
            columns=firsts,
        )


def _settle_missing(
    predictors: list[Column], rows: Indices, rule: str
) -> tuple[Indices, list[Message]]:
    """The rows that remain under the rule for missing values, and a note on what it does."""
    incomplete = np.zeros(len(rows), dtype=bool)
    counts = {}
    for column in predictors:
        if column.kind != "category" and (missing := column.is_missing[rows]).any():
            incomplete |= missing
            counts[column.name] = int(missing.sum())
    if not counts:
        return rows, []
    worst = sorted(counts, key=lambda name: -counts[name])
    where = listed(f"{quoted(name)} ({counts[name]:,})" for name in worst)
    cost = f"{int(incomplete.sum()):,} of {len(rows):,} rows"
    others = other_ways_with_missing(incomplete, rule)
    if _drops(incomplete, rule):
        text = f"Left out {cost} for their missing values in {where}."
        return rows[~incomplete], [
            Message.note("left-out-incomplete-rows", text, remedies=others, columns=worst)
        ]
    how = "with the column's median" if rule == "median" else "with estimates"
    text = f"Filled missing values in {cost} {how}: {where}."
    return rows, [Message.note("imputed", text, remedies=others, columns=worst)]


def other_ways_with_missing(incomplete: Mask, rule: str) -> list[Remedy]:
    """Remedies that change the rule for missing values, where they would do what they say.

    For example, "auto" imputes nothing if few rows are incomplete.
    """
    ways = [] if rule == "auto" or _drops(incomplete, "auto") else [remedies.ESTIMATE_MISSING]
    if not _drops(incomplete, rule) and (~incomplete).sum() >= FEWEST_ROWS:
        ways.append(remedies.DROP_INCOMPLETE)
    return ways


def _drops(incomplete: Mask, rule: str) -> bool:
    if rule != "auto":
        return rule == "drop"
    return bool(incomplete.mean() < _AFFORDABLE_LOSS and (~incomplete).sum() >= FEWEST_ROWS)
