"""Warnings, hints and notes, each with the buttons that act on it."""

from collections.abc import Callable, Sequence
from hashlib import sha256

import streamlit as st

from solar_engine.messages import Message, message_of
from solar_engine.ui.widgets import plain
from solar_engine.wording import counted


def show_messages(
    warnings: Sequence[str], hints: Sequence[str] = (), *, compact: bool = False
) -> None:
    """Compact messages take about a line each, and keep their reasons behind a button."""
    if not warnings and not hints:
        return
    with st.container(gap="xxsmall"):
        for text in dict.fromkeys([*warnings, *hints]):
            kind = "warning" if text in warnings else "info"
            _show(message_of(text), kind, compact=compact)


def show_notes(notes: Sequence[str]) -> None:
    if notes:
        with st.expander(f"{counted(len(notes), 'note')} on how the data was read and prepared"):
            st.markdown("\n".join(f"- {plain(note)}" for note in notes))


def _show(message: Message, kind: str, *, compact: bool) -> None:
    key = f"message-{kind}-{sha256(message.encode(errors='replace')).hexdigest()[:12]}"
    alert: Callable[..., object] = getattr(st, kind)
    with st.container(key=key, horizontal=True, vertical_alignment="center", gap="xsmall"):
        alert(plain(message.gist if compact else message))
        if compact and message.detail:
            st.popover("Why?", type="tertiary", key=f"why-{key}").markdown(plain(message.detail))
