"""What an odds ratio comes to in percentage points, on average over the rows."""

import numpy as np

from solar_engine.analysis.results import MethodResult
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
