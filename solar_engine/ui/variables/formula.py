"""The dialog in which a column is made from a formula."""

from dataclasses import replace

import streamlit as st

from solar_engine.errors import InputError
from solar_engine.messages import Remedy
from solar_engine.reporting.predictions import as_given
from solar_engine.tables.study.formulas import written
from solar_engine.tables.study.formulas.formulas import Formulas, without_formula
from solar_engine.tables.study.formulas.functions import help_text
from solar_engine.tables.study.studied import studied
from solar_engine.ui.dialogs import close, dialog
from solar_engine.ui.state.remedies import apply, revise
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.widgets import plain
from solar_engine.wording import briefly, counted, folded, quoted

_PREVIEW_ROWS = 4


@dialog("A column from a formula")
def edit_formula(space: Workspace, earlier: str = "") -> None:
    """Ask for a new column's name and formula, or for an `earlier` one's formula."""
    draft, columns, state = space.draft, space.studied().columns, st.session_state
    formula_key, column_key = space.key(f"formula-{earlier}"), space.key("formula-column")
    state.setdefault(formula_key, draft.computed.get(earlier, ""))

    def insert() -> None:
        state[formula_key] = f"{state[formula_key]} {written.name(state[column_key])} ".lstrip()
        state[column_key] = None

    name = st.text_input("Name", earlier, disabled=bool(earlier), live=True).strip()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        formula = st.text_input("Formula", key=formula_key, placeholder="price / area", live=True)
        st.selectbox("Insert a column", columns, None, key=column_key, on_change=insert, width=200)
    name, is_ready = name or " ".join(formula.split()), False
    if not earlier and folded(name) in map(folded, columns):
        st.error(plain(f"The table has a column {quoted(name)}. Choose another name."))
    elif formula.strip():
        is_ready = _preview(space, name, formula)
    if is_ready:  # the settings name each column exactly as the table does
        formulas = Formulas({**draft.computed, name: formula.strip()})
        formula = formulas.spelled_as(space.loaded.columns).computed[name]
    change = Remedy(f"Compute {briefly([name])}", {"computed": {name: formula}})
    with st.container(horizontal=True):
        if st.button("Save" if earlier else "Add it", type="primary", disabled=not is_ready):
            apply(space, change)
            close(space)
        if name != draft.target and st.button("Make it the outcome", disabled=not is_ready):
            explained = draft.remedied(change).with_response(space.loaded.require(), name)
            revise(space, explained, f"{change.label}, and explain it")
            close(space)
        if earlier and st.button("Remove it", type="tertiary"):
            apply(space, without_formula(earlier))
            close(space)
    st.caption(help_text())


def _preview(space: Workspace, name: str, formula: str) -> bool:
    """Show a formula's first results, or else its fault. Returns whether it works."""
    trial = replace(space.draft, computed={**space.draft.computed, name: formula}, where=None)
    try:
        frame = studied(space.loaded.require().frame, trial).frame
    except InputError as error:
        st.error(plain(str(error)))
        return False
    used = [x for x in written.columns_in(formula) if x in frame and x != name]
    st.dataframe(as_given(frame[[*used, name]][:_PREVIEW_ROWS]), hide_index=True, placeholder="")
    if n_missing := int(frame[name].isna().sum()):
        st.caption(f"It is missing in {n_missing:,} of {counted(len(frame), 'row')}.")
    return True
