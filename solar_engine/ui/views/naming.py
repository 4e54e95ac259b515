"""The names under which a reader sees the variables."""

from dataclasses import replace

import streamlit as st

from solar_engine.errors import InputError
from solar_engine.tables.renaming import checked_names
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.widgets import plain

_MOST_OFFERED = 80


def choose_names(space: Workspace, first: list[str]) -> None:
    """Show a button that opens the renaming dialog, which lists the columns `first` on top."""
    if st.button("Rename variables", icon=":material/edit:"):
        design = space.prepared().design
        columns = dict.fromkeys([design.plan.choices.target, *first, *design.columns])
        _ask(space, list(columns)[:_MOST_OFFERED])


@st.dialog("Names for tables and reports", width="medium")
def _ask(space: Workspace, columns: list[str]) -> None:
    shown = space.shown_names
    with st.form("names", border=False):
        with st.container(
            horizontal=True, height=460 if len(columns) > 10 else "content", border=False
        ):
            typed = {x: st.text_input(plain(x), shown.get(x, x), width=300) or x for x in columns}
        if not st.form_submit_button("Use these names", type="primary"):
            return
    try:
        checked_names(shown | typed, dict.fromkeys(space.columns))
    except InputError as error:
        st.error(plain(str(error)))
    else:
        changed = {old: new for old, new in typed.items() if new != shown.get(old, old)}
        space.naming = replace(space.naming, names={**space.naming.names, **changed})
        st.rerun()
