"""All that the app needs of Streamlit beyond its public interface.

It has no public way to name a session, to see that its tab has gone, or to free what it holds.
Names are looked up when they are used, so that `check_streamlit` can report a missing one.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

import streamlit as st

from solar_engine.errors import InputError

if TYPE_CHECKING:
    from streamlit.delta_generator import DeltaGenerator as Container
else:
    Container = object

_REMEDY = 'Install the version that was tested: pip install "streamlit==1.68.*"'
# Without one of these, a visitor's data could not be found again, or freed when we promise.
_ESSENTIAL = (
    "streamlit.runtime:get_instance",
    "streamlit.runtime:Runtime.is_active_session",
    "streamlit.runtime:Runtime.close_session",
    "streamlit.runtime:Runtime.media_file_mgr",
    "streamlit.runtime.media_file_manager:MediaFileManager.remove_orphaned_files",
    "streamlit.runtime.scriptrunner:get_script_run_ctx",
    "streamlit.runtime.scriptrunner:ScriptRunContext.session_id",
)


def check_streamlit() -> None:
    """Refuse a version of Streamlit that lacks a private name for which there is no fallback."""
    if not all(map(_exists, _ESSENTIAL)):
        raise InputError(f"Solar cannot run on Streamlit {st.__version__}. {_REMEDY}")


def session_id() -> str | None:
    """The id of the session that this thread draws a page for, if there is one."""
    context = _run_context()
    return context.session_id if context else None


def is_history_navigation() -> bool:
    """Whether the browser's Back or Forward began this run. If Streamlit does not say, no."""
    return getattr(_run_context(), "is_history_navigation", False)


def is_connected(session: str) -> bool:
    return _runtime().is_active_session(session)


def close_session(session: str) -> None:
    """Free a session's state and uploads, and mark its downloads for `free_downloads`."""
    _runtime().close_session(session)


def free_downloads() -> None:
    _runtime().media_file_mgr.remove_orphaned_files()


@contextmanager
def stand_in_session() -> Iterator[None]:
    """Serve an empty session, as Streamlit holds on to the last one that it served.

    If that fails, one closed session stays in memory, out of anyone's reach, until the next visit.
    """
    stand_in = None
    try:
        from streamlit.proto.BackMsg_pb2 import BackMsg
        from streamlit.runtime import SessionClient

        class Nobody(SessionClient):
            def write_forward_msg(self, msg: object) -> None:
                """Discard the message, which only answers the stand-in's heartbeat."""

        stand_in = _runtime().connect_session(Nobody(), user_info={})
        _runtime().handle_backmsg(stand_in, BackMsg(app_heartbeat=True))
    except (ImportError, AttributeError, TypeError, ValueError):
        _warn_once(f"The last visitor's data stays in memory until the next visit. {_REMEDY}")
    try:
        yield
    finally:
        if stand_in:
            close_session(stand_in)


def _runtime() -> Any:
    return resolve_name("streamlit.runtime:get_instance")()


def _run_context() -> Any:
    return resolve_name("streamlit.runtime.scriptrunner:get_script_run_ctx")()


def _exists(path: str) -> bool:
    module, _, attributes = path.partition(":")
    parent, _, name = attributes.rpartition(".")
    try:
        owner = resolve_name(f"{module}:{parent}")
    except (ImportError, AttributeError):
        return False
    return hasattr(owner, name) or name in getattr(owner, "__dataclass_fields__", ())


@cache
def _warn_once(message: str) -> None:
    logging.getLogger(__name__).warning(message)
