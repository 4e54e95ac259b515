"""What an odds ratio comes to in percentage points, on average over the rows."""

import numpy as np

from solar_engine.analysis.explaining.steps import step_of
from solar_engine.analysis.running.results import MethodResult
from solar_engine.problem.problem import Problem
from solar_engine.problem.terms import Term
from solar_engine.runtime.arrays import Floats


def average_points(problem: Problem, start: Floats, change: float) -> float:
    """The rise in the chance when each row's linear predictor goes up by `change` from `start`."""
    before, after = (problem.family.mean(eta) for eta in (start, start + change))
    return 100 * float(np.average(after - before, weights=problem.weights))


def without_term(model: MethodResult, term: Term) -> Floats:
    """The linear predictor if the term were 0, or at its reference level, in every row."""
    products = [j for j, factors in model.factors.items() if not factors.isdisjoint(term.span)]
    columns = [j for j in {*term.span, *products} if j in model.slopes]
    return model.linear_predictor - model.design.X[:, columns] @ [model.slopes[j] for j in columns]


def step_points(model: MethodResult, column: int, coefficient: float) -> float:
    """The percentage points that a column's round step adds to the chance; NaN without chances."""
    design, start = model.design, model.linear_predictor
    if not design.family.has_points:
        return np.nan
    step, values = step_of(design, column)[0], design.X[:, column]
    if step == np.ptp(values):  # as with a level: no row can go a step further
        start = without_term(model, design.terms.of_column(column)) + coefficient * values.min()
    return average_points(design.as_given, start, coefficient * step)
