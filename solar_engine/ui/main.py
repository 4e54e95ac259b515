"""The frame around every page."""

import streamlit as st

from solar_engine.locations import PACKAGE
from solar_engine.ui.messages import show_last_change
from solar_engine.ui.navigation import (
    ALTERNATIVES_PAGE,
    COMPARE_PAGE,
    DATA_PAGE,
    EXPLORE_PAGE,
    EXPORT_PAGE,
    HELP_PAGE,
    INFERENCE_PAGE,
    LEARN_PAGE,
    PREDICT_PAGE,
)
from solar_engine.ui.server.housekeeping import notice_hosting
from solar_engine.ui.state.remedies import repeat_comparison
from solar_engine.ui.state.session import forget_earlier_table, workspace
from solar_engine.ui.views.notices import say_if_compiling
from solar_engine.ui.waiting.refreshing import begin_watching

st.set_page_config(page_title="Solar", page_icon="☀️", layout="wide")
st.logo(PACKAGE / "ui" / "logo.svg")
st.html(PACKAGE / "ui" / "style.css")
notice_hosting()
forget_earlier_table(workspace())
begin_watching()
say_if_compiling()
page = st.navigation(
    [
        st.Page(DATA_PAGE, title="Data", icon=":material/table:", default=True),
        st.Page(COMPARE_PAGE, title="Compare", icon=":material/compare_arrows:"),
        st.Page(EXPLORE_PAGE, title="Explore", icon=":material/insights:"),
        st.Page(INFERENCE_PAGE, title="Inference", icon=":material/verified:"),
        st.Page(ALTERNATIVES_PAGE, title="Alternatives", icon=":material/alt_route:"),
        st.Page(PREDICT_PAGE, title="Predict", icon=":material/online_prediction:"),
        st.Page(EXPORT_PAGE, title="Export", icon=":material/download:"),
        st.Page(LEARN_PAGE, title="Learn", icon=":material/school:"),
        st.Page(HELP_PAGE, title="Help", icon=":material/help:"),
    ],
    position="top",
)
# No name here may hold the workspace: Streamlit keeps this module after the visitor has gone.
show_last_change(workspace(), page.title)
if page.title == "Compare":
    repeat_comparison(workspace())
page.run()
