"""P-values that allow for the selection."""

import streamlit as st

from solar_engine.analysis.questions.inference import QUESTION, Tests
from solar_engine.analysis.registry import METHODS
from solar_engine.analysis.registry.testing import LEVELS
from solar_engine.inference.screen_and_clean import CLEANINGS
from solar_engine.reporting.figures.forest import forest_figure
from solar_engine.reporting.questions import inference as words
from solar_engine.ui.method_settings import choose_seed
from solar_engine.ui.questions import answer_or_stop, design_or_stop
from solar_engine.ui.widgets import (
    choose,
    plain,
    show_answer,
    show_chart,
    show_notes,
    show_open_tab,
    show_table,
)
from solar_engine.ui.workspace import workspace

space = workspace()
design = design_or_stop(space, "Can I report this?")
tests = space.requests[QUESTION.name]
with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
    choose_seed(space.settings)
    is_pressed = st.button("Test the variables", type="primary", icon=":material/play_arrow:")
with st.expander("Settings"), st.container(horizontal=True):
    screens = {
        name: METHODS[name].label
        for name in METHODS
        if name not in ("multi-split", "screen-and-clean")
    }
    kinds = {"auto": "Automatic"} | {
        kind: text[0].upper() + text[1:] for kind, text in words.ERRORS.items()
    }
    space.requests[QUESTION.name] = Tests(
        level=choose("Level", LEVELS, tests.level, "The risk of error that you accept."),
        screen=choose(
            "Select on each half by",
            screens,
            tests.screen,
            "Selects on one half, for the other to test. It runs 53 times.",
        ),
        errors=choose(
            "Standard errors",
            kinds,
            tests.errors,
            "Robust errors allow for unequal noise; clustered ones, for the groups set on the Data "
            "page.",
        ),
        cleaning=choose(
            "Screen and clean by",
            CLEANINGS,
            tests.cleaning,
            "Adaptive ridge finds the most; the others are for comparison.",
        ),
    )

invitation = (
    "Ordinary p-values are too small once the same rows have chosen the variables. These tests "
    "choose on half of the rows and test on the other half. Press **Test the variables**."
)
found = answer_or_stop(space, QUESTION, is_pressed, invitation)
show_answer(words.summarize_inference(found, design))
for note in found.notes:
    st.info(plain(note))


def show_p_values() -> None:
    show_table(words.p_value_table(found), "p-values")
    st.caption(
        "The first three are valid; 1.000 means no evidence, often because a half did not select "
        "the variable. The last two are too small, and exist only for what is selected on all rows."
    )
    st.table(words.GUIDE.cells, hide_index=True)


def show_coefficients() -> None:
    sides = {"Held-out half (valid)": found.held_out, "All rows (too narrow)": found.all_rows}
    side = st.segmented_control(
        "Estimated on", list(sides), default=next(iter(sides)), required=True
    )
    if sides[side].empty:
        st.info("Nothing was selected here, so there is nothing to estimate.")
        return
    st.caption(
        f"Least squares with {words.ERRORS[found.errors]} standard errors. On the held-out half, "
        "the variables were selected on the other half, so each interval is valid by itself, but "
        "depends on the seed. That is one split of the 50 behind the p-values, so it may list "
        "other variables. On all rows, the intervals ignore the selection."
    )
    show_chart(forest_figure(sides[side], found.tests.level), "forest")
    show_table(words.interval_table(side, sides[side], found.tests.level), "coefficients")


show_notes(design.notes)
show_open_tab({"P-values": show_p_values, "Coefficients": show_coefficients}, "inference-view")
