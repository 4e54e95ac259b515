"""Compiling the kernels before anyone waits for them, and before any method is timed."""

import threading
from collections.abc import Iterable

from numba.core import event

from solar_engine.analysis.registry import DEFAULT_METHODS, METHODS, RECOMMENDED
from solar_engine.simulation.designs import equicorrelated

_QUICK = {"cv": 2, "n_resamples": 1, "n_subsamples": 2, "n_splits": 1}
_lock = threading.Lock()
_warm: set[str] = set()


class _Compiler(event.Listener):
    """numba tells it of real compiling only, not of loading from the cache."""

    is_busy = False

    def on_start(self, event: event.Event) -> None:
        self.is_busy = True

    def on_end(self, event: event.Event) -> None:
        """More kernels may follow."""


_compiler = _Compiler()


def warm_up(methods: Iterable[str] = ()) -> None:
    """Compile the core and these methods, or load them from the cache. Later calls cost nothing."""
    if cold := [name for name in (RECOMMENDED, *methods) if name not in _warm]:
        try:
            for name in cold:
                with _lock, event.install_listener("numba:compile", _compiler):
                    _fit_small_problems(name)
        finally:
            _compiler.is_busy = False


def is_compiling() -> bool:
    return _compiler.is_busy


def _fit_small_problems(name: str) -> None:
    if name in _warm:
        return
    selector = METHODS[name].selector()
    defaults = selector.get_params()
    selector.set_params(**{key: _QUICK[key] for key in _QUICK if defaults.get(key)}, random_state=0)
    wide = [(30, 320)] if name in DEFAULT_METHODS else []  # these have their own kernels
    for n, p in [(40, 6), *wide]:
        data = equicorrelated(n, p, random_state=0)
        selector.fit(data.X, data.y)
    if name == RECOMMENDED:  # so have indicators, which all methods share
        data = equicorrelated(200, 60, random_state=0)
        selector.fit(1.0 * (data.X > 1.7), data.y)
    _warm.add(name)
