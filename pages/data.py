"""Choose a table, and settle the study: the outcome, the rows, and what each column means."""

import streamlit as st

from solar_engine.errors import InputError
from solar_engine.messages import warnings_among
from solar_engine.tables.diagnostics.outlier_notes import reading_notes
from solar_engine.ui.controls.outcome import choose_outcome
from solar_engine.ui.controls.reading import tune_reading
from solar_engine.ui.controls.rows import choose_rows_and_validation, choose_what_a_row_is
from solar_engine.ui.controls.source import choose_source
from solar_engine.ui.messages import show_refusal
from solar_engine.ui.navigation import COMPARE_PAGE, PREDICT_PAGE
from solar_engine.ui.state.session import workspace
from solar_engine.ui.views.data import show_data
from solar_engine.ui.views.notices import offer_earlier_settings, show_kept
from solar_engine.ui.views.recommended import show_advice
from solar_engine.ui.widgets import next_steps, plain
from solar_engine.wording import counted

space = workspace()
st.header("Which columns explain your outcome?", anchor=False)
show_kept(space)
choose_source(space)
if space.mishap:
    st.error(plain(space.mishap))
loaded = space.loaded
title_slot, run_slot = st.columns([4, 1.2], vertical_alignment="top", gap="small")
title_slot = title_slot.container(gap=None)
title_slot.subheader(plain(loaded.source.title), anchor=False)
with st.container():  # always there, so that the page below keeps its place
    offer_earlier_settings(space)

if loaded.predictor:
    st.info(plain(loaded.refusal))
    next_steps({PREDICT_PAGE: "Go to the Predict page"})
    st.stop()
try:
    table, fault = loaded.require(), space.studied().filter_fault
except InputError as error:
    show_refusal(error)
    tune_reading(space)
    st.stop()

size = f"{counted(len(table.frame), 'row')} and {counted(len(loaded.columns), 'column')}."
title_slot.caption(f"{size} {loaded.source.sample.about if loaded.source.sample else ''}")
with st.container(gap="xsmall", key="study"):
    choose_outcome(space)
    if space.draft.target:
        choose_what_a_row_is(space)
    choose_rows_and_validation(space)

advice, prepared = st.container(), None
try:
    prepared = space.prepared() if space.draft.target or fault else None
except InputError as error:
    with advice:
        show_refusal(fault or error)

with run_slot.container(gap="xxsmall"):
    is_ready = prepared is not None and space.is_event_sure
    label = "See the results" if is_ready and space.has_results else "Compare methods"
    if st.button(label, type="primary", disabled=not is_ready, width="stretch"):
        if space.draft.methods:
            space.run()
        st.switch_page(COMPARE_PAGE)
    if prepared:
        count = counted(len(prepared.design.candidates), "variable")
        st.caption(f"{count} to select from", text_alignment="center")

if space.dialog:
    space.dialog()
show_data(space, prepared)
with advice:  # last, because on the very first start this waits for the engine to compile
    if prepared:
        doubts = warnings_among(reading_notes(table, prepared.design))
        show_advice(space, [*doubts, *prepared.warnings, *prepared.hints])
    else:
        show_advice(space, table.doubts)
