"""The one way for a page to wait: it is drawn again when something that it shows has changed.

The browser sends a timed fragment's ticks whether or not the last was answered. A busy server
gets them late, after the fragment has gone. So there is one fragment, which every page always
has; its ticks are cheap, and they come less often as more visitors wait.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import streamlit as st

from solar_engine.ui.streamlit_internals import Container
from solar_engine.ui.waiting.turns import TURNS

_QUICKEST, _SLOWEST, _FOR_EACH_TASK = 0.4, 3.0, 0.1  # seconds between ticks
_KEY = "refreshing"


@dataclass
class _Watch:
    slot: Container
    changes: list[Callable[[], bool]] = field(default_factory=list)
    updates: list[Callable[[], object]] = field(default_factory=list)


def begin_watching() -> None:
    """Reserve the place of the fragment that polls for changes. Call this before each page."""
    st.session_state[_KEY] = watch = _Watch(st.empty())
    _place(watch, None)


def refresh_while(
    is_working: Callable[[], bool],
    state: Callable[[], object] = lambda: None,
    *,
    update: Callable[[], object] | None = None,
) -> bool:
    """Return `is_working()`. If true, redraw the page when that ends or `state()` changes.

    Call this before reading what is to be shown, and not from a fragment. All three functions run
    at each tick, so they must be quick. `update` may rewrite an `st.empty()`, without widgets.
    """
    seen = state()
    if not is_working():
        return False
    watch: _Watch = st.session_state[_KEY]
    watch.changes.append(lambda: not is_working() or state() != seen)
    if update:
        watch.updates.append(update)
    _place(watch, min(_QUICKEST + _FOR_EACH_TASK * TURNS.waiting, _SLOWEST))
    return True


def _place(watch: _Watch, seconds: float | None) -> None:
    is_tick = False

    def tick() -> None:
        if is_tick and any(has_changed() for has_changed in watch.changes):
            st.rerun()
        for update in watch.updates:
            update()

    with watch.slot:  # the same place gives the same fragment
        st.fragment(tick, run_every=seconds)()
    is_tick = True
