"""Start the app with `streamlit run app.py`, or with `solar`."""

import streamlit as st
from starlette.middleware import Middleware

from solar_engine.errors import InputError
from solar_engine.ui.server.browsers import BrowserCookie
from solar_engine.ui.server.housekeeping import housekeeping
from solar_engine.ui.server.launching import MAIN_SCRIPT, prepare_libraries

try:
    prepare_libraries()
except InputError as error:
    raise SystemExit(str(error)) from None

# Beside a `pages/` folder, a plain script would lose its navigation on a link straight to a page.
app = st.App(MAIN_SCRIPT, lifespan=housekeeping, middleware=[Middleware(BrowserCookie)])
