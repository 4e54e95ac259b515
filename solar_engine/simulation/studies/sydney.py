"""Table 4 of Xu and Fisher (2022), on simulated house prices whose true variables are known."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from solar_engine.problem.problem import Problem
from solar_engine.selectors.base import select
from solar_engine.selectors.penalized.elastic_net import ElasticNetSelector
from solar_engine.selectors.penalized.lasso import LassoSelector
from solar_engine.selectors.solar.solar import Solar
from solar_engine.selectors.solar.solar_cv import SolarCV
from solar_engine.simulation.study import Control, Rows, Settings, Study
from solar_engine.simulation.sydney import TRUE_EFFECTS, simulate_sydney
from solar_engine.solvers.refit import refit

MODELS = ("linear", "log", "log, by suburb")


def draw(settings: Settings, rng: np.random.Generator) -> pd.DataFrame:
    table = simulate_sydney(with_suburb=True, random_state=int(rng.integers(2**32)))
    suburb, names = pd.factorize(table["Suburb"])
    charm = settings["charm"] * rng.standard_normal(len(names))  # no column measures it
    return table.assign(Price=(table["Price"] * np.exp(charm[suburb])).round())


def _selections(
    table: pd.DataFrame, rng: np.random.Generator
) -> Iterator[tuple[str, str, pd.Index, float]]:
    """For each model and method: their names, the selected variables, and those variables' R²."""
    X = table.drop(columns=["Price", "Suburb"])
    logged = Problem.of(X, np.log(table["Price"]))
    problems = (
        Problem.of(X, table["Price"]),
        logged,
        replace(logged, row_groups=pd.factorize(table["Suburb"])[0]),
    )
    methods = {
        "Elastic net": ElasticNetSelector(l1_ratio=0.5, cv=5),
        "Lasso": LassoSelector(cv=5),
        "Solar": Solar(),
        "Solar CV": SolarCV(),
    }
    for model, problem in zip(MODELS, problems, strict=True):
        for method, selector in methods.items():
            columns = select(selector.set_params(random_state=rng), problem)[0].columns
            residuals = problem.y - refit(problem, columns).predict(problem.X)
            yield model, method, X.columns[columns], 1 - residuals.var() / problem.y.var()


def trial(table: pd.DataFrame, settings: Settings, rng: np.random.Generator) -> Rows:
    return [
        {
            "model": model,
            "method": method,
            "true": (true := names.isin(TRUE_EFFECTS)).sum(),
            "false": (~true).sum(),
            "r2": r2,
        }
        for model, method, names, r2 in _selections(table, rng)
    ]


def selection_table(
    table: pd.DataFrame, settings: Settings, rng: np.random.Generator
) -> pd.DataFrame:
    variables = table.columns.drop(["Price", "Suburb"])
    chosen = {
        f"{method}, {model}": variables.isin(names)
        for model, method, names, _ in _selections(table, rng)
    }
    return pd.DataFrame({"variable": variables, "true": variables.isin(TRUE_EFFECTS)} | chosen)


STUDY = Study(
    "sydney",
    "A case: simulated Sydney house prices",
    "What goes wrong on data that look real?",
    "In 11,974 simulated Sydney house sales, 11 of 57 variables set the logarithm of the price. "
    "Each suburb also has a charm that no column measures. False variables can look useful by "
    "telling suburbs apart, unless models are tested on new suburbs.",
    (
        Control(
            "charm",
            "Unmeasured charm",
            (0.0, 0.05, 0.1, 0.2, 0.3),
            0.2,
            (0, 1),
        ),
    ),
    draw,
    trial,
    by=("model", "method"),
    repeats=5,
    detail=selection_table,
)
