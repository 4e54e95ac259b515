"""The Data page's advice: the questions that only the user can answer, and one list of changes."""

from collections.abc import Sequence

import streamlit as st

from solar_engine.messages import Message, warnings_among
from solar_engine.ui.messages import show_messages
from solar_engine.ui.state.remedies import apply
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.widgets import plain


def show_advice(space: Workspace, messages: Sequence[Message]) -> None:
    """Show the warnings that have no evident answer, and list what the others would change."""
    warnings = warnings_among(dict.fromkeys(messages))
    questions = [x for x in warnings if not (x.remedies and x.remedies[0].is_recommended)]
    show_messages(questions)
    offers = [x for x in dict.fromkeys([*warnings, *messages]) if x.remedies and x not in questions]
    if offers:
        with st.container(key="recommended", gap="xsmall"):
            _show_offers(space, offers)


def _show_offers(space: Workspace, offers: list[Message]) -> None:
    st.markdown("**Recommended changes,** not yet made")
    ticked = [
        offer.remedies[0]
        for place, offer in enumerate(offers)
        if st.checkbox(
            f"**{plain(offer.remedies[0].label)}.** {plain(offer.gist)}",
            offer.remedies[0].is_recommended,
            key=f"offer-{place}-{offer.remedies[0].label}",
            help=plain(offer.detail) or None,
            wrap=True,
        )
    ]
    others = {way.label: way for offer in offers for way in offer.remedies[1:]}
    with st.container(horizontal=True, vertical_alignment="center"):
        chosen = ticked if st.button("Apply", disabled=not ticked) else []
        if others:
            label = st.menu_button("Other ways", others, format_func=plain, type="tertiary")
            chosen = [others[label]] if label else chosen
    if chosen:
        apply(space, *chosen)
        st.rerun()
