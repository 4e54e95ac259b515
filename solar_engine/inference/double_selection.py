"""Choosing the controls for one variable (Belloni, Chernozhukov and Hansen, 2014).

A confounder that is missed in explaining the response is usually caught in explaining the
variable. Only what is weak in both stays out, and that biases the estimate little.
"""

from dataclasses import replace

import numpy as np

from solar_engine.problem.autocorrelation import noise_autoregression, whitened
from solar_engine.problem.problem import Problem
from solar_engine.problem.splits import periods
from solar_engine.runtime.arrays import Indices
from solar_engine.selectors.base import select
from solar_engine.selectors.solar.solar_cv import SolarCV

_ROWS_A_COLUMN, _EVENTS_A_COLUMN = 2, 3


def rows_allow_all_columns(problem: Problem, n_columns: int | None = None) -> bool:
    """Whether there are rows enough for one fit of all the problem's columns, or of so many."""
    return (n_columns or problem.n_columns) <= most_columns(problem)


def most_columns(problem: Problem) -> int:
    """The most columns that the rows allow in one fit of all."""
    if not problem.family.is_least_squares:
        return problem.n_informative // _EVENTS_A_COLUMN
    n_free = len(problem.rows) - (problem.n_forced - len(problem.controls))
    return n_free // _ROWS_A_COLUMN


def for_testing(problem: Problem, columns: Indices) -> Problem:
    """The problem to run tests on: rows in time order are whitened, and clustered in periods.

    The whitening follows the noise beside `columns`, and the clusters cover whatever
    autocorrelation it leaves. Events cannot be whitened, so their periods are longer.
    """
    if not problem.is_ordered or problem.clusters is not None:
        return replace(problem, is_ordered=False, splits=None)
    is_whitened, innovations = problem.family.is_least_squares, problem
    if is_whitened:
        innovations = whitened(problem, noise_autoregression(problem, columns))
    n_rows = len(innovations.rows)
    n_times = n_rows if problem.times is None else len(np.unique(problem.times[problem.rows]))
    # The whitening runs from row to row. If many share a time, it leaves more for the periods.
    count = max(
        round(0.6 * n_times ** (2 / 3 if is_whitened and 2 * n_times > n_rows else 1 / 2)), 4
    )
    return replace(innovations, row_groups=periods(innovations, count), is_ordered=False)


def doubly_selected(
    problem: Problem, own: Indices, seed: int, threads: int, barred: Indices | None = None
) -> Indices:
    """The controls for the columns `own`: those kept, and what explains them or the response."""
    X, unused = problem.X.copy(), own if barred is None else np.union1d(own, barred)
    X[:, unused] = problem.shift[unused]  # a constant column never enters
    # Taking rows as independent errs towards more controls, which is the safe side.
    others = replace(problem, controls=np.setdiff1d(problem.controls, unused), row_groups=None)
    others = others.without_column_groups().with_data(X, problem.response)
    selector = SolarCV(n_repeats=1, random_state=seed, n_jobs=threads)
    problems = [others, *map(others.with_numeric_response, problem.X[:, own].T)]
    found = [select(selector, x)[0].columns for x in problems]
    return np.unique(np.concatenate([others.controls, *found]))
