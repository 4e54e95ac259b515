"""A tour of the papers' examples, simulated live, with the truth known."""

import inspect
from urllib.parse import urlencode

import pandas as pd
import streamlit as st

from solar_engine.analysis.playground import LESSONS
from solar_engine.reporting.formats import csv_bytes
from solar_engine.reporting.lessons.studies import detail_table, means_table, with_plain_names
from solar_engine.simulation.samples import truth_of
from solar_engine.ui.downloads import offer_download
from solar_engine.ui.learn.lessons import live_run, show_live
from solar_engine.ui.learn.tour import arrive, choose_settings, keep_in_address, show_heading
from solar_engine.ui.navigation import DATA_PAGE
from solar_engine.ui.state.loaded import Source
from solar_engine.ui.state.opening import open_source
from solar_engine.ui.state.session import workspace
from solar_engine.ui.tables import show_table
from solar_engine.ui.widgets import plain

place = arrive()
name, study = place.lesson, LESSONS[place.lesson]
notice = st.empty()
show_heading(place)
step = choose_settings(study)
if () in step.settings.values():
    st.info("Choose at least one method.")
    st.stop()
keep_in_address(step)

if step != place.linked:
    place.fault = ""
if place.fault:
    notice.warning(plain(place.fault))
if place.is_held and name == place.linked.study.name and step.is_long:
    st.info("This link asks for a long simulation. Run it, or choose smaller settings.")
    st.button("Run it", on_click=setattr, args=(place, "is_held", False))
    st.stop()

live = live_run(step)
show_live(live, step.settings)
if live.task.error:
    st.stop()


def data_file() -> Source:
    data = study.data(step.settings, step.seed)
    table = data if isinstance(data, pd.DataFrame) else data.table
    return Source(
        f"{study.title} (simulated)",
        f"{name}-simulated.csv",
        csv_bytes(table),
        truth=truth_of(data),
        is_simulated=True,
    )


with st.expander("The link, the numbers, the data and the code"):
    st.caption("This link opens the step with these settings:")
    st.code(f"{st.context.url or ''}?{urlencode(step.link, safe=',')}", language=None)
    if live.means is not None and not live.task.is_working:
        show_table(with_plain_names(means_table(live.means)), f"{name}-simulated")
        if live.detail is not None:
            st.caption("In detail, on the first data set:")
            show_table(with_plain_names(detail_table(live.detail)), f"{name}-simulated-detail")
    with st.container(horizontal=True, vertical_alignment="center"):
        offer_download("Download this data", lambda: data_file().content, f"{name}-simulated.csv")
        if st.button("Send it to the Data page"):
            open_source(workspace(), data_file())
            st.switch_page(DATA_PAGE)
        show_code = st.toggle("Show the code")
    if show_code:
        st.code(inspect.getsource(inspect.getmodule(study.trial) or study.trial))
