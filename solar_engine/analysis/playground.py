"""A study of the user's own making: any design, against any methods of the registry."""

import time

import numpy as np

from solar_engine.analysis.registry import DEFAULT_METHODS, METHODS
from solar_engine.errors import InputError
from solar_engine.simulation.designs import Simulated, autoregressive, blocked, equicorrelated
from solar_engine.simulation.studies import STUDIES
from solar_engine.simulation.study import Control, Rows, Settings, Study, hits, selected

_DESIGNS = ("all correlated", "neighbours correlated", "IND", "BLOCK", "GROUP", "TOEP")


def draw(settings: Settings, rng: np.random.Generator) -> Simulated:
    design, n, p, count = (settings[name] for name in ("design", "n", "p", "signals"))
    if count > p:
        raise InputError(f"{count} true variables cannot be among only {p}.")
    shared = {"correlation": settings["correlation"], "random_state": rng}
    if design == "neighbours correlated":
        return autoregressive(n, p, n_signals=count, snr=settings["snr"], **shared)
    if design != "all correlated":
        return blocked(design, n, p, n_signals=count, snr=settings["snr"], **shared)
    variance = count * (1 + (count - 1) * settings["correlation"])
    return equicorrelated(n, p, signals=(np.sqrt(settings["snr"] / variance),) * count, **shared)


def trial(data: Simulated, settings: Settings, rng: np.random.Generator) -> Rows:
    rows = []
    for method in map(METHODS.__getitem__, settings["methods"]):
        started = time.perf_counter()
        try:
            found = hits(selected(method.selector(), data, rng), data)
        except ValueError as error:
            raise InputError(f"{method.label}: {error}") from error
        rows.append({"method": method.label, **found, "seconds": time.perf_counter() - started})
    return rows


def _cost(methods: tuple[str, ...]) -> float:
    """The rough relative time of some methods. Only the defaults are quick on any design."""
    return sum(1 if name in DEFAULT_METHODS else 50 for name in methods)


PLAYGROUND = Study(
    "playground",
    "Playground",
    "Which method suits data like yours?",
    "Choose some methods and a design, and count the true and false variables that each selects. "
    "Where two are close, simulate more data sets before you name a winner.",
    (
        Control(
            "methods",
            "Methods",
            tuple(METHODS),
            ("solar-cv", "solar", "bsolar", "lasso"),
            cost=_cost,
        ),
        Control("design", "Design", _DESIGNS, "neighbours correlated"),
        Control("n", "Rows", (30, 50, 100, 200, 500, 1000), 100, (20, 100_000), cost=float),
        Control("p", "Variables", (10, 25, 50, 100, 200, 500, 1000), 50, (2, 5000), cost=float),
        Control("signals", "True variables", (1, 2, 3, 5, 10, 25), 5, (1, 1000)),
        Control("correlation", "Correlation", (0.0, 0.3, 0.5, 0.7, 0.9), 0.5, (0, 0.99)),
        Control(
            "snr",
            "Signal over noise (variances)",
            (0.5, 1.0, 2.0, 4.0, 8.0, 32.0),
            2.0,
            (0.001, 1e6),
        ),
    ),
    draw,
    trial,
    by=("method",),
    repeats=20,
)
# The tour, in parts.
PARTS = {**STUDIES, "The playground": (PLAYGROUND,)}
LESSONS = {study.name: study for part in PARTS.values() for study in part}
