"""Slow work on its own thread, so that it outlives a page switch and can be stopped."""

import itertools
import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Generic, TypeVar

import streamlit as st

from solar_engine.analysis.running.warm_up import is_compiling
from solar_engine.errors import OUT_OF_MEMORY, InputError
from solar_engine.reporting import formats
from solar_engine.runtime.progress import listening
from solar_engine.ui.waiting.refreshing import refresh_while
from solar_engine.ui.waiting.turns import TURNS, Claim
from solar_engine.ui.widgets import plain
from solar_engine.wording import counted

Result = TypeVar("Result")

_STARTS_UNASKED = 12.0  # seconds
_serials = itertools.count()


class Stopped(BaseException):
    """Raised inside a task to end it. It is no `Exception`, so that no method catches it."""


class Task(Generic[Result]):
    """Work on a thread of its own, which waits for a turn and may lose it at any `report`.

    Work that is not urgent gives way to work that is. Tasks with the same `lock` run one by one.
    """

    def __init__(
        self,
        work: Callable[["Task[Result]"], Result] | None,
        activity: str = "Working",
        *,
        is_urgent: bool = True,
        lock: "threading.Lock | None" = None,
    ) -> None:
        self.serial = next(_serials)  # for keys: `id` gives a freed task's number to a new one
        self.fraction, self.activity = 0.0, activity
        self.result: Result | None = None
        self.error: str | None = None
        self.is_stopped = False
        self._claim, self._lock = Claim(is_urgent), lock or threading.Lock()
        self._is_locked_out = False
        self._has_ended = threading.Event()
        if work:
            threading.Thread(target=self._run, args=(work,), daemon=True).start()

    @classmethod
    def finished(cls, result: Result) -> "Task[Result]":
        task = cls(None)
        task.result = result
        task._has_ended.set()
        return task

    @property
    def is_working(self) -> bool:
        return not self._has_ended.is_set() and not self.is_stopped

    @property
    def status(self) -> str:
        """The text for the progress bar: what the task is doing, or why it is waiting."""
        if is_compiling():
            return "Compiling the engine, which happens only once…"
        if self._is_locked_out:
            return "Waiting for the same work, which is already under way…"
        ahead = TURNS.ahead_of(self._claim)
        if ahead is None:
            return f"{self.activity}…"
        place = f"{counted(ahead, 'job')} ahead of yours" if ahead else "yours is next"
        return f"Waiting for a turn, as the server is busy: {place}…"

    def report(self, fraction: float, activity: str | None = None) -> None:
        self.fraction, self.activity = fraction, activity or self.activity
        if not self.is_stopped:
            TURNS.take(self._claim, lambda: self.is_stopped)
        if self.is_stopped:
            raise Stopped

    def wait(self, seconds: float) -> None:
        self._has_ended.wait(seconds)

    def stop(self) -> None:
        self.is_stopped = True

    @contextmanager
    def _in_turn(self) -> Iterator[None]:
        while not self._lock.acquire(timeout=0.5):
            if self.is_stopped:
                raise Stopped
            self._is_locked_out = True
        self._is_locked_out = False
        try:
            self.report(0.0)
            yield
        finally:
            TURNS.leave(self._claim)
            self._lock.release()

    def _run(self, work: Callable[["Task[Result]"], Result]) -> None:
        try:
            with self._in_turn(), listening(self.report):
                self.result = work(self)
        except Stopped:
            pass
        except MemoryError:
            self.error = OUT_OF_MEMORY
        except Exception as error:  # a thread's fault would otherwise go unseen
            if not isinstance(error, InputError):
                logging.getLogger(__name__).exception("A task failed")
            is_explained = isinstance(error, ValueError)
            self.error = str(error) if is_explained else f"That failed unexpectedly: {error!r}"
        finally:
            self._has_ended.set()


def awaited(task: Task[Result]) -> Result | None:
    """Return the task's result. Until there is one, show its progress or why it ended."""
    task.wait(0.2)  # quick work needs no progress bar
    if show_progress(task):
        return None
    if task.error:
        st.error(plain(task.error))
    elif task.result is None:
        st.info("Stopped. Press the button to start again.")
    return task.result


def on_request(
    tasks: dict[str, Task[Any]], key: str, work: Callable[[], Result], label: str, seconds: float
) -> Result | None:
    """Run `work` once, after a press if it takes long, and return its result when there is one."""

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


def show_progress(task: Task[Any], state: Callable[[], object] = lambda: None) -> bool:
    """Show a bar and Stop if the task works, and return that. Redraw when `state()` changes."""
    if not task.is_working:
        return False
    with st.container(horizontal=True, vertical_alignment="center"):
        bar = st.container().empty()
        st.button("Stop", on_click=task.stop, key=f"stop-{task.serial}")

    def update() -> None:
        bar.progress(min(task.fraction, 1.0), task.status)

    if not refresh_while(lambda: task.is_working, state, update=update):
        st.rerun()  # it has just ended
    return True
