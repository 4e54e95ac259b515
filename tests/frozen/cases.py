"""The tables and settings behind the frozen answers. They use public names only."""

import numpy as np
import pandas as pd

from solar_engine import Analysis, prediction_errors
from tests.outcomes import outcomes

MAIN = ["solar-cv", "solar", "bsolar", "lasso", "elastic-net"]
OTHERS = (
    "solar-cd solar-elastic-net adaptive-solar fused-solar bolasso stability randomized-lasso "
    "adaptive-lasso relaxed-lasso lasso-refit scad mcp sis isis forward backward stepwise "
    "best-subset multi-split screen-and-clean"
)
LIGHT = {
    "bolasso": {"n_resamples": 8},
    "stability": {"n_resamples": 30, "max_variables": 6},
    "randomized-lasso": {"n_resamples": 30, "max_variables": 6},
    "best-subset": {"max_size": 3},
    "multi-split": {"n_splits": 8},
    "screen-and-clean": {"n_permutations": 200},
}


def correlated(n, p, seed):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(n, p)) + 0.8 * rng.normal(size=(n, 1))
    y = X[:, :6] @ [2, -1.5, 1, 0.6, -0.4, 0.2] + rng.normal(size=n)
    return pd.DataFrame(X * rng.uniform(0.1, 10, p)).add_prefix("x").assign(y=y)


def untidy():
    """With categories, dates, missing values, weights and groups of rows."""
    rng, frame = np.random.default_rng(4), correlated(240, 8, 3)
    kind = rng.choice(list("abcde"), 240, p=[0.4, 0.3, 0.2, 0.09, 0.01])
    frame = frame.assign(
        kind=kind,
        sold=pd.Timestamp("2020-01-01") + pd.to_timedelta(rng.integers(0, 900, 240), "D"),
        town=rng.integers(0, 24, 240),
        weight=rng.uniform(0.3, 3, 240),
        y=frame.y + 1.5 * (kind == "b"),
    )
    frame.loc[::7, "x2"] = np.nan
    return frame


CASES = {
    "tall": (correlated(200, 24, 0), {}),
    "square": (correlated(60, 50, 1), {}),
    "wide": (correlated(50, 320, 2), {}),
    "derived": (untidy(), {"squares": ["x0"], "interactions": ["x1", "kind"]}),
    "weighted": (untidy(), {"weights": "weight", "split_by": "town"}),
    "ordered": (untidy(), {"validation": "latest", "order_by": "sold"}),
    "controls": (untidy(), {"keep": ["x1", "x7"]}),
    "column groups": (untidy(), {"group_levels": True, "column_groups": [["x3", "x6"]]}),
    "yes or no": (outcomes("binomial", 300), {"keep": ["e"]}),
    "count": (outcomes("poisson", 300), {"exposure": "years"}),
    "survival": (outcomes("cox", 300), {"event": "status", "group_levels": True}),
}


def settings(case):
    """The answers date from when "auto" filled with the median."""
    frame, choices = CASES[case]
    return frame, choices | {"missing": "median"}


def models(case):
    frame, choices = settings(case)
    analysis = Analysis(target="y", methods=MAIN + OTHERS.split(), options=LIGHT, **choices)
    return {
        name: {
            "coefficients": model.coefficients,
            "intercept": model.intercept,
            "predictions": model.predictions[:3].tolist(),
        }
        for name, model in analysis.run(frame).methods.items()
    }


def unseen_errors(case):
    frame, choices = settings(case)
    errors = prediction_errors(Analysis(target="y", methods=MAIN, **choices), frame)
    return errors["rmse" if "rmse" in errors else "deviance"].dropna().to_dict()
