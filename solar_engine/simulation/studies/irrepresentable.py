"""The lasso's irrepresentable condition, after section 3.4 of Xu and Fisher (2022)."""

import numpy as np

from solar_engine.selectors.solar.solar import Solar
from solar_engine.selectors.solar.solar_cv import SolarCV
from solar_engine.simulation.designs import Simulated, irrepresentable
from solar_engine.simulation.study import Control, Rows, Settings, Study, lasso, selected

OMEGAS = (0.0, 0.25, 0.333, 0.5, 0.6, 0.7)
BREAKING_POINT = 3**-0.5  # where the exact condition, 2 omega / sqrt(1 + omega^2), is 1


def draw(settings: Settings, rng: np.random.Generator) -> Simulated:
    return irrepresentable(omega=settings["omega"], random_state=rng)


def condition(data: Simulated) -> float:
    """The sum that the irrepresentable condition needs to be below 1, in this data set.

    It adds the sizes of the true columns' standardised coefficients for predicting x5. The paper
    gives 2 omega, which leaves out that x5's variance is 1 + omega^2.
    """
    X = data.X[:, :6] / data.X[:, :6].std(axis=0)
    return float(np.abs(np.linalg.lstsq(X[:, :5], X[:, 5], rcond=None)[0]).sum())


def trial(_: Simulated, settings: Settings, rng: np.random.Generator) -> Rows:
    rows = []
    for omega in OMEGAS:  # the whole curve, so that the slider only moves along it
        data = draw({"omega": omega}, rng)
        selections = {
            "Lasso": lasso(data, rng)[0],
            "Solar": selected(Solar(), data, rng),
            "Solar CV": selected(SolarCV(), data, rng),
        }
        rows += [
            {"omega": omega, "method": name, "x5": 5 in columns, "condition": condition(data)}
            for name, columns in selections.items()
        ]
    return rows


STUDY = Study(
    "irrepresentable",
    "A false variable that mimics true ones",
    "What if a false variable mimics the true ones?",
    "x5 has no effect, but it is built from the true x0 and x1, plus noise. Once the likeness is "
    "too close, the “irrepresentable condition” fails: the lasso cannot reliably keep x5 out, "
    "however many rows there are.",
    (Control("omega", "Likeness of x5 to x0 and x1", OMEGAS, 0.5, is_for_view=True),),
    draw,
    trial,
    by=("omega", "method"),
    repeats=50,
)
