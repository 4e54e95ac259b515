"""A study with three incomplete predictors, on which R's mice gave the figures to agree with."""

import numpy as np
import pandas as pd
from scipy.special import expit

from solar_engine import Analysis
from solar_engine.inference.likelihood import regression_of
from solar_engine.inference.pooling import pooled
from solar_engine.tables.design import prepare
from solar_engine.tables.multiple_imputation.chain import with_imputations

TERMS = ["a", "b", "c", "smokes", "site = south", "site = west"]


def incomplete_study(family: str, n: int = 600) -> pd.DataFrame:
    """Blanks in `a` go with the outcome, those in `smokes` with `b`, and `site`'s with nothing."""
    rng = np.random.default_rng(0)
    a, b, c = rng.standard_normal((3, n))
    b = 0.6 * a + 0.8 * b
    smokes = 1.0 * (rng.random(n) < expit(c - 1))
    site = np.argmax(np.column_stack([0.7 + 0 * b, 0.6 * b, -0.6 * b]) + rng.gumbel(size=(n, 3)), 1)
    eta = 0.6 * a + 0.3 * c + 0.7 * smokes + np.array([0, 0.5, -0.4])[site]
    frame = pd.DataFrame({"a": a, "b": b, "c": c, "smokes": smokes})
    frame["site"] = np.array(["north", "south", "west"])[site]
    if family == "cox":
        ends, censored = rng.exponential(np.exp(-eta)), rng.exponential(1.5, n)
        frame = frame.assign(y=np.minimum(ends, censored), event=1 * (ends < censored))
    elif family == "binomial":
        frame["y"] = 1 * (rng.random(n) < expit(eta))
    else:
        frame["y"] = eta + rng.standard_normal(n)
    chances = {"a": 0.1 + 0.4 * frame["y"].rank(pct=True), "smokes": 0.4 * expit(b), "site": 0.2}
    for name, chance in chances.items():
        frame[name] = frame[name].mask(rng.random(n) < chance)
    return frame


def analysis_of(family: str) -> Analysis:
    event = "event" if family == "cox" else None
    return Analysis(target="y", family=family, event=event, reference={"site": "north"})


def pooled_figures(family: str, count: int) -> np.ndarray:
    """The estimates of the `TERMS` and their classical errors, from `count` imputations."""
    design = prepare(incomplete_study(family), analysis_of(family))
    design = with_imputations(design, ["a", "smokes", "site"], 0, count)
    every = np.array([design.names.index(name) for name in TERMS])
    fits = [regression_of(x.problem, every, "classical") for x in design.completed]
    return pooled(fits).t_tests(np.arange(len(every)))[:, :2].T
