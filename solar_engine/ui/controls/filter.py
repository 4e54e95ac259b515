"""The control for which rows are used: a filter, by point and click or by formula."""

from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any, Literal

import streamlit as st

from solar_engine.columns import Column, moment_of
from solar_engine.errors import InputError
from solar_engine.families.event_levels import level_counts
from solar_engine.reporting.row_counts import row_steps
from solar_engine.tables.study.formulas import written
from solar_engine.tables.study.formulas.formulas import Formulas
from solar_engine.tables.study.formulas.functions import help_text
from solar_engine.tables.study.formulas.written import Condition
from solar_engine.tables.study.studied import studied
from solar_engine.ui.dialogs import close, dialog
from solar_engine.ui.state.remedies import revise
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.widgets import choose, plain
from solar_engine.wording import counted, quoted

_KEEP = "Keep the rows where"
_BLANKS = {"not missing": "is known", "missing": "is missing"}
_OF_LEVELS = {"in": "is one of", "not in": "is none of", **_BLANKS}
_OF_NUMBERS = {
    ">=": "is at least",
    ">": "is over",
    "<=": "is at most",
    "<": "is under",
    "==": "is",
    "!=": "is not",
    **_BLANKS,
}
_MISSING: dict[Literal["auto", "drop", "median"], str] = {
    "auto": "Leave them out if under 10%, else estimate the numbers",
    "drop": "Leave them out",
    "median": "Fill in the column's median (biased)",
}


def choose_rows(space: Workspace) -> None:
    """Show how many rows are used, on a button that opens the filter."""
    steps = _row_counts(space)
    (_, n_rows), (_, n_used), where = steps[0], steps[-1], space.draft.where
    label = f"{n_used:,} of " if n_used < n_rows else "all "
    label += counted(n_rows, "row") + (f", where {quoted(where, 50)[1:-1]}" if where else "")
    st.button(
        plain(label),
        key="rows-used",
        icon=":material/filter_list:",
        icon_position="right",
        on_click=space.open_dialog,
        args=(edit_filter,),
    )


def _row_counts(space: Workspace) -> list[tuple[str, int]]:
    with suppress(InputError):
        if counts := row_steps(space.prepared().design.plan):
            return counts
    studied = space.studied().studied
    used = [("kept by the filter", len(studied.rows))] if space.draft.where else []
    return [("in the file", len(studied.whole)), *used]


@dialog("Which rows to use")
def edit_filter(space: Workspace) -> None:
    draft, table, clicked = space.draft, space.loaded.require(), _as_clicked(space)
    st.caption(plain("Now: " + " → ".join(f"{n:,} {step}" for step, n in _row_counts(space))))
    if st.toggle("Write a formula", clicked is None, disabled=clicked is None):
        example = "age >= 18 and city == 'Perth'"
        where = st.text_input(_KEEP, draft.where, help=help_text(), placeholder=example, live=True)
        where = (where or "").strip() or None
    else:
        where = written.where(_choose_conditions(space, clicked or []))
    try:
        where = Formulas(draft.computed, where).spelled_as(space.loaded.columns).where
        n_kept = len(studied(table.frame, replace(draft, where=where)).rows)
    except InputError as error:
        n_kept = 0
        st.error(plain(str(error)))
    about = (
        "A missing number is estimated from the row's other predictors. A row without a "
        "response is always left out. A missing category is a level."
    )
    missing = choose("Rows with missing numbers", _MISSING, draft.missing, about)
    label = f"Use these {n_kept:,} rows" if where and n_kept else "Use all rows"
    if st.button(label, type="primary", disabled=not n_kept):
        change = f"Use the rows where {quoted(where)}" if where else "Use all rows"
        change = change if where != draft.where else "Treat missing numbers otherwise"
        revise(space, replace(draft.filtered(table, where), missing=missing), change)
        close(space)


def _as_clicked(space: Workspace) -> list[Condition] | None:
    """The filter as conditions that the lists can show, or None if only its formula can."""
    table, conditions = space.studied(), written.conditions_in(space.draft.where)
    if conditions is None or any(x.column not in table.columns for x in conditions):
        return None
    shown = []
    for condition in conditions:
        column, operator = table.unfiltered(condition.column), condition.operator
        if column.kind == "category":
            operator = {"==": "in", "!=": "not in"}.get(operator, operator)
        if operator not in _operators(column) or not all(
            _fits(column, x) for x in condition.values
        ):
            return None
        shown.append(Condition(column.name, operator, condition.values))
    return shown


def _operators(column: Column) -> dict[str, str]:
    return _OF_LEVELS if column.kind == "category" else _OF_NUMBERS


def _fits(column: Column, value: object) -> bool:
    """Whether the column's own kind of input can show the value."""
    if column.kind != "date":
        return value in column.levels if column.kind == "category" else isinstance(value, float)
    with suppress(ValueError):
        return bool(date.fromisoformat(str(value)))
    return False


def _choose_conditions(space: Workspace, earlier: list[Condition]) -> list[Condition]:
    """Show a line for each condition, and a blank one. Returns those that are complete."""
    st.markdown(_KEEP)
    conditions, place = [], 0
    while True:
        shown, key = earlier[place] if place < len(earlier) else None, f"condition-{place}"
        st.session_state.setdefault(key, shown.column if shown else None)
        with st.container(horizontal=True, gap="xsmall"):
            name = st.selectbox(
                f"Column of condition {place + 1}",
                space.columns,
                None,
                key=key,
                placeholder="and…" if place else "which column?",
                label_visibility="collapsed",
                width=220,
            )
            if name is not None:
                own = shown if shown and shown.column == name else None
                conditions.append(_choose_test(space.studied().unfiltered(name), place, own))
        place += 1
        if name is None and place > len(earlier) and f"condition-{place}" not in st.session_state:
            return list(filter(None, conditions))


def _choose_test(column: Column, place: int, shown: Condition | None) -> Condition | None:
    """Ask what a condition requires of its column. Returns it once it is complete."""
    operators, key = _operators(column), f"condition-{place}-{column.name}"
    operator = st.selectbox(
        f"Test of condition {place + 1}",
        operators,
        list(operators).index(shown.operator) if shown else 0,
        format_func=operators.__getitem__,
        key=f"{key}-test",
        label_visibility="collapsed",
        width=140,
    )
    if operator in _BLANKS:
        return Condition(column.name, operator)
    label = f"Value of condition {place + 1}"
    values = _values(column, label, shown.values if shown else (), f"{key}-value")
    return Condition(column.name, operator, values) if values else None


def _values(column: Column, label: str, shown: tuple[Any, ...], key: str) -> tuple[Any, ...]:
    """Ask for the levels, the date or the number with which a column is compared."""
    common: dict[str, Any] = {"key": key, "label_visibility": "collapsed"}
    if column.kind == "category":
        counts = level_counts(column)
        levels = st.multiselect(
            label, counts, shown, lambda x: f"{x} ({counts[x]:,})", select_all=False, **common
        )
        return tuple(levels)
    value: date | float | None
    if column.kind == "date":
        day = date.fromisoformat(str(shown[0])) if shown else None
        days = [moment_of(end(column.present)).date() for end in (min, max) if len(column.present)]
        days += [day] if day else []
        value = st.date_input(
            label, day, min(days, default=None), max(days, default=None), **common
        )
    else:
        number = shown[0] if shown else None
        value = st.number_input(label, value=number, step=1.0, format="%.10g", **common)
    return () if value is None else (value,)
