"""The columns that Solar CV looks at beyond its ranking, and how they correlate."""

import numpy as np

from solar_engine.problem.folds import Folds
from solar_engine.problem.grams import partial_correlations
from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.solvers.refit import refit


def correlations_of(folds: Folds, columns: Indices) -> Floats:
    problem = folds.problem
    columns = np.concatenate([problem.controls, columns])
    return partial_correlations(folds.whole.gram(columns), len(problem.controls))


def closest_to_residuals(problem: Problem, selected: Indices, count: int) -> Indices:
    """The columns most correlated with what `selected` leaves unexplained."""
    if problem.n_columns <= count:
        return np.arange(problem.n_columns)
    residuals = problem.y - refit(problem, selected).predict(problem.X)
    products = (residuals * problem.weights * problem.in_play) @ problem.X
    return np.sort(np.argpartition(-np.abs(products) / problem.spreads, count)[:count])
