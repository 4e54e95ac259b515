"""What the app says about itself: that it is compiling, and what it has kept."""

import streamlit as st

from solar_engine.analysis.running.warm_up import is_compiling
from solar_engine.ui.messages import strip
from solar_engine.ui.server.keeping import KEEPER
from solar_engine.ui.state.opening import on_offer, take_earlier
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.waiting.refreshing import refresh_while
from solar_engine.ui.widgets import plain


def say_if_compiling() -> None:
    slot = st.empty()  # always there, so that the page below keeps its place
    if refresh_while(is_compiling):
        slot.info(
            "Solar is compiling its engine for this computer. That takes a minute or so, and "
            "happens only once.",
            icon=":material/hourglass_top:",
        )


def offer_earlier_settings(space: Workspace) -> None:
    """Say that an upload like the last table starts afresh, with a button for its settings."""
    if earlier := on_offer(space):
        with strip("message-info-earlier"):
            st.info(plain(f"This table starts afresh, without your settings for {earlier.title}."))
            st.button("Use the earlier settings", on_click=take_earlier, args=(space,))


def show_kept(space: Workspace) -> None:
    """Offer to open the analysis that is kept on disk, or say that this one is kept."""
    title = KEEPER.title
    with st.container():
        if KEEPER.failure and KEEPER.path:
            st.warning(plain(f"Your latest analysis will not survive a restart. {KEEPER.failure}"))
        if title is not None:
            _show_choices(space, title)
        elif KEEPER.path and not space.is_plain_sample:
            st.caption(
                "Your next run will be kept on this computer with its data, until you erase it."
            )


def _show_choices(space: Workspace, title: str) -> None:
    is_open = KEEPER.holds(space)
    is_offered = space.is_plain_sample and not is_open
    with st.container(horizontal=True, vertical_alignment="center", border=is_offered):
        (st.markdown if is_offered else st.caption)(
            plain(f"Your last analysis, of {title}, is kept on this computer with its data."),
            help=plain(f"It is in {KEEPER.path}. Each new analysis replaces it."),
            width="content",
        )
        if not is_open:
            st.button(
                "Open it",
                on_click=KEEPER.open,
                args=(space,),
                type="primary" if is_offered else "tertiary",
            )
        st.button(
            "Erase it",
            on_click=KEEPER.erase,
            args=(space,),
            type="secondary" if is_offered else "tertiary",
        )
