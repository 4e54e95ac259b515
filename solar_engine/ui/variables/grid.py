"""The grid that has a row for each variable, in which its settings are read and changed."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import streamlit as st

from solar_engine.families.event_levels import level_counts
from solar_engine.tables.design import Design
from solar_engine.tables.study.formulas import written
from solar_engine.tables.study.plan import BY_CHOICE
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.variables import edits
from solar_engine.ui.variables.formula import edit_formula
from solar_engine.ui.variables.levels import edit_levels
from solar_engine.ui.variables.variables import (
    CONTROL,
    KINDS,
    LEFT_OUT,
    OUTCOME,
    PREDICTOR,
    ROLES,
    SHAPES,
    Variables,
)
from solar_engine.ui.widgets import with_value
from solar_engine.wording import counted

Json = dict[str, Any]

_PAGE = 40  # rows sent at first, and again whenever the user scrolls to the end
_MOST_LEVELS = 200  # in a menu
_PLAIN = "as given"
_FILES: Json = {
    kind: Path(__file__).with_suffix(f".{kind}").read_text(encoding="utf-8")
    for kind in ("html", "css", "js")
}


def show_grid(space: Workspace, design: Design | None) -> None:
    key = f"variables-{space.serial}"  # it outlasts each change, so the search and ticks stay
    view = st.session_state.get(key, {}).get("view") or {}
    search = str(view.get("search", ""))
    variables = Variables.of(space.draft, space.studied().columns, design)
    found = variables.found(search, space.loaded.require().labels)
    count = counted(len(variables.columns), "variable")
    data = {
        "search": search,
        "nFound": len(found),
        "count": f"{len(found):,} of {count}" if search else count,
        "rows": [_row(space, variables, x) for x in found[: int(view.get("nSeen", 0)) + _PAGE]],
        "bulk": _bulk_menus(),
    }

    def edit(state: Json) -> None:
        if change := state.get("edit"):
            toggled = set(change["names"])
            among = found if change["isAll"] else variables.columns
            names = [name for name in among if (name in toggled) != change["isAll"]]
            act(space, variables, names, change)

    grid = st.components.v2.component("variables", **_FILES)
    grid(data=data, key=key, on_view_change=lambda: None, on_edit_change=with_value(key, edit))


def act(space: Workspace, variables: Variables, names: list[str], change: Json) -> None:
    """Carry out a click in the grid: a choice from a cell's menu, or the opening of a dialog."""
    field, value = change["field"], change.get("value", "")
    if field == "formula":
        space.open_dialog(edit_formula, *names[:1])
    elif not names:
        return
    elif field == "levels":
        space.open_dialog(edit_levels, *names)
    elif field == "role" and value in ROLES:
        edits.set_role(space, variables, names, value)
    elif field == "kind" and value in KINDS:
        if unordered := edits.set_kind(space, variables, names, value):
            space.open_dialog(edit_levels, *unordered)
    elif field == "reference":
        edits.set_reference(space, names[0], value)
    elif field == "shape" and value in SHAPES:
        edits.set_shape(space, variables, names, value, not change.get("wasOn"))
    elif value == _PLAIN:
        edits.clear_shapes(space, variables, names)


def _row(space: Workspace, variables: Variables, name: str) -> Json:
    summary, formula = space.studied().summary(name), variables.draft.computed.get(name)
    has_formula = formula and written.recoding_in(formula, name) is None
    cells = (_role, _kind, _reference, _levels, _shape)
    return {
        "name": name,
        "label": space.loaded.require().labels.get(name),
        "formula": _cell("formula", "Formula", f"= {formula}") if has_formula else None,
        "bars": summary.bars,
        "values": summary.values,
        "missing": f"{summary.n_missing:,}" if summary.n_missing else "",
        "isLeftOut": variables.role(name) == LEFT_OUT,
        "cells": [cell(variables, name) for cell in cells],
    }


def _role(variables: Variables, name: str) -> Json:
    role, why = variables.role(name), variables.why_left_out(name)
    text = f"{role}: {why}" if role == LEFT_OUT and why != BY_CHOICE else role
    options = _options({OUTCOME: ROLES[OUTCOME]} if role == OUTCOME else ROLES, role)
    return _cell("role", "Role", text, role not in (PREDICTOR, LEFT_OUT), options)


def _kind(variables: Variables, name: str) -> Json:
    kind = variables.kind(name)
    return _cell("kind", "Kind", kind, False, _options(KINDS, kind))


def _reference(variables: Variables, name: str) -> Json | None:
    if (reference := variables.reference(name)) is None:
        return None
    counts = level_counts(variables.columns[name])
    commonest = set(sorted(counts, key=lambda level: -counts[level])[:_MOST_LEVELS])
    levels = {level: counted(n, "row") for level, n in counts.items() if level in commonest}
    is_set = name in variables.draft.reference
    return _cell("reference", "Reference", reference, is_set, _options(levels, reference))


def _levels(variables: Variables, name: str) -> Json | None:
    if variables.columns[name].kind != "category":
        return None
    draft = variables.draft
    order = " < ".join(draft.ordered.get(name, ()))
    renamed = "renamed" if written.recoding_in(draft.computed.get(name, ""), name) else ""
    return _cell("levels", "Levels", order or renamed or "as given", bool(order or renamed))


def _shape(variables: Variables, name: str) -> Json | None:
    own = [shape for shape in SHAPES if variables.has_shape(name, shape)]
    able = [shape for shape in SHAPES if shape in own or variables.can_take(name, shape)]
    able = [shape for shape in able if shape in own or shape != "column_groups"]
    if not able:
        return None
    plain = "each level" if variables.kind(name) == "category" else _PLAIN
    text = ", ".join(SHAPES[shape][0] for shape in own) or plain
    return _cell("shape", "Shape", text, bool(own), _shape_options(able, own))


def _bulk_menus() -> list[Json]:
    """The menus that change all the ticked variables at once."""
    roles = {role: ROLES[role] for role in (PREDICTOR, CONTROL, LEFT_OUT)}
    shapes = [*_options({_PLAIN: ""}), *_shape_options([x for x in SHAPES if x != "include"])]
    return [
        _cell("role", "Role", "", options=_options(roles)),
        _cell("kind", "Kind", "", options=_options(KINDS)),
        _cell("shape", "Shape", "", options=shapes),
    ]


def _cell(
    field: str, title: str, text: str, is_set: bool = False, options: list[Json] | None = None
) -> Json:
    """A cell that opens a menu of its `options`, or else a dialog. One that `is_set` stands out."""
    return {"field": field, "title": title, "text": text, "isSet": is_set, "options": options}


def _options(meanings: Mapping[str, str], chosen: str | None = None) -> list[Json]:
    return [
        {"value": value, "text": value, "about": about, "isOn": value == chosen}
        for value, about in meanings.items()
    ]


def _shape_options(shapes: Sequence[str], chosen: Sequence[str] = ()) -> list[Json]:
    return [
        {"value": x, "text": SHAPES[x][0], "about": SHAPES[x][1], "isOn": x in chosen}
        for x in shapes
    ]
