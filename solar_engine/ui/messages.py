"""Warnings, hints, refusals and notes, each with the buttons that act on it."""

from collections.abc import Sequence
from hashlib import sha256

import streamlit as st

from solar_engine.messages import Message, message_of, warnings_among
from solar_engine.ui.state import remedies
from solar_engine.ui.state.session import workspace
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.streamlit_internals import Container
from solar_engine.ui.widgets import plain
from solar_engine.wording import counted, listed, uncapitalized

_SHOWN_AT_FIRST = 2


def show_messages(
    messages: Sequence[Message], *, compact: bool = False, of_new_rows: bool = False
) -> None:
    """Show messages with their buttons, warnings first. Compact ones fold their reasons away.

    The buttons act on the analysis, or on how the Predict page's new rows are read.
    """
    if not messages:
        return
    with st.container(gap="xxsmall"):
        for message in dict.fromkeys([*warnings_among(messages), *messages]):
            is_warning = message.severity == "warning"
            kind, alert = ("warning", st.warning) if is_warning else ("info", st.info)
            with strip(key := _key(kind, message)):
                alert(plain(message.gist if compact else message))
                if compact and message.detail:
                    why = st.popover("Why?", type="tertiary", key=f"why-{key}")
                    why.markdown(plain(message.detail))
                _offer(message, key, of_new_rows)


def show_first_messages(messages: Sequence[Message]) -> None:
    """Show the gists of the two most serious messages, and fold the others away."""
    ranked = list(dict.fromkeys([*warnings_among(messages), *messages]))
    show_messages(ranked[:_SHOWN_AT_FIRST], compact=True)
    if rest := ranked[_SHOWN_AT_FIRST:]:
        n_warnings = len(warnings_among(rest))
        kinds = {"more warning": n_warnings, "more note": len(rest) - n_warnings}
        with st.expander(listed(counted(n, kind) for kind, n in kinds.items() if n)):
            show_messages(rest)


def show_refusal(said: str | Exception, *, of_new_rows: bool = False) -> None:
    message = message_of(said)
    with strip(key := _key("error", message)):
        st.error(plain(message))
        _offer(message, key, of_new_rows)


def show_notes(notes: Sequence[str], *, of_new_rows: bool = False) -> None:
    """Show notes folded away, under their number."""
    if notes:
        with st.expander(
            f"{counted(len(set(notes)), 'note')} on how the data was read and prepared"
        ):
            list_notes(notes, of_new_rows=of_new_rows)


def list_notes(notes: Sequence[str], *, of_new_rows: bool = False) -> None:
    messages = [message_of(note) for note in dict.fromkeys(notes)]
    for message in (x for x in messages if x.remedies):
        with strip(key := _key("note", message)):
            st.markdown(plain(message))
            _offer(message, key, of_new_rows)
    st.markdown("\n".join(f"- {plain(x)}" for x in messages if not x.remedies))


def show_last_change(space: Workspace, page: str) -> None:
    """Float the last change and its Undo at the window's foot, first in the Tab key's order."""
    slot = st.container(key="last-change")  # always, so that the page below keeps its place
    change = remedies.last_change(space)
    if change is None:
        return
    change.page = change.page or page
    if change.page == page:
        with slot, strip("message-success"):
            st.success(plain(f"Changed: {uncapitalized(change.label)}."))
            st.button(
                "Undo",
                icon=":material/undo:",
                on_click=remedies.undo,
                args=(space,),
                shortcut="Alt+Z",
            )
            st.button("Close", type="tertiary", on_click=space.changes.made.clear)


def strip(key: str) -> Container:
    """A row for a message and its buttons, which the style sheet tints by its key."""
    return st.container(key=key, horizontal=True, vertical_alignment="center", gap="xsmall")


def _offer(message: Message, key: str, of_new_rows: bool) -> None:
    act = remedies.apply_to_new_rows if of_new_rows else remedies.apply
    for index, remedy in enumerate(message.remedies):
        if of_new_rows and (not remedy.reading or "types" in remedy.reading):
            continue  # the model has fixed their types and their preparation
        st.button(plain(remedy.label), f"{index}-{key}", on_click=act, args=(workspace(), remedy))


def _key(kind: str, message: Message) -> str:
    """The key of a message's strip, which the style sheet tints by how it starts."""
    return f"message-{kind}-{sha256(message.encode(errors='replace')).hexdigest()[:12]}"
