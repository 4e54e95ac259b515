"""Which rows the tests use, and how they are grouped. A fit to predict with can be less strict."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from solar_engine.analysis.questions import missing
from solar_engine.analysis.questions.aliases import without_aliases
from solar_engine.analysis.questions.bends import with_bends
from solar_engine.messages import Message
from solar_engine.tables.design import Design
from solar_engine.tables.diagnostics.grouping.advice import code_warnings
from solar_engine.tables.remedies import control_for_times
from solar_engine.wording import named

_PANEL_LEVELS, _SHORT_SERIES = 20, 100


def for_tests(
    design: Design, subject: str | None = None, *, complete_cases: bool = False, seed: int = 0
) -> tuple[Design, list[Message]]:
    """The design to run tests on, and notes on how it differs and what it cannot allow for.

    The `subject` is a predictor whose effect is wanted. It stays, even if another restates it.
    """
    design, aliased = without_aliases(design, subject)
    design, dropping = missing.complete_cases(design) if complete_cases else (design, [])
    bent, bending = with_bends(design)
    # A curve that the user did not ask for is no sign that its column holds amounts.
    codes = code_warnings(design, {*bent.plan.choices.curves} - {*design.plan.choices.curves})
    design, grouping = grouped_by_its_levels(bent)
    design, imputing = missing.imputed(design, seed)
    notes = [*aliased, *dropping, *imputing, *bending, *codes, *grouping]
    return design, [*notes, *_time_notes(design)]


def tested_design(design: Design, notes: Iterable[Message] = ()) -> Design:
    """The rows and groups behind an answer with these notes, without the work of `for_tests`."""
    return missing.rows_tested(grouped_by_its_levels(design)[0], notes)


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
    grouped = replace(design, plan=plan, intercepts_like=design.intercepts)
    return grouped, [Message.note("clustered-errors", note, columns=names)]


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
