"""A collider and a confounder mislead correlations: examples 2 and 3 of Xu and Fisher (2022)."""

import numpy as np

from solar_engine.selectors.solar.solar import Solar
from solar_engine.simulation.designs import Simulated
from solar_engine.simulation.study import Control, Rows, Settings, Study, lasso, selected

_PENALTY = Control(
    "penalty",
    "The shortcut rules' penalty, as a share of the largest",
    ("cross-validated", 0.5, 0.6, 0.7, 0.8, 0.9),
    "cross-validated",
)


def collider(settings: Settings, rng: np.random.Generator) -> Simulated:
    """Simulate x2 = x1 + y + noise, beside 98 columns of noise. The paper gives no weights."""
    X = rng.standard_normal((settings["n"], 100))
    y = rng.standard_normal(len(X))
    X[:, 1] += X[:, 0] + y
    return Simulated(X, y, np.append([-0.5, 0.5], np.zeros(98)), first_number=1)


def confounder(settings: Settings, rng: np.random.Generator) -> Simulated:
    """Simulate x1 and x2 as causes of both y and the false x3, by the paper's equation 3.7."""
    X, coefficients = rng.standard_normal((settings["n"], 3)), np.array([0.7, 0.2, 0.0])
    X[:, 2] = (X[:, 0] + X[:, 1] + np.sqrt(7) * X[:, 2]) / 3
    noise = np.sqrt(47) / 10 * rng.standard_normal(settings["n"])
    return Simulated(X, X @ coefficients + noise, coefficients, first_number=1)


def trial(data: Simulated, settings: Settings, rng: np.random.Generator) -> Rows:
    correlations = np.abs(np.corrcoef(data.y, data.X, rowvar=False)[0, 1:])
    by_lasso, share = lasso(data, rng)
    share = share if settings["penalty"] == "cross-validated" else settings["penalty"]
    # Equations 3.5 and 3.6, for columns and a response of length 1.
    largest = correlations.max()
    kept = {
        "Screening: the top two": np.argsort(-correlations)[:2],
        "Safe rule": np.flatnonzero(correlations >= share * largest - (1 - share)),
        "Strong rule": np.flatnonzero(correlations >= (2 * share - 1) * largest),
        "Lasso": by_lasso,
        "Solar": selected(Solar(), data, rng),
    }
    others = len(correlations) - 2
    return [
        {
            "method": name,
            "x1": 0 in columns,
            "x2": 1 in columns,
            "false": np.sum(columns > 1) / others,
        }
        for name, columns in kept.items()
    ]


COLLIDER = Study(
    "collider",
    "A variable that matters, with no correlation",
    "Can a variable matter with no correlation at all?",
    "x1 and y both cause x2. So x1 has no correlation with y, yet helps to predict it once x2 is "
    "known. The other 98 variables are noise. Screening and the two shortcut rules see only plain "
    "correlations.",
    (Control("n", "Rows", (50, 100, 200, 400), 200, (20, 100_000), cost=float), _PENALTY),
    collider,
    trial,
    by=("method",),
    repeats=100,
)
CONFOUNDER = Study(
    "confounder",
    "A correlation that does not matter",
    "Does a variable matter because it correlates with the outcome?",
    "x1 and x2 cause both y and x3. So x3 correlates with y more than the true x2 does, yet adds "
    "nothing to them. Screening sees only plain correlations, as do two shortcuts that discard "
    "variables before a lasso.",
    (Control("n", "Rows", (50, 100, 200, 400, 1000), 200, (20, 100_000), cost=float), _PENALTY),
    confounder,
    trial,
    by=("method",),
    repeats=100,
)
