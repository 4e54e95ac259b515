"""Compiling the kernels before anyone waits for them, and before any method is timed."""

import threading
from collections.abc import Iterable
from functools import cache

from solar_engine.analysis.registry import DEFAULT_METHODS, METHODS, RECOMMENDED
from solar_engine.families import LEAST_SQUARES, Family
from solar_engine.posterior.inclusion import posterior_of
from solar_engine.runtime.numba_private import on_compiling
from solar_engine.selectors.inputs import named_problem
from solar_engine.simulation.designs import equicorrelated

_QUICK = {"cv": 2, "n_resamples": 1, "n_subsamples": 2, "n_splits": 1}
_lock = threading.Lock()
_warm: set[tuple[str, Family]] = set()
_compiling = threading.Event()


def warm_up(methods: Iterable[str] = (), family: Family = LEAST_SQUARES) -> None:
    """Compile the core and these methods, or load them from the cache. Later calls cost nothing."""
    names = [RECOMMENDED, *methods]
    wanted = [
        (x, kind) for kind in (LEAST_SQUARES, family) for x in names if METHODS[x].suits(kind)
    ]
    if cold := [pair for pair in wanted if pair not in _warm]:
        try:
            for name, kind in cold:
                with _lock, on_compiling(_compiling.set):
                    _fit_small_problems(name, kind)
        finally:
            _compiling.clear()


@cache
def warm_up_sampler() -> None:
    """Compile the sampler of the posterior, or load it. No first result needs it."""
    data = equicorrelated(40, 6, random_state=0)
    problem = named_problem(data.X, data.y, None, None, (), "random", LEAST_SQUARES.name)[0]
    try:
        with on_compiling(_compiling.set):
            posterior_of([problem], problem.controls, 0)
    finally:
        _compiling.clear()


def is_compiling() -> bool:
    return _compiling.is_set()


def _fit_small_problems(name: str, family: Family) -> None:
    if (name, family) in _warm:
        return
    selector = METHODS[name].selector(family=family.name)
    defaults = selector.get_params()
    selector.set_params(**{key: _QUICK[key] for key in _QUICK if defaults.get(key)}, random_state=0)
    wide = [(30, 320)] if name in DEFAULT_METHODS else []  # these have their own kernels
    for n, p in [(40, 6), *wide]:
        data = equicorrelated(n, p, random_state=0)
        selector.fit(data.X, family.example(data.y))
    # Indicator columns have their own kernels too, which all methods share.
    if name == RECOMMENDED and family.is_least_squares:
        data = equicorrelated(200, 60, random_state=0)
        selector.fit(1.0 * (data.X > 1.7), data.y)
    _warm.add((name, family))
