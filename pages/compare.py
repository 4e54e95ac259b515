"""Run the methods, and show their results side by side."""

import streamlit as st

from solar_engine.errors import InputError
from solar_engine.messages import message_of
from solar_engine.ui.controls.methods import (
    choose_methods,
    choose_more_methods,
    choose_seed,
    tune_methods,
)
from solar_engine.ui.messages import show_messages, show_notes
from solar_engine.ui.navigation import (
    ALTERNATIVES_PAGE,
    EXPLORE_PAGE,
    EXPORT_PAGE,
    INFERENCE_PAGE,
    PREDICT_PAGE,
)
from solar_engine.ui.state.session import workspace
from solar_engine.ui.views.compare.overview import STYLE, show_overview
from solar_engine.ui.views.compare.tabs import show_tabs
from solar_engine.ui.widgets import next_steps, plain

space = workspace()
st.html(STYLE)
with st.container(horizontal=True, vertical_alignment="center", key="controls"):
    st.subheader(plain(space.loaded.source.title), anchor=False)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", width="content"):
        choose_methods(space)
        with st.popover("More", key="more-methods"):
            choose_more_methods(space)
        with st.popover("Settings", key="method-settings"):
            choose_seed(space)
            tune_methods(space)
        run_slot = st.container(width="content")

try:
    space.ready()
    space.prepared()
except InputError as error:
    show_messages([message_of(error)])
    st.stop()

if run_slot.button("Run", type="primary", icon=":material/play_arrow:"):
    space.run()

job = space.current_job()
if space.runs.job is None:
    st.info("Press **Run** to see which variables each method selects.")
elif job is None:
    st.info("The data or the settings have changed since the last run. Press **Run** to update.")
elif results := show_overview(job, space.loaded.source):
    next_steps(
        {
            EXPLORE_PAGE: "What each variable does",
            INFERENCE_PAGE: "P-values that you can report",
            ALTERNATIVES_PAGE: "Other models that fit as well",
            PREDICT_PAGE: "Predictions",
            EXPORT_PAGE: "The report",
        }
    )
    show_tabs(job, results)
    show_notes(results.notes)
