"""Run the methods, and show their results side by side."""

import streamlit as st

from solar_engine.errors import InputError
from solar_engine.ui.messages import show_messages, show_notes
from solar_engine.ui.method_settings import (
    choose_methods,
    choose_more_methods,
    choose_seed,
    tune_methods,
)
from solar_engine.ui.navigation import ALTERNATIVES_PAGE, EXPORT_PAGE, INFERENCE_PAGE
from solar_engine.ui.task import awaited
from solar_engine.ui.views.overview import show_overview
from solar_engine.ui.views.tabs import show_tabs
from solar_engine.ui.widgets import plain
from solar_engine.ui.workspace import workspace

space = workspace()
st.subheader(plain(space.source.title), anchor=False)
with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
    choose_methods(space.settings)
    choose_seed(space.settings)
    run_slot = st.container(width="content")
with st.expander("More methods"):
    choose_more_methods(space.settings)
with st.expander("Settings"):
    tune_methods(space.settings)

try:
    space.ready()
except InputError as error:
    st.info(plain(str(error)))
    st.stop()

if run_slot.button("Run", type="primary", icon=":material/play_arrow:"):
    space.run()

job = space.job
if job is None:
    st.info("Press **Run** to see which variables each method selects.")
elif not space.is_current(job):
    st.info("The data or the settings have changed since the last run. Press **Run** to update.")
elif results := awaited(job.main):
    show_messages(results.warnings, compact=True)
    show_overview(job, results)
    show_notes(results.notes)
    show_tabs(job, results)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**Next:**", width="content")
        st.page_link(INFERENCE_PAGE, label="P-values that you can report")
        st.page_link(ALTERNATIVES_PAGE, label="Other models that fit as well")
        st.page_link(EXPORT_PAGE, label="The report, and saving (a reload starts afresh)")
