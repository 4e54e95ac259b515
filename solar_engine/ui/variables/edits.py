"""Changing the role, kind, reference level, order or shape of some variables, with Undo."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from solar_engine.columns import Column, columns_of
from solar_engine.messages import Remedy
from solar_engine.tables.study.choices import TRANSFORMS
from solar_engine.tables.study.formulas import written
from solar_engine.tables.study.roles import reason_to_leave_out
from solar_engine.tables.study.scales import likely_order
from solar_engine.ui.state.remedies import apply, revise
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.variables.variables import (
    CONTROL,
    GROUPS,
    LEFT_OUT,
    ORDERED,
    OUTCOME,
    SHAPES,
    WEIGHTS,
    Variables,
)
from solar_engine.wording import briefly

_OPPOSITES = {"curves": ["straight"], "straight": ["curves"]}


def set_role(space: Workspace, variables: Variables, names: Sequence[str], role: str) -> None:
    """Give columns a role in place of their others. The outcome keeps its own."""
    if not (names := [x for x in names if x != space.draft.target]):
        return
    label, first = f"Set the role of {briefly(names)} to {role}", names[0]
    draft = variables.draft.without_roles(names)
    if role == OUTCOME:
        draft = draft.with_response(space.loaded.require(), first)
    elif role == GROUPS:
        draft = draft.grouped_by([*draft.grouping, first])
    elif role == WEIGHTS:
        draft = replace(draft, weights=first)
    elif role == CONTROL:
        draft = replace(draft, keep=[*draft.keep, *names])
    elif role == LEFT_OUT:
        draft = replace(draft.without_shapes(names), exclude=[*draft.exclude, *names])
    else:  # the user may have to overrule a rule that leaves a column out
        overruled = [
            name
            for name in names
            if reason_to_leave_out(variables.columns[name])
            or (variables.role(name) == LEFT_OUT and name not in variables.draft.exclude)
        ]
        draft = replace(draft, include=[*draft.include, *overruled])
    revise(space, draft, label)


def set_kind(space: Workspace, variables: Variables, names: Sequence[str], kind: str) -> list[str]:
    """Give columns another kind. Returns those that are to be ordered, but have no known order."""
    names = [name for name in names if variables.kind(name) != kind]
    frame = space.studied().studied.frame[names]
    if kind == ORDERED:
        orders = {x: known_order(column) for x, column in columns_of(frame, names).items()}
        set_orders(space, variables, {name: order for name, order in orders.items() if order})
        return [name for name in names if not orders[name]]
    draft, types = variables.draft.without_kinds(names), {}
    others = [name for name, column in columns_of(frame).items() if column.kind != kind]
    if kind == "category":
        draft = replace(draft, categories=[*draft.categories, *others])
    else:  # only the file's own cells can be read again
        types = {name: kind for name in others if name not in draft.computed}
    if draft.target in names and not types:
        draft = draft.with_suggested_outcome(space.loaded.require())
    if names:
        revise(space, draft, f"Set the kind of {briefly(names)} to {kind}", types)
    return []


def known_order(column: Column) -> list[str]:
    """A category's levels from the lowest, if its numbers or words tell; and else none."""
    try:
        return sorted(column.levels, key=float)
    except ValueError:
        return likely_order(column) or []


def set_orders(space: Workspace, variables: Variables, orders: Mapping[str, list[str]]) -> None:
    if not orders:
        return
    draft = variables.draft.without_kinds([x for x in orders if x not in space.draft.ordered])
    draft = replace(draft, ordered={**draft.ordered, **orders})
    if draft.target in orders:
        draft = draft.with_suggested_outcome(space.loaded.require())
    revise(space, draft, f"Put the levels of {briefly(orders)} in order")


def set_reference(space: Workspace, name: str, level: str) -> None:
    label = f"Compare the levels of {briefly([name])} with {briefly([level])}"
    apply(space, Remedy(label, {"reference": {name: level}}))


def set_shape(
    space: Workspace, variables: Variables, names: Sequence[str], shape: str, is_on: bool
) -> None:
    """Give a shape to those of the columns that can take it, or take it away."""
    draft, fits = variables.draft, variables.can_take if is_on else variables.has_shape
    if not (names := [name for name in names if fits(name, shape)]):
        return
    if shape == "group_levels":
        draft = replace(draft, group_levels=is_on)
    elif shape == "column_groups":
        groups = [[x for x in group if x not in names] for group in draft.column_groups]
        draft = replace(draft, column_groups=list(filter(None, [*groups, names * is_on])))
    else:
        change = {shape: names}
        draft = draft.without_shapes(names, _OPPOSITES.get(shape, ()) if is_on else ())
        draft = draft.remedied(Remedy("", add=change) if is_on else Remedy("", remove=change))
    words = "Give the shape “{}” to {}" if is_on else "Take the shape “{}” from {}"
    revise(space, draft, words.format(SHAPES[shape][0], briefly(names)))


def clear_shapes(space: Workspace, variables: Variables, names: Sequence[str]) -> None:
    draft = variables.draft.without_shapes(names, [x for x in TRANSFORMS if x != "shrink"])
    revise(space, draft, f"Take every shape from {briefly(names)}")


def rename_levels(space: Workspace, name: str, levels: Sequence[str], new: str) -> None:
    """Give some levels one name, which merges them. A blank name makes them missing."""
    draft = space.draft

    def renamed(level: str | None) -> str | None:
        return (new or None) if level in levels else level

    earlier = written.recoding_in(draft.computed[name], name) if name in draft.computed else {}
    if earlier is None:  # the levels come from another formula, which goes inside
        inner, outer = draft.computed[name], written.recoding(name, dict.fromkeys(levels, new))
        formula: str | None = (
            outer.replace(f"({written.name(name)},", f"({inner},", 1) if outer else inner
        )
    else:
        in_file = columns_of(space.loaded.require().frame[[name]], [name])[name].levels
        formula = written.recoding(name, {x: renamed(earlier.get(x, x)) or "" for x in in_file})
    order = list(dict.fromkeys(filter(None, map(renamed, draft.ordered.get(name, ())))))
    settings = {
        "computed": {name: formula},
        "ordered": {name: order or None},
        "reference": {name: renamed(draft.reference.get(name))},
        "positive": renamed(draft.positive)
        if name == (draft.event or draft.target)
        else draft.positive,
    }
    done = f"Call {briefly(levels)} {briefly([new])}" if new else f"Make {briefly(levels)} missing"
    apply(space, Remedy(f"{done} in {briefly([name])}", settings))
