"""The hold-out average test."""

import warnings

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from solar_engine.inference.coefficients import named_problem, t_tests
from solar_engine.problem.problem import Problem
from solar_engine.problem.splits import partition
from solar_engine.runtime.arrays import Floats, Indices, Seed
from solar_engine.selectors import inputs
from solar_engine.selectors.options import check_count

STATISTICS = ["coef", "se", "t", "p_value"]


def holdout_test(
    X: ArrayLike,
    y: ArrayLike,
    support: ArrayLike,
    n_folds: int = 2,
    random_state: Seed = None,
    *,
    sample_weight: ArrayLike | None = None,
    groups: ArrayLike | None = None,
) -> pd.DataFrame:
    """The hold-out average test of Xu and Fisher (2022).

    Leaves out each fold in turn, fits least squares on the rest, and averages each statistic.
    It is descriptive: the selection has seen these rows, so the p-values are too small.

    Parameters
    ----------
    X : array-like or DataFrame of shape (n_rows, n_columns)
    y : array-like of shape (n_rows,)
    support : array-like
        The selected columns: a boolean mask, indices, or a DataFrame's column names.
    n_folds : int, default=2
    random_state : int, Generator or RandomState, optional
    sample_weight, groups : array-like of shape (n_rows,), optional
        Weights for weighted least squares, and labels of rows that stay in one fold.

    Returns
    -------
    DataFrame
        `coef`, `se`, `t` and `p_value` by variable. They are NaN, with a warning, for a variable
        whose effect some round cannot tell from the others', as with too few rows.
    """
    check_count("n_folds", n_folds, at_least=2)
    problem, names = named_problem(X, y, sample_weight, groups)
    columns = np.array(inputs.positions_of("support", support, names, len(names)), dtype=np.intp)
    statistics = holdout_average(problem, columns, n_folds, np.random.default_rng(random_state))
    if np.isnan(statistics).any():
        warnings.warn(
            "Some variables could not be tested: a round has too few rows for them, or they are "
            "constant there, or a combination of the others. Their statistics are NaN.",
            stacklevel=2,
        )
    return pd.DataFrame(statistics, index=names[columns], columns=STATISTICS)


def holdout_average(
    problem: Problem, columns: Indices, n_folds: int, rng: np.random.Generator
) -> Floats:
    rounds = [
        t_tests(problem, rows, columns, "classical")[:, : len(STATISTICS)]
        for rows, _ in partition(problem, n_folds, rng).rows()
    ]
    return np.mean(rounds, axis=0)
