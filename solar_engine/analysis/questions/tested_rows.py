"""Which rows the tests use, and how they are grouped. A fit to predict with can be less strict."""

from dataclasses import replace

import numpy as np

from solar_engine.analysis.questions.aliases import without_aliases
from solar_engine.messages import Message
from solar_engine.tables.design import Design
from solar_engine.tables.remedies import control_for_times
from solar_engine.wording import counted, named

_MOST_LOST = 0.5  # of the rows
_PANEL_LEVELS, _SHORT_SERIES = 20, 100


def for_tests(design: Design, subject: str | None = None) -> tuple[Design, list[Message]]:
    """The design to run tests on, and notes on how it differs and what it cannot allow for.

    The `subject` is a predictor whose effect is wanted. It stays, even if another restates it.
    """
    design, aliased = without_aliases(design, subject)
    design, grouping = grouped_by_its_levels(design)
    design, dropping = _without_unknown_values(design)
    return design, [*aliased, *grouping, *dropping, *_time_notes(design)]


def tested_design(design: Design) -> Design:
    """The design that `for_tests` gives, without the notes, which would refit shrunk levels."""
    return _without_unknown_values(grouped_by_its_levels(design)[0])[0]


def grouped_by_its_levels(design: Design) -> tuple[Design, list[Message]]:
    """The design with its rows clustered by a shrunk category or a panel's units, and a note.

    A suburb's income has as many values as there are suburbs, however many sales there are.
    """
    choices = design.plan.choices
    sizes = {encoder.column: len(encoder.levels) for encoder in design.encoding.intercepts}
    panel = min(sizes, key=sizes.__getitem__) if choices.shrink else _panel(design)
    if panel is None or choices.split_by is not None:
        return design, []
    plan = replace(design.plan, choices=replace(choices, split_by=panel))
    names = choices.shrink or [panel]
    note = f"The standard errors allow for related rows within each {named(names)}."
    return replace(design, plan=plan), [Message.note("clustered-errors", note, columns=names)]


def _panel(design: Design) -> str | None:
    """The control whose levels are the units of a panel, such as firms, if there is one.

    A firm's own intercept leaves its rows related, if the noise lasts from one to the next.
    """
    problem, choices = design.problem, design.plan.choices
    kept = [design.columns[name] for name in choices.keep]
    panel = max(kept, key=lambda column: len(column.levels), default=None)
    if problem.clusters is not None or panel is None or len(panel.levels) < _PANEL_LEVELS:
        return None
    if problem.is_ordered and (problem.times is None or np.diff(problem.times).all()):
        return None  # one series, whose kept levels are seasons
    return panel.name


def _without_unknown_values(design: Design) -> tuple[Design, list[Message]]:
    """The design without the rows whose missing values cannot be imputed soundly, and notes.

    Such a value is not held fixed, so a correlate would take its effect.
    """
    transformed = {source for term in design.terms if term.parents for source in term.sources}
    is_linear = design.family.is_least_squares and not len(design.levels)
    unsound = [
        column
        for column in map(design.columns.__getitem__, design.plan.predictors)
        if not column.is_complete
        and (column.kind == "category" or column.name in transformed or not is_linear)
    ]
    is_lost, dropped, kept = np.zeros(len(design.y), dtype=bool), [], []
    for column in sorted(unsound, key=lambda column: column.is_missing.sum()):
        if np.mean(is_lost | column.is_missing) <= _MOST_LOST:
            is_lost |= column.is_missing
            dropped.append(column.name)
        elif column.kind == "category":
            kept.append(column.name)
    notes = []
    if kept:
        notes.append(
            Message.note(
                "missing-level-in-tests",
                f"Empty cells count as one level in {named(kept)}. If they hide different levels, "
                "a correlate can take the credit.",
                columns=kept,
            )
        )
    if not dropped:
        return design, notes
    rows = np.flatnonzero(~is_lost)
    notes.append(
        Message.note(
            "rows-not-tested",
            f"The tests leave out {counted(int(is_lost.sum()), 'row')} without a value of "
            f"{named(dropped)}, where that cannot be held fixed.",
            columns=dropped,
        )
    )
    columns = {name: column.at(rows) for name, column in design.columns.items()}
    plan = replace(design.plan, rows=design.plan.rows[rows])
    unused = {name: column.at(rows) for name, column in design.unused.items()}
    X, response = design.X[rows], design.response[rows]
    return Design(X, response, plan, columns, design.encoding, unused), notes


def _time_notes(design: Design) -> list[Message]:
    problem = design.problem
    if not problem.is_ordered:
        return []
    if problem.clusters is not None:
        return [
            Message.warning(
                "common-shocks",
                "The standard errors allow for related rows within a group, but not for a shock "
                "that hits all groups at one time.",
                "For that, test on random rows, and keep the time as a control, read as a "
                "category.",
                [control_for_times(time, design.plan.choices)]
                if (time := design.plan.choices.order_by)
                else [],
            )
        ]
    notes = [
        Message.note(
            "shared-trends",
            "A trend or a season that a variable shares with the response is a confounder, so the "
            "table needs a column for it.",
        )
    ]
    if len(design.y) < _SHORT_SERIES:
        notes.append(
            Message.note(
                "short-series",
                "In a series this short, slow drifts still pass more often than they should.",
            )
        )
    return notes
