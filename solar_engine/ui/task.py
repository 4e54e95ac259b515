"""Slow work on its own thread, so that it outlives a page switch and can be stopped."""

import logging
import threading
from collections.abc import Callable
from typing import Any, Generic, TypeVar

import streamlit as st

from solar_engine.errors import InputError
from solar_engine.reporting import formats
from solar_engine.runtime.progress import listening
from solar_engine.ui.widgets import plain

Result = TypeVar("Result")

_STARTS_UNASKED = 12.0  # seconds


class Stopped(BaseException):
    """Ends a task from inside. No handler of a method's errors may catch it."""


class Task(Generic[Result]):
    def __init__(self, work: Callable[["Task[Result]"], Result], activity: str = "Working") -> None:
        self.fraction, self.activity = 0.0, activity
        self.result: Result | None = None
        self.error: str | None = None
        self.is_stopped = False
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self._thread.start()

    @property
    def is_working(self) -> bool:
        return self._thread.is_alive() and not self.is_stopped

    def report(self, fraction: float, activity: str | None = None) -> None:
        if self.is_stopped:
            raise Stopped
        self.fraction, self.activity = fraction, activity or self.activity

    def wait(self, seconds: float) -> None:
        self._thread.join(seconds)

    def stop(self) -> None:
        self.is_stopped = True

    def _run(self, work: Callable[["Task[Result]"], Result]) -> None:
        try:
            with listening(self.report):
                self.result = work(self)
        except Stopped:
            pass
        except Exception as error:  # a thread's fault would otherwise go unseen
            if not isinstance(error, InputError):
                logging.getLogger(__name__).exception("A task failed")
            is_explained = isinstance(error, ValueError)
            self.error = str(error) if is_explained else f"That failed unexpectedly: {error!r}"


def awaited(task: Task[Result]) -> Result | None:
    """The task's result. Until there is one, shows its progress, or why it ended."""
    task.wait(0.2)  # quick work needs no progress bar
    if task.is_working:
        _show_progress(task)
        return None
    if task.error:
        st.error(plain(task.error))
    elif task.result is None:
        st.info("Stopped. Press the button to start again.")
    return task.result


def on_request(
    tasks: dict[str, Task[Any]], key: str, work: Callable[[], Result], label: str, seconds: float
) -> Result | None:
    """The result of `work`, kept in `tasks`. It waits for a button if it takes long."""

    def start() -> None:
        tasks[key] = Task(lambda _: work())

    task = tasks.get(key)
    if task is None and seconds < _STARTS_UNASKED:
        start()
    elif task is None or (task.is_stopped and task.result is None):
        st.button(
            f"{label} (about {formats.duration(seconds)})", on_click=start, key=f"start-{key}"
        )
        return None
    return awaited(tasks[key])


@st.fragment(run_every=0.3)
def _show_progress(task: Task[Result]) -> None:
    if not task.is_working:
        st.rerun()
    st.progress(min(task.fraction, 1.0), f"{task.activity}…")
    st.button("Stop", on_click=task.stop, key=f"stop-{id(task)}")
