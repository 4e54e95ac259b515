"""The dialog in which a category's levels are put in order, merged and renamed."""

import streamlit as st

from solar_engine.columns import columns_of
from solar_engine.families.event_levels import level_counts
from solar_engine.messages import Remedy
from solar_engine.tables.study.formulas import written
from solar_engine.ui.dialogs import close, dialog
from solar_engine.ui.state.remedies import apply
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.variables import edits
from solar_engine.ui.variables.variables import Variables
from solar_engine.ui.widgets import plain
from solar_engine.wording import briefly, counted, named


@dialog("Order and names of levels")
def edit_levels(space: Workspace, *names: str) -> None:
    """Ask for the first column's order and names. Others with the same levels share its order."""
    columns = columns_of(space.studied().studied.frame[list(names)], names)
    name, draft = names[0], space.draft
    counts, own = level_counts(columns[name]), set(columns[name].levels)
    alike = [x for x in names if own.issuperset(columns[x].levels)]
    order = list(draft.ordered.get(name, ()))
    order = st.multiselect(
        plain(f"In which order are the levels of {named(alike, 4)}?"),
        list(dict.fromkeys([*counts, *order])),
        order or edits.known_order(columns[name]),
        key=space.key(f"order-{name}"),
        placeholder="Pick the lowest first",
        select_all=False,
        help="They are scored 1, 2, 3 and so on. A level that is not picked counts as missing.",
    )
    with st.container(horizontal=True):
        for label, steps in (("Use this order", order), ("Use it reversed", order[::-1])):
            if st.button(label, disabled=len(order) < 2):
                variables = Variables.of(draft, space.studied().columns, None)
                edits.set_orders(space, variables, dict.fromkeys(alike, steps))
                if rest := [x for x in names if x not in alike]:
                    space.open_dialog(edit_levels, *rest)
                    st.rerun()
                close(space)
    st.divider()
    _rename(space, name, counts)


def _rename(space: Workspace, name: str, counts: dict[str, int]) -> None:
    levels = st.multiselect(
        "Merge or rename these levels",
        counts,
        format_func=lambda level: f"{level} ({counted(counts[level], 'row')})",
        key=space.key(f"merged-{name}"),
        select_all=False,
    )
    about = "Leave it blank to make them missing."
    new = st.text_input("Call them", key=space.key(f"called-{name}"), help=about, live=True)
    with st.container(horizontal=True):
        if st.button(
            "Make them missing" if levels and not new.strip() else "Rename", disabled=not levels
        ):
            edits.rename_levels(space, name, levels, " ".join(new.split()))
            close(space)
        is_renamed = written.recoding_in(space.draft.computed.get(name, ""), name)
        if is_renamed and st.button("Go back to the file's levels", type="tertiary"):
            forgotten = {x: {name: None} for x in ("computed", "reference", "ordered")}
            apply(space, Remedy(f"Use the file's levels of {briefly([name])}", forgotten))
            close(space)
