"""The effect of one variable."""

import streamlit as st

from solar_engine.analysis.questions.effect import QUESTION, Cause, possible_causes
from solar_engine.reporting.questions import effect as words
from solar_engine.tables.design import Design
from solar_engine.ui.questions import answer
from solar_engine.ui.views.inference import choose_strictness
from solar_engine.ui.widgets import plain, show_table, show_warnings
from solar_engine.ui.workspace import Workspace


def show_effect(space: Workspace, design: Design) -> None:
    cause, causes = space.requests[QUESTION.name], list(possible_causes(design))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        of = st.selectbox(
            "The effect of",
            causes,
            causes.index(cause.of) if cause.of in causes else None,
            placeholder="Choose a variable",
            key=f"cause-{space.version}",
            width=380,
        )
        is_pressed = st.button(
            "Estimate the effect", type="primary", icon=":material/play_arrow:", disabled=of is None
        )
        strictness = choose_strictness(space, cause, QUESTION.name)
    space.requests[QUESTION.name] = Cause(of=of or "", **strictness)
    invitation = (
        "Name the one variable that your study is about. Solar chooses its controls from the other "
        "columns: those that explain the response, and those that explain the variable."
    )
    if (found := answer(space, QUESTION, is_pressed, invitation)) is None:
        return
    st.markdown(f"**{plain(words.headline(found, design))}**")
    show_warnings(found.notes)
    show_table(words.effect_table(found), "effect")
    st.markdown(plain(words.controls_used(found, design)))
    st.info(f"{words.ASSUMPTIONS} Leave consequences out on the Data page.")
