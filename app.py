"""Start the app with `streamlit run app.py`, or with `solar`."""

import streamlit as st

from solar_engine.ui.server import MAIN_SCRIPT, compiling_in_background

# Beside a `pages/` folder, a plain script would lose its navigation on a link straight to a page.
app = st.App(MAIN_SCRIPT, lifespan=compiling_in_background)
