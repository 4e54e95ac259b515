"""Why controls are selected twice (Belloni, Chernozhukov and Hansen, 2014)."""

import numpy as np

from solar_engine.inference.coefficients import t_tests
from solar_engine.inference.effect import Estimate, treatment_effect
from solar_engine.problem.problem import Problem
from solar_engine.selectors.solar.solar_cv import SolarCV
from solar_engine.simulation.designs import Simulated
from solar_engine.simulation.study import Control, Rows, Settings, Study, selected

TREATMENT, CONFOUNDERS = 0, (1, 2, 3)


def draw(settings: Settings, rng: np.random.Generator) -> Simulated:
    """Simulate a treatment, its three weak confounders, and two strong predictors of y alone."""
    X, coefficients = rng.standard_normal((settings["n"], 51)), np.zeros(51)
    X[:, TREATMENT] += settings["confounding"] * X[:, CONFOUNDERS].sum(axis=1)
    coefficients[:6] = settings["effect"], 0.25, 0.25, 0.25, 1, 1
    return Simulated(X, X @ coefficients + rng.standard_normal(len(X)), coefficients)


def by_outcome_alone(data: Simulated, rng: np.random.Generator) -> tuple[Estimate, list[str]]:
    """Estimate the effect with controls chosen only for predicting y, and name those controls.

    The selector and the standard errors are those of double selection, so only the choice differs.
    """
    columns = selected(SolarCV(n_repeats=1, keep=[TREATMENT]), data, rng)
    controls, problem = np.setdiff1d(columns, TREATMENT), Problem.of(data.X, data.y)
    tests = t_tests(problem, problem.rows, np.append(TREATMENT, controls), "auto")
    coef, se, _, p_value, lower, upper = tests[0]
    return Estimate(coef, se, lower, upper, p_value), [data.names[x] for x in controls]


def trial(data: Simulated, settings: Settings, rng: np.random.Generator) -> Rows:
    effect = treatment_effect(data.X, data.y, TREATMENT, random_state=rng)
    choices: dict[str, tuple[Estimate, list[str]]] = {
        "No controls": (effect.unadjusted, []),
        "By the outcome alone": by_outcome_alone(data, rng),
        "Double selection": (effect, effect.controls),
    }
    return [
        {
            "controls": name,
            "estimate": estimate.coef,
            "coverage": estimate.lower <= data.coefficients[TREATMENT] <= estimate.upper,
            "interval_width": estimate.upper - estimate.lower,
            "confounders_kept": sum(data.names[x] in controls for x in CONFOUNDERS),
        }
        for name, (estimate, controls) in choices.items()
    ]


STUDY = Study(
    "choosing-controls",
    "Why controls are selected twice",
    "To measure an effect, can we pick controls by the outcome alone?",
    "Of 50 possible controls, three confounders drive the treatment, and move the outcome a "
    "little. Beside the treatment they add little to a prediction, so a selection tends to drop "
    "them, and the treatment gets their credit. Double selection also keeps what predicts the "
    "treatment.",
    (
        Control(
            "confounding",
            "How strongly the confounders drive the treatment",
            (0.0, 0.5, 1.0, 2.0),
            1.0,
            (0, 10),
        ),
        Control("effect", "The true effect", (0.0, 0.25, 0.5, 1.0), 0.5, (-10, 10)),
        Control("n", "Rows", (100, 200, 500, 1000), 100, (30, 100_000), cost=float),
    ),
    draw,
    trial,
    by=("controls",),
    repeats=200,
)
