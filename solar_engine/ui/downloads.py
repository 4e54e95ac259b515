"""The one way to offer a file, so that each visitor gets their own."""

import hmac
import secrets
from collections.abc import Callable
from typing import Any

import streamlit as st

from solar_engine.ui.widgets import lasting


def offer_download(
    label: str,
    content: bytes | Callable[[], bytes],
    file_name: str,
    *,
    mime: str = "application/octet-stream",
    key: str | None = None,
    **look: Any,
) -> None:
    """Show a button that downloads `content`, or what that function returns at the press.

    Streamlit derives a file's address from its name, its media type and samples of its content,
    and serves the first file of that address to everyone. A secret parameter in the media type,
    which browsers ignore, makes the address this visitor's own and impossible to guess.
    """
    st.download_button(
        label,
        content,
        file_name,
        f"{mime}; token={_token(content)}",
        key=f"download-{key or label}",  # or a new token would make a new button, without the focus
        icon=":material/download:",
        on_click="ignore",
        **look,
    )


def _token(content: bytes | Callable[[], bytes]) -> str:
    if callable(content):
        return secrets.token_hex()
    # The same bytes keep their address, so that a press during a rerun still finds them.
    secret = st.session_state.setdefault(lasting("secret-of-downloads"), secrets.token_bytes())
    return hmac.new(secret, content, "sha256").hexdigest()
