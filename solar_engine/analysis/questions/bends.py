"""Letting a numeric column bend in the tests, where the data speak against a straight line."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from solar_engine.inference.bends.search import (
    ROWS_A_SPLINE_COLUMN,
    Spline,
    clear_level,
    find_bends,
)
from solar_engine.inference.double_selection import most_columns, rows_allow_all_columns
from solar_engine.messages import Message, Remedy
from solar_engine.problem.problem import Problem
from solar_engine.problem.standardized import inverse_root
from solar_engine.runtime.arrays import Indices
from solar_engine.runtime.threads import serial_blas
from solar_engine.selectors.base import select
from solar_engine.selectors.solar.solar_cv import SolarCV
from solar_engine.tables.design import Design
from solar_engine.tables.encoding.encoders.curve import Curve, as_curve
from solar_engine.tables.study.choices import EVERY
from solar_engine.tables.study.transforms import can_take
from solar_engine.wording import named

BENDS = "bends"  # the code of the note that names the columns which were given a curve
_ROUNDED = 1e-5  # the share of a square that a copy with few digits leaves unexplained
_SAME_ORDER = 0.999  # a correlation of ranks, which rounding keeps under 1
_ROWS_RANKED = 2000
_MOST_OUTSIDE = 50  # of a wide table's unselected columns, those that are tried


def with_bends(design: Design) -> tuple[Design, list[Message]]:
    """The design with a curve for each column that the data show to bend, and notes on them."""
    room = design.as_given.n_informative // ROWS_A_SPLINE_COLUMN
    if not room or not (lines := _lines(design)):
        return design, []
    with serial_blas():
        if rows_allow_all_columns(problem := design.problem):
            model = np.arange(problem.n_columns)
            room = min(room, most_columns(problem) - len(model))
        else:
            model, lines = _screened(problem, lines)
        shaped = _beside_squares(design, model, lines) | _beside_transforms(design, model, lines)
        if not (curves := _curves(design, (name for name in lines if name not in shaped))):
            return design, []
        widened, splines = _widened(design, curves)
        level, fixed = clear_level(len(design.terms)), design.plan.choices.straight
        bending, held = find_bends(widened, model, splines, level, room, fixed)
    notes = _held_straight(held, design)
    if not bending:
        return design, notes
    return _with_curves(design, {name: curves[name] for name in bending}), [_note(bending), *notes]


def bent_columns(notes: Iterable[Message]) -> list[str]:
    """The columns to which the tests gave a curve, as an answer's notes record them."""
    return [name for note in notes if note.code == BENDS for name in note.columns]


def as_lines(labels: Iterable[str], tested: Design, notes: Iterable[Message]) -> list[str]:
    """Names of the tested matrix's columns, with each added spline column named as its line.

    The design that an answer is shown with has only the line.
    """
    terms = map(tested.encoding.term_of, bent_columns(notes))
    lines = {label: term.labels[0] for term in terms for label in term.labels}
    return list(dict.fromkeys(lines.get(label, label) for label in labels))


def _lines(design: Design) -> dict[str, int]:
    """The predictors that could bend and have no curve yet, each with its column of the matrix."""
    choices = design.plan.choices
    shaped = {*choices.curves, *choices.squares, *choices.roots}
    return {
        name: design.encoding.term_of(name).span.start
        for name in design.plan.predictors
        if name not in shaped and can_take("curves", design.columns[name])
    }


def _screened(problem: Problem, lines: dict[str, int]) -> tuple[Indices, dict[str, int]]:
    """A sparse model of a wide table, and the `lines` that are worth trying a curve on.

    They are the model's own, and those whose squares follow its residuals most: a U has no slope
    by which to be selected.
    """
    plain = replace(problem, row_groups=None)
    try:
        fit = select(SolarCV(n_repeats=1, random_state=0), plain)[0]
    except ValueError:  # too few rows to select with, as the tests will say
        return problem.controls, {}
    eta = problem.with_offset(fit.predict(problem.X))
    residuals = problem.family.residuals(problem.response, eta, problem.weights)
    columns = np.array(list(lines.values()))
    squares = (problem.X[:, columns] - problem.X[:, columns].mean(axis=0)) ** 2
    squares -= squares.mean(axis=0)
    closeness = np.abs(residuals @ squares) / np.maximum(np.linalg.norm(squares, axis=0), 1e-300)
    tried = {*fit.columns, *columns[np.argsort(-closeness, kind="stable")[:_MOST_OUTSIDE]]}
    return np.sort(fit.columns), {name: line for name, line in lines.items() if line in tried}


def _beside_squares(design: Design, model: Indices, lines: dict[str, int]) -> set[str]:
    """The `lines` whose square the `model` has as a column, and those squares."""
    X, own = design.X[:, model], design.X[:, list(lines.values())]
    X, squares = X - X.mean(axis=0), (own - own.mean(axis=0)) ** 2
    squares -= squares.mean(axis=0)
    root = inverse_root(X.T @ X)
    explained, totals = root.T @ (X.T @ squares), np.sum(squares**2, axis=0)
    is_there = np.sum(explained**2, axis=0) > (1 - _ROUNDED) * totals
    parts = np.abs(root @ explained) * np.linalg.norm(X, axis=0)[:, np.newaxis]
    curved = model[(parts > 0.1 * np.sqrt(totals))[:, is_there].any(axis=1)]
    return {x for (x, j), has in zip(lines.items(), is_there, strict=True) if has or j in curved}


def _beside_transforms(design: Design, model: Indices, lines: dict[str, int]) -> set[str]:
    """The `lines` of which the `model` has a monotone function, such as the logarithm.

    The ranks of such a pair agree far better than its values, unlike those of a rough copy.
    """
    if not lines:
        return set()
    rows = slice(None, None, 1 + len(design.y) // _ROWS_RANKED)
    blanks = np.column_stack([design.columns[name].is_missing[rows] for name in lines])
    table = pd.DataFrame(design.X[rows][:, list(lines.values())]).mask(blanks)
    scores = (((x - x.mean()) / x.std()).fillna(0).to_numpy() for x in (table.rank(), table))
    units = (x / np.maximum(np.linalg.norm(x, axis=0), 1e-300) for x in scores)
    by_rank, by_value = (np.abs(x.T @ x) for x in units)
    is_pair = (by_rank > _SAME_ORDER) & (1 - by_value > 10 * (1 - by_rank) + _ROUNDED)
    is_shaped = is_pair[:, np.isin(list(lines.values()), model)].any(axis=1)
    return {name for name, has in zip(lines, is_shaped, strict=True) if has}


def _curves(design: Design, names: Iterable[str]) -> dict[str, Curve]:
    """The encoders that would let these predictors bend, for those that have values enough."""
    encoders = (
        as_curve(design.encoding.term_of(x).learnt, design.columns[x], design.as_given.weights)
        for x in names
    )
    return {encoder.column: encoder for encoder in encoders if isinstance(encoder, Curve)}


def _widened(design: Design, curves: dict[str, Curve]) -> tuple[Problem, dict[str, Spline]]:
    """The design's problem with the curves' spline columns after its own, and where each stands."""
    blocks, splines, stop = [design.X], {}, design.X.shape[1]
    for name, curve in curves.items():
        line, is_known = design.encoding.term_of(name).span.start, ~design.columns[name].is_missing
        blocks.append(curve.spline_columns(design.X[:, line]) * is_known[:, np.newaxis])
        splines[name] = Spline(line, np.arange(stop, stop := stop + blocks[-1].shape[1]))
    given = design.as_given.with_data(np.hstack(blocks), design.response)
    problem = design.intercepts.taken_out_of(given.without_column_groups())
    if problem.shrunk is not None and problem.clusters is None:
        problem = replace(problem, row_groups=min(problem.shrunk, key=np.ptp))  # the coarsest
    return problem, splines


def _with_curves(design: Design, curves: dict[str, Curve]) -> Design:
    """The design with these encoders in place of their predictors' straight ones."""
    encoding = design.encoding.with_encoders(
        [curves.get(encoder.column, encoder) for encoder in design.encoding.encoders]
    )
    lines = [design.encoding.term_of(name).span.start for name in curves]
    blocks = [x.spline_columns(design.X[:, j]) for x, j in zip(curves.values(), lines, strict=True)]
    places = np.repeat(lines, [block.shape[1] for block in blocks]) + 1
    X = np.insert(design.X, places, np.hstack(blocks), axis=1)
    choices = replace(design.plan.choices, curves=[*design.plan.choices.curves, *curves])
    return replace(design, X=X, plan=replace(design.plan, choices=choices), encoding=encoding)


def _note(names: list[str]) -> Message:
    return Message.note(
        BENDS,
        f"The tests let {named(names, 6)} bend, as a straight line could mislead.",
        "A curve that is fitted as a line lends its effect to other variables. The estimate of "
        "a column that bends is the slope of the best straight line through its curve.",
        [Remedy("Use straight lines only", add={"straight": [EVERY]})],
        columns=names,
    )


def _held_straight(names: list[str], design: Design) -> list[Message]:
    """Messages on the columns that clearly bend, but were fixed as straight or lack the rows."""
    risk = "Another variable may take the credit for such a curve."
    fixed = [name for name in names if design.plan.choices.lists("straight", name)]
    messages = []
    if fixed:
        gist = f"As you asked, the tests keep {named(fixed, 6)} straight, against the evidence."
        release = Remedy("Let the columns bend", {"straight": []})
        messages.append(Message.note("kept-straight", gist, risk, [release], columns=fixed))
    if crowded := [name for name in names if name not in fixed]:
        gist = f"There are too few rows to let {named(crowded, 6)} bend, as the data would have it."
        messages.append(Message.warning("no-room-to-bend", gist, risk, columns=crowded))
    return messages
