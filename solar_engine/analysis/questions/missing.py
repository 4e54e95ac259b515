"""What the tests do about missing predictors: impute them many times, or use the complete cases."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from solar_engine.columns import Column
from solar_engine.messages import Message, Remedy, refusal
from solar_engine.tables.design import Design
from solar_engine.tables.encoding.encoders.indicators import MISSING, Indicators
from solar_engine.tables.multiple_imputation.chain import with_imputations
from solar_engine.tables.study.plan import FEWEST_ROWS
from solar_engine.wording import counted, listed, named, quoted

IMPUTED, NOT_TESTED = "multiply-imputed", "rows-not-tested"  # the codes of the two notes
ALL_ROWS = Remedy("Test all rows", request={"complete_cases": False})
COMPLETE_CASES = Remedy("Test complete cases only", request={"complete_cases": True})


def unknown_values(design: Design) -> list[str]:
    """The predictors with blanks that hide a value.

    Those of a category are a level instead, if they fill most of it or it has only one other.
    They then tend to mean "none".
    """

    def hides_values(column: Column) -> bool:
        if column.is_complete or column.kind != "category":
            return column.needs_filling
        learnt = design.encoding.term_of(column.name).learnt
        if isinstance(learnt, Indicators) and learnt.labels == [f"{column.name} = {MISSING}"]:
            return False  # any other level is too rare for a column
        return bool(column.is_missing.mean() <= 0.5 and np.ptp(column.present) > 0)

    return [name for name in design.plan.predictors if hides_values(design.columns[name])]


def to_impute(design: Design) -> list[str]:
    """The predictors whose blanks the tests impute."""
    return [name for name in unknown_values(design) if _can_be_drawn(design, name)]


def imputed(design: Design, seed: int, count: int | None = None) -> tuple[Design, list[Message]]:
    """The design with its `completed` copies, and notes on what was imputed and what was not."""
    names = to_impute(design)
    blanks = {x: design.columns[x].is_missing for x in design.plan.predictors}
    notes = []
    if kept := [name for name, x in blanks.items() if x.any() and name not in names]:
        text = (
            f"Empty cells are not imputed in {named(kept)}. If they hide different levels, a "
            "correlate can take the credit."
        )
        notes.append(Message.note("missing-level-in-tests", text, columns=kept))
    if not names:
        return design, notes
    design = with_imputations(design, names, seed, count)
    names.sort(key=lambda name: -blanks[name].sum())
    n_rows = int(np.any([blanks[name] for name in names], axis=0).sum())
    note = Message.note(
        IMPUTED,
        f"Missing values in {counted(n_rows, 'row')} were imputed {len(design.completed)} times, "
        "and the tests allow for that.",
        f"They are in {listed(f'{quoted(x)} ({blanks[x].sum():,})' for x in names)}. This assumes "
        "that being blank depends only on what the table shows, the outcome included, and not on "
        "the hidden value itself. The comparison's own handling of these blanks is not used here.",
        columns=names,
    )
    return design, [note, *notes]


def complete_cases(design: Design) -> tuple[Design, list[Message]]:
    """The design of the rows without `unknown_values`, and a note on the others."""
    if not (names := unknown_values(design)):
        return design, []
    tested = _known_in(design, names)
    if len(tested.y) < FEWEST_ROWS or tested.response.is_constant:
        why = "" if len(tested.y) < FEWEST_ROWS else ", and the outcome does not vary in them"
        text = f"Complete cases cannot be tested: there are {len(tested.y):,}{why}."
        raise refusal(text, ALL_ROWS, code="too-few-complete-cases", columns=names)
    note = Message.note(
        NOT_TESTED,
        f"The tests leave out {counted(len(design.y) - len(tested.y), 'row')} without a value of "
        f"{named(names)}.",
        "That can bias the estimates, if being blank depends on the outcome.",
        columns=names,
    )
    return without_blank_levels(tested, names), [note]


def rows_tested(design: Design, notes: Iterable[Message]) -> Design:
    """The design of the rows behind an answer with these notes, whichever version gave it."""
    names = {note.code: note.columns for note in notes}
    if NOT_TESTED in names:
        design = _known_in(design, names[NOT_TESTED])
    return without_blank_levels(design, [*names.get(NOT_TESTED, ()), *names.get(IMPUTED, ())])


def without_blank_levels(design: Design, names: Sequence[str]) -> Design:
    """The design without the columns that mark the blanks of any category among `names`."""
    if not any(design.columns[name].kind == "category" for name in names):
        return design
    encoding = design.encoding.without_blank_levels(names)
    is_kept = np.isin(design.names, encoding.terms.labels)
    return replace(design, X=design.X.compress(is_kept, axis=1), encoding=encoding)


def _can_be_drawn(design: Design, name: str) -> bool:
    """Whether a predictor can differ between imputations, as the groups of rows cannot."""
    if design.columns[name].kind != "category":
        return True
    is_plain = isinstance(design.encoding.term_of(name).learnt, Indicators)
    return is_plain and name != design.plan.choices.split_by


def _known_in(design: Design, names: Sequence[str]) -> Design:
    rows = np.flatnonzero(~np.any([design.columns[name].is_missing for name in names], axis=0))
    columns = {name: column.at(rows) for name, column in design.columns.items()}
    plan = replace(design.plan, rows=design.plan.rows[rows])
    unused = {name: column.at(rows) for name, column in design.unused.items()}
    return Design(design.X[rows], design.response[rows], plan, columns, design.encoding, unused)
