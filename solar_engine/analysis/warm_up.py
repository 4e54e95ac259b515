"""Compiling the kernels before anyone waits for them."""

import threading
from functools import cache

from solar_engine.selectors.solar_cv import SolarCV
from solar_engine.simulation.designs import equicorrelated

_lock = threading.Lock()


def warm_up() -> None:
    """Compile the kernels, or load them from their cache. Later calls return at once."""
    with _lock:
        _fit_small_problems()


@cache
def _fit_small_problems() -> None:
    for n, p in [(40, 5), (30, 320)]:  # tall and wide problems use different kernels
        data = equicorrelated(n, p, random_state=0)
        SolarCV(random_state=0).fit(data.X, data.y)
