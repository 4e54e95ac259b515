"""The Inference page's view of the effect of one variable."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from solar_engine.analysis.publishing import with_names
from solar_engine.analysis.questions.effect import QUESTION, estimable_columns
from solar_engine.reporting.questions import effect as words
from solar_engine.tables.design import Design
from solar_engine.tables.remedies import leave_out
from solar_engine.ui.messages import show_messages
from solar_engine.ui.state.remedies import apply
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.tables import show_journal_table, show_table
from solar_engine.ui.views.inference import NEXT, choose_test_options, offer_complete_cases
from solar_engine.ui.waiting.questions import answer
from solar_engine.ui.widgets import next_steps, plain


def show_effect(space: Workspace, design: Design) -> None:
    inquiry, estimable = space.runs.of(QUESTION), list(estimable_columns(design))
    request = inquiry.request
    with st.container(horizontal=True, vertical_alignment="bottom"):
        of = st.selectbox(
            "The effect of",
            estimable,
            estimable.index(request.of) if request.of in estimable else None,
            placeholder="Choose a variable",
            key=space.key("effect-of"),
            width=380,
        )
        is_pressed = st.button(
            "Estimate the effect", type="primary", icon=":material/play_arrow:", disabled=of is None
        )
        level, errors = choose_test_options(space, request.level, request.errors, QUESTION.name)
        offer_complete_cases(space, design, request.complete_cases, QUESTION.name)
    inquiry.request = replace(request, of=of or "", errors=errors, level=level)
    if of is None:  # as after a remedy that left it out
        space.changes.outdated.discard(QUESTION.name)
    invitation = (
        "Name the one variable that your study is about. Solar chooses its controls from the other "
        "columns: those that explain the response, and those that explain the variable."
    )
    if (found := answer(space, QUESTION, is_pressed, invitation)) is None:
        return
    shown, named = with_names(design, {QUESTION.name: found}, space.shown_names)
    st.markdown(f"**{plain(words.headline(named[QUESTION.name], shown))}**")
    show_messages(found.notes)
    with st.container(width=760):
        show_journal_table(words.journal_table(named[QUESTION.name], shown), "effect")
    st.info(words.ASSUMPTIONS)
    _offer_to_leave_out(space, design, found.effect.controls)
    with st.expander("The estimate in detail"):
        show_table(words.effect_table(found, design), "effect-in-detail")
    next_steps(NEXT)


def _offer_to_leave_out(space: Workspace, design: Design, controls: Sequence[str]) -> None:
    terms = (design.terms.of_column(design.names.index(name)) for name in controls)
    columns = list(dict.fromkeys(name for term in terms for name in term.sources))
    key = space.key("consequence")
    if columns:
        st.selectbox(
            "Leave out a control that is a consequence",
            columns,
            None,
            placeholder="Choose a column",
            key=key,
            width=380,
            on_change=lambda: apply(space, leave_out([st.session_state[key]])),
        )
