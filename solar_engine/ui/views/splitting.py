"""The tests that split the rows, folded away until someone asks for them."""

from dataclasses import replace

import streamlit as st

from solar_engine.analysis.questions import inference
from solar_engine.analysis.questions.splitting import QUESTION
from solar_engine.analysis.registry import METHODS, testing
from solar_engine.inference.screen_and_clean import CLEANINGS
from solar_engine.reporting.questions import splitting as words
from solar_engine.tables.design import Design
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.tables import copy_button, show_table
from solar_engine.ui.waiting.questions import answer
from solar_engine.ui.widgets import choose, plain

_SCREENS = {name: method.label for name, method in METHODS.items() if method not in testing.METHODS}


def show_splitting(space: Workspace, design: Design) -> None:
    with st.expander("Tests that split the rows: multi-split, screen and clean, two-round split"):
        st.markdown(words.CONDITION)
        st.table(words.GUIDE.cells, hide_index=True)
        copy_button(words.GUIDE, "splitting-guide")
        request = space.runs.of(QUESTION).request
        with st.container(horizontal=True, vertical_alignment="bottom"):
            about = "Selects on one half, for the other to test. It runs 53 times."
            screen = choose("Select on each half by", _SCREENS, request.screen, about)
            about = "Adaptive ridge finds the most; the others are for comparison."
            cleaning = choose("Screen and clean by", CLEANINGS, request.cleaning, about)
            is_pressed = st.button("Run these tests")
        request = replace(request, screen=screen, cleaning=cleaning)
        if is_pressed:  # they take the page's settings as they are now
            tests = space.runs.of(inference.QUESTION).request
            request = replace(request, level=tests.level, errors=tests.errors)
        space.runs.of(QUESTION).request = request
        if (found := answer(space, QUESTION, is_pressed, "")) is None:
            return
        st.markdown(plain(" ".join([*words.summarize_splitting(found, design)[:-1], *found.notes])))
        show_table(words.p_value_table(found), "p-values")
        st.caption("A p-value of 1.000 often means that a half did not select the variable.")
        if len(found.held_out):
            st.caption(words.held_out_caption(found))
            estimates = words.interval_table("Held-out estimates", found.held_out, request.level)
            show_table(estimates, "held-out-estimates")
