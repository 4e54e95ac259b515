"""Whose workspace is whose, and how long it outlives its tab."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, Protocol, Self, TypeVar

# Seconds after a tab has gone. The second is a little less than the hour that we promise.
WORK_STOPS, DATA_IS_FREED = 60.0, 55 * 60.0


class Belongings(Protocol):
    def copy(self) -> Self: ...
    def pause(self) -> None: ...


Space = TypeVar("Space", bound=Belongings)


@dataclass(eq=False)
class _Tab(Generic[Space]):
    browser: str | None  # its cookie; without one, nothing can be found again
    space: Space
    used: float
    left: float | None = None


class Visitors(Generic[Space]):
    """The workspace of each tab, by the id of its Streamlit session."""

    def __init__(
        self, is_connected: Callable[[str], bool], clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._is_connected, self._clock = is_connected, clock
        self.is_open = False  # until a server runs, which will sweep
        self._tabs: dict[str, _Tab[Space]] = {}
        self._ended: list[str] = []
        self._lock = threading.Lock()

    def space_of(self, session: str, browser: str | None, new: Callable[[], Space]) -> Space:
        """A tab's workspace. A new tab takes its browser's last closed one, or copies one."""
        with self._lock:
            tab = self._tabs.get(session)
            space = tab.space if tab else self._inherited(browser)
        space = space or new()
        with self._lock:
            tab = self._tabs.setdefault(session, _Tab(browser, space, 0.0))
            tab.used, tab.left = self._clock(), None
        return tab.space

    def latest(self) -> Space | None:
        """The workspace that was used last."""
        with self._lock:
            return max(self._tabs.values(), key=lambda tab: tab.used).space if self._tabs else None

    def sweep(self, lifetime: float = DATA_IS_FREED) -> list[str]:
        """Stop the work of visitors who left, in time forget them, and list the ended sessions."""
        with self._lock:
            now = self._note_departures()
            for session, tab in list(self._tabs.items()):
                if tab.left is not None and now - tab.left >= min(WORK_STOPS, lifetime):
                    tab.space.pause()
                    if now - tab.left >= lifetime:
                        self._end(session)
            ended, self._ended = self._ended, []
        return ended

    def _inherited(self, browser: str | None) -> Space | None:
        self._note_departures()
        own = {session: tab for session, tab in self._tabs.items() if tab.browser == browser}
        if browser is None or not own:
            return None
        if gone := [(x.left, x.used, session) for session, x in own.items() if x.left is not None]:
            return self._end(max(gone)[-1])
        return max(own.values(), key=lambda tab: tab.used).space.copy()

    def _note_departures(self) -> float:
        now = self._clock()
        for session, tab in self._tabs.items():
            if self._is_connected(session):
                tab.left = None
            elif tab.left is None:
                tab.left = now
        return now

    def _end(self, session: str) -> Space:
        self._ended.append(session)
        return self._tabs.pop(session).space
