"""Streamlit's session: whose workspace it shows, and how long its own state lasts."""

import streamlit as st

from solar_engine.ui.server.browsers import browser_key
from solar_engine.ui.server.visitors import Visitors
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.streamlit_internals import is_connected, session_id
from solar_engine.ui.widgets import lasting

VISITORS: Visitors[Workspace] = Visitors(is_connected)
WORKSPACE, _SERIAL = lasting("workspace"), lasting("serial")  # keys of `st.session_state`


def workspace() -> Workspace:
    """This tab's workspace. After a reload, that is the one from before."""
    session, browser = session_id(), browser_key(st.context.cookies)
    if session and VISITORS.is_open:
        st.session_state[WORKSPACE] = VISITORS.space_of(session, browser, Workspace.new)
    elif WORKSPACE not in st.session_state:
        st.session_state[WORKSPACE] = Workspace.new()
    space: Workspace = st.session_state[WORKSPACE]
    space.runs.resume()
    return space


def forget_earlier_table(space: Workspace) -> None:
    """Once another table is open, empty `st.session_state` of all but the `lasting` keys."""
    if st.session_state.setdefault(_SERIAL, space.serial) != space.serial:
        for key in list(st.session_state):
            if not str(key).startswith(lasting("")):
                del st.session_state[key]
        st.session_state[_SERIAL] = space.serial
