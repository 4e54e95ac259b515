"""Compiling the kernels before anyone waits for them, and before any method is timed."""

import threading
from collections.abc import Iterable
from functools import cache

from solar_engine.analysis.registry import DEFAULT_METHODS, METHODS
from solar_engine.selectors.solar.solar_cv import SolarCV
from solar_engine.simulation.designs import equicorrelated

_QUICK = {"cv": 2, "n_resamples": 1, "n_subsamples": 2, "n_splits": 1}
_lock = threading.Lock()


def warm_up(methods: Iterable[str] = ()) -> None:
    """Compile the core and these methods, or load them from the cache. Later calls cost nothing."""
    for name in ("", *(name for name in methods if name not in DEFAULT_METHODS)):
        with _lock:
            _fit_small_problems(name)


@cache
def _fit_small_problems(name: str) -> None:
    selector = METHODS[name].selector() if name else SolarCV()
    defaults = selector.get_params()
    selector.set_params(**{key: _QUICK[key] for key in _QUICK if defaults.get(key)}, random_state=0)
    for n, p in [(40, 6)] if name else [(40, 6), (30, 320)]:  # wide ones have their own kernels
        data = equicorrelated(n, p, random_state=0)
        selector.fit(data.X, data.y)
