"""The Data page's controls for what the user knows about the rows and columns."""

import streamlit as st

from solar_engine.ui.controls.data import choose_columns
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.widgets import choose

# Whether validation is on the latest rows, and whether it keeps groups whole.
_VALIDATIONS = {
    (False, False): "Random rows",
    (False, True): "Whole groups of rows",
    (True, False): "The latest rows",
    (True, True): "The latest whole groups",
}


def tune_structure(space: Workspace, columns: list[str]) -> None:
    columns = [name for name in columns if name != space.draft.target]
    controls_slot, weights_slot = st.columns(2)
    with controls_slot:
        about = "They are in every model, and the other variables must add to them."
        space.edit(keep=choose_columns(space, "Controls", columns, space.draft.keep, about=about))
    with weights_slot:
        about = "In each fit, a weight of 2 counts as two such rows."
        weights = _choose_column(space, "Weights", columns, space.draft.weights, "None", about)
        space.edit(weights=weights)
    _choose_validation(space, columns)
    _choose_groups(space, columns)


def _choose_validation(space: Workspace, columns: list[str]) -> None:
    draft = space.draft
    kind_slot, column_slot = st.columns(2)
    with kind_slot:
        is_latest, is_grouped = choose(
            "Test the models on",
            _VALIDATIONS,
            (draft.validation == "latest", draft.split_by is not None),
            "Random rows flatter a model if rows come in groups, such as suburbs, or over time.",
            key=space.key("validation"),
        )
    split_by = order_by = None
    with column_slot:
        if is_grouped:
            blank = "Choose a column"
            split_by = _choose_column(space, "Grouped by", columns, draft.split_by, blank)
            if split_by is None:
                st.caption("Until you choose one, the rows are not grouped.")
        if is_latest:
            blank = "The order of the file"
            order_by = _choose_column(space, "Ordered by", columns, draft.order_by, blank)
    space.edit(validation="latest" if is_latest else "random", split_by=split_by, order_by=order_by)


def _choose_groups(space: Workspace, columns: list[str]) -> None:
    draft = space.draft
    levels_slot, sets_slot = st.columns(2)
    group_levels = levels_slot.checkbox(
        "Select each category as a whole",
        draft.group_levels,
        key=space.key("group-levels"),
        help="All its levels enter and leave together. Only the solar methods can do this.",
    )
    # There is always one empty box after the last set.
    earlier = draft.column_groups
    groups: list[list[str]] = []
    while not groups or groups[-1] or any(earlier[len(groups) :]):
        default = earlier[len(groups)] if len(groups) < len(earlier) else []
        chosen = sets_slot.multiselect(
            "Select these together" if not groups else "And these together",
            columns,
            [name for name in default if name in columns],
            key=space.key(f"group-{len(groups)}"),
            placeholder="None",
        )
        groups.append(chosen)
    space.edit(group_levels=group_levels, column_groups=groups[:-1])


def _choose_column(
    space: Workspace,
    label: str,
    columns: list[str],
    current: str | None,
    blank: str,
    about: str = "",
) -> str | None:
    options = [None, *columns]
    return st.selectbox(
        label,
        options,
        options.index(current) if current in columns else 0,
        format_func=lambda name: f"({blank.lower()})" if name is None else name,
        key=space.key(label),
        placeholder=blank,
        help=about or None,
    )
