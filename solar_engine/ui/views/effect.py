"""The Inference page's view of the effect of one variable."""

from dataclasses import replace

import streamlit as st

from solar_engine.analysis.publishing import with_names
from solar_engine.analysis.questions.effect import (
    QUESTION,
    estimable_columns,
    possible_controls,
    splitting_columns,
)
from solar_engine.reporting.questions import effect as words
from solar_engine.tables.design import Design
from solar_engine.ui.messages import show_first_messages
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.tables import show_journal_table, show_table
from solar_engine.ui.views.inference import NEXT, choose_test_options, offer_complete_cases
from solar_engine.ui.waiting.questions import answer
from solar_engine.ui.widgets import next_steps, plain


def show_effect(space: Workspace, design: Design) -> None:
    inquiry, estimable = space.runs.of(QUESTION), estimable_columns(design)
    request = inquiry.request
    with st.container(horizontal=True, vertical_alignment="top"):
        of = st.selectbox(
            "The effect of",
            list(estimable),
            list(estimable).index(request.of) if request.of in estimable else None,
            placeholder="Choose a variable",
            key=space.key("effect-of"),
            width=300,
        )
        own = [estimable[of]] if of else []
        others = [name for name in possible_controls(design) if name not in own]
        after = st.multiselect(
            "Measured before it: every column except",
            others,
            [name for name in request.after if name in others],
            placeholder="Choose any that came later",
            help="A later column may be a consequence of the variable. Holding it fixed would hide "
            "the effect, so it is never a control.",
            key=space.key("effect-after"),
            width=520,
            wrap=True,
        )
        splits = [name for name in splitting_columns(design) if name not in {*own, *after}]
        by = st.selectbox(
            "Split by",
            splits,
            splits.index(request.by) if request.by in splits else None,
            placeholder="Nothing",
            help="An estimate for each level, and one test of whether they differ.",
            key=space.key("effect-by"),
            width=220,
        )
    with st.container(horizontal=True):
        is_pressed = st.button(
            "Estimate the effect", type="primary", icon=":material/play_arrow:", disabled=of is None
        )
        level, errors = choose_test_options(space, request.level, request.errors, QUESTION.name)
        offer_complete_cases(space, design, request.complete_cases, QUESTION.name)
    inquiry.request = replace(
        request, of=of or "", by=by, after=tuple(after), errors=errors, level=level
    )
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
    show_first_messages(found.notes)
    with st.container(width=760):
        show_journal_table(words.journal_table(named[QUESTION.name], shown), "effect")
    st.markdown(words.ASSUMPTIONS)
    with st.expander("The estimate in detail"):
        show_table(words.effect_table(found, design), "effect-in-detail")
    next_steps(NEXT)
