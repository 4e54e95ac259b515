"""How many false variables each method selects, after tables 2 and 3 of Xu and Fisher (2022)."""

import time
from collections.abc import Callable

import numpy as np
import pandas as pd

from solar_engine.inference.holdout import holdout_average
from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Indices
from solar_engine.selectors.resampling.bolasso import Bolasso
from solar_engine.selectors.solar.bootstrap_solar import BootstrapSolar
from solar_engine.selectors.solar.solar import Solar
from solar_engine.selectors.solar.solar_cv import SolarCV
from solar_engine.simulation.designs import Simulated, equicorrelated
from solar_engine.simulation.study import Control, Rows, Settings, Study, hits, lasso, selected

_QUICK_FOR_BOLASSO = 20_000  # cells


def draw(settings: Settings, rng: np.random.Generator) -> Simulated:
    return equicorrelated(settings["n"], settings["p"], random_state=rng)


def trial(data: Simulated, settings: Settings, rng: np.random.Generator) -> Rows:
    def tested_solar() -> Indices:
        columns = selected(Solar(), data, rng)
        return columns[holdout_average(Problem.of(data.X, data.y), columns, 2, rng)[:, -1] <= 0.05]

    methods: dict[str, Callable[[], Indices]] = {
        "Lasso": lambda: lasso(data, rng)[0],
        "Solar": lambda: selected(Solar(), data, rng),
        "Solar + hold-out": tested_solar,
        "bsolar-3": lambda: selected(BootstrapSolar(n_resamples=3), data, rng),
        "bsolar-5": lambda: selected(BootstrapSolar(n_resamples=5), data, rng),
        "bsolar-10H": lambda: selected(BootstrapSolar(threshold=1), data, rng),
        "Solar CV": lambda: selected(SolarCV(), data, rng),
    }
    rows = []
    for name, method in methods.items():
        started = time.perf_counter()
        rows.append(
            {"method": name, **hits(method(), data), "seconds": time.perf_counter() - started}
        )
    if settings["bolasso"]:
        started = time.perf_counter()
        shares = Bolasso(random_state=rng).fit(data.X, data.y).frequencies_
        seconds = time.perf_counter() - started
        for name, threshold in (("bolasso-S", 0.9), ("bolasso-H", 1.0)):
            rows.append(
                {
                    "method": name,
                    **hits(np.flatnonzero(shares >= threshold), data),
                    "seconds": seconds,
                }
            )
    return rows


def frequency_lists(data: Simulated, settings: Settings, rng: np.random.Generator) -> pd.DataFrame:
    shares = {"bsolar-10": BootstrapSolar(random_state=rng).fit(data.X, data.y).frequencies_}
    if settings["bolasso"] or data.X.size <= _QUICK_FOR_BOLASSO:
        shares["bolasso"] = Bolasso(random_state=rng).fit(data.X, data.y).frequencies_
    table = pd.DataFrame(shares).add_suffix(" frequency").rename(index="x{}".format)
    return table.loc[table.sum(axis=1).nlargest(15).index].reset_index(names="variable")


STUDY = Study(
    "sparsity",
    "Why the lasso selects too much",
    "Does the lasso select only the variables that matter?",
    "Five variables truly matter. The others are false: they only correlate with those five. Each "
    "method selects from the same simulated data, so we can count its mistakes.",
    (
        Control(
            "p",
            "Variables",
            (20, 50, 100, 150, 200, 250, 400, 800, 1200),
            100,
            (5, 20_000),
            cost=float,
        ),
        Control("n", "Rows", (50, 100, 150, 200, 400, 600), 100, (20, 100_000), cost=float),
        Control(
            "bolasso", "Add bolasso (slow)", (False, True), False, cost=lambda on: 50 if on else 1
        ),
    ),
    draw,
    trial,
    by=("method",),
    repeats=50,
    detail=frequency_lists,
)
