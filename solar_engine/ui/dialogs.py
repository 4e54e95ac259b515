"""Dialogs that stay open while their page is drawn again, until they are closed."""

from collections.abc import Callable

import streamlit as st

from solar_engine.ui.state.session import workspace
from solar_engine.ui.state.workspace import Dialog, Workspace


def dialog(title: str) -> Callable[[Callable[..., None]], Dialog]:
    """Make a dialog of a function that takes the workspace, and perhaps some columns' names."""

    def forget() -> None:
        workspace().dialog = None

    def decorate(show: Callable[..., None]) -> Dialog:
        # Streamlit keeps a dialog's arguments, so the workspace is not among them.
        return st.dialog(title, width="medium", on_dismiss=forget)(
            lambda *names: show(workspace(), *names)
        )

    return decorate


def close(space: Workspace) -> None:
    """Close the dialog, and draw the page behind it again."""
    space.dialog = None
    st.rerun()
