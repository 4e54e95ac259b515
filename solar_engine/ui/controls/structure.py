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
    columns = [name for name in columns if name != space.settings["target"]]
    controls_slot, weights_slot = st.columns(2)
    with controls_slot:
        about = "They are in every model, and the other variables must add to them."
        choose_columns(space, "keep", "Controls", columns, about=about)
    with weights_slot:
        about = "In each fit, a weight of 2 counts as two such rows."
        _choose_column(space, "weights", "Weights", columns, "None", about)
    _choose_validation(space, columns)
    _choose_groups(space, columns)


def _choose_validation(space: Workspace, columns: list[str]) -> None:
    settings = space.settings
    kind_slot, column_slot = st.columns(2)
    with kind_slot:
        is_latest, is_grouped = choose(
            "Test the models on",
            _VALIDATIONS,
            (settings["validation"] == "latest", settings["split_by"] is not None),
            "Random rows flatter a model if rows come in groups, such as suburbs, or over time.",
            key=f"validation-{space.version}",
        )
    settings["validation"] = "latest" if is_latest else "random"
    with column_slot:
        if is_grouped:
            _choose_column(space, "split_by", "Grouped by", columns, "Choose a column")
            if settings["split_by"] is None:
                st.caption("Until you choose one, the rows are not grouped.")
        else:
            settings["split_by"] = None
        if is_latest:
            _choose_column(space, "order_by", "Ordered by", columns, "The order of the file")
        else:
            settings["order_by"] = None


def _choose_groups(space: Workspace, columns: list[str]) -> None:
    settings = space.settings
    levels_slot, sets_slot = st.columns(2)
    settings["group_levels"] = levels_slot.checkbox(
        "Select each category as a whole",
        settings["group_levels"],
        key=f"group-levels-{space.version}",
        help="All its levels enter and leave together. Only the solar methods can do this.",
    )
    # There is always one empty box after the last set.
    earlier = settings["column_groups"]
    groups: list[list[str]] = []
    while not groups or groups[-1] or any(earlier[len(groups) :]):
        default = earlier[len(groups)] if len(groups) < len(earlier) else []
        chosen = sets_slot.multiselect(
            "Select these together" if not groups else "And these together",
            columns,
            [name for name in default if name in columns],
            key=f"group-{len(groups)}-{space.version}",
            placeholder="None",
        )
        groups.append(chosen)
    settings["column_groups"] = groups[:-1]


def _choose_column(
    space: Workspace, setting: str, label: str, columns: list[str], blank: str, about: str = ""
) -> None:
    current = space.settings[setting]
    options = [None, *columns]
    space.settings[setting] = st.selectbox(
        label,
        options,
        options.index(current) if current in columns else 0,
        format_func=lambda name: f"({blank.lower()})" if name is None else name,
        key=f"{setting}-{space.version}",
        placeholder=blank,
        help=about or None,
    )
