"""P-values from the rows that made the selection, after example 1 of Xu and Fisher (2022)."""

import numpy as np

from solar_engine.inference.coefficients import t_tests
from solar_engine.inference.holdout import holdout_average
from solar_engine.inference.regression import P_VALUE
from solar_engine.inference.splitting import combined, two_rounds
from solar_engine.problem.problem import Problem
from solar_engine.selectors.classical.forward import ForwardSelection
from solar_engine.selectors.solar.solar import Solar
from solar_engine.simulation.designs import Simulated, equicorrelated
from solar_engine.simulation.study import Control, Rows, Settings, Study, hits, selected


def draw(settings: Settings, rng: np.random.Generator) -> Simulated:
    signals = (2, 3, 4, 5, 6) if settings["truth"] == "five effects" else ()
    return equicorrelated(100, 50, signals=signals, random_state=rng)


def trial(data: Simulated, settings: Settings, rng: np.random.Generator) -> Rows:
    selector = Solar() if settings["selector"] == "solar" else ForwardSelection()
    problem, columns = Problem.of(data.X, data.y), selected(selector, data, rng)
    naive = t_tests(problem, problem.rows, columns, "classical")[:, P_VALUE]
    averaged = holdout_average(problem, columns, 2, rng)[:, P_VALUE]
    split = combined(two_rounds(problem, selector, "classical", rng), 50)
    passing = {
        "Naive": columns[naive <= 0.05],
        "Hold-out average": columns[averaged <= 0.05],
        "Data splitting": np.flatnonzero(split <= 0.05),
    }
    counts = {test: hits(found, data) for test, found in passing.items()}
    return [
        {"test": test, **count, "any_false": count["false"] > 0} for test, count in counts.items()
    ]


STUDY = Study(
    "overfitted-p-values",
    "Why p-values lie after a selection",
    "Can we trust a p-value after a selection?",
    "Of 50 variables, a few look good by luck, and a selection picks exactly those. A test on the "
    "same rows sees the same luck, and tests on halves of them only dilute it. Data splitting "
    "tests on rows that the selection never saw, and allows for the number of tests.",
    (
        Control("truth", "The truth", ("five effects", "pure noise"), "five effects"),
        Control("selector", "Select by", ("forward selection", "solar"), "forward selection"),
    ),
    draw,
    trial,
    by=("test",),
    repeats=200,
)
