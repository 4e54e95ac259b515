"""Four models that predict almost equally well, after section 4 of Nevo and Ritov (2017)."""

import numpy as np

from solar_engine.alternatives.minimal_class import class_of
from solar_engine.alternatives.search import search
from solar_engine.problem.problem import Problem
from solar_engine.simulation.designs import RIVAL_MODELS, Simulated, with_rivals
from solar_engine.simulation.study import Control, Rows, Settings, Study


def draw(settings: Settings, rng: np.random.Generator) -> Simulated:
    return with_rivals(p=settings["p"], snr=settings["snr"], random_state=rng)


def trial(data: Simulated, settings: Settings, rng: np.random.Generator) -> Rows:
    found, _ = search(Problem.of(data.X, data.y), [4, 5, 6], rng)
    best, top_five = (set(class_of(found, count, None)["columns"]) for count in (1, 5))
    return [
        {
            "model": f"{name}: {', '.join(data.names[column] for column in model)}",
            "best": model in best,
            "top_five": model in top_five,
        }
        for name, model in RIVAL_MODELS.items()
    ]


STUDY = Study(
    "rival-models",
    "Four models, nearly as good",
    "Is there one best model?",
    "x1 to x6 are the truth. But x7 is nearly x1 + x2, and x8 nearly x3 + x4, so three smaller "
    "rivals predict almost as well. A search keeps the five best models of each size.",
    (
        Control("snr", "Signal over noise", (1.0, 2.0, 4.0, 8.0, 12.0), 2.0, (0.1, 100)),
        Control("p", "Variables", (50, 200, 500, 1000), 200, (8, 5000), cost=float),
    ),
    draw,
    trial,
    by=("model",),
    repeats=20,
)
