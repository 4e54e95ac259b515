"""Tests that remove false variables after a lasso has screened them.

It follows figure 2 and table 2 of Bécu, Grandvalet, Ambroise and Dalmasso (2015).
"""

import numpy as np

from solar_engine.inference.screen_and_clean import CLEANINGS, ScreenAndClean
from solar_engine.simulation.designs import Simulated, blocked
from solar_engine.simulation.study import Control, Rows, Settings, Study, hits

LEVELS = (0.01, 0.05, 0.1, 0.2, 0.3, 0.5)


def draw(settings: Settings, rng: np.random.Generator) -> Simulated:
    return blocked(settings["design"], settings["n"], random_state=rng)


def trial(data: Simulated, settings: Settings, rng: np.random.Generator) -> Rows:
    rows, seed = [], int(rng.integers(2**32))  # one seed, so that all clean the same screen
    for cleaning, label in CLEANINGS.items():
        model = ScreenAndClean(cleaning=cleaning, random_state=seed).fit(data.X, data.y)
        for level in LEVELS:
            found = hits(np.flatnonzero(model.adjusted_p_values_ <= level), data)
            fdr = found["false"] / max(found["true"] + found["false"], 1)
            rows.append(
                {
                    "cleaning": label,
                    "level": level,
                    "fdr": fdr,
                    "sensitivity": found["true"] / len(data.truth),
                }
            )
    return rows


STUDY = Study(
    "cleaning",
    "Screen, then clean",
    "Which test best cleans out the false variables?",
    "25 of 500 variables matter. A lasso screens them on half of the rows, and lets many false "
    "ones through. Four tests then clean on the other half. Each aims for at most 5% false among "
    "what it keeps.",
    (
        Control(
            "design", "How the variables correlate", ("IND", "BLOCK", "GROUP", "TOEP"), "BLOCK"
        ),
        Control("n", "Rows", (250, 500), 250, (60, 5000), cost=float),
    ),
    draw,
    trial,
    by=("cleaning", "level"),
    repeats=20,
)
