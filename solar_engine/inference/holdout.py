"""The hold-out average test."""

import warnings

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from solar_engine.inference.coefficients import t_tests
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
    """The hold-out average test of Xu and Fisher [1]_.

    Leaves out each fold in turn, fits least squares on the rest, and averages each statistic.
    It is descriptive: the selection has seen these rows, so the p-values are too small.

    Parameters
    ----------
    X : array-like or DataFrame of shape (n_rows, n_columns)
        The candidate columns, as finite numbers.
    y : array-like of shape (n_rows,)
        The response.
    support : array-like
        The selected columns: a boolean mask, indices, or a DataFrame's column names.
    n_folds : int, default=2
        The number of folds, at least 2.
    random_state : int, Generator, RandomState or None, default=None
        Seeds every random draw. Pass an int for the same result each time.
    sample_weight : array-like of shape (n_rows,), default=None
        Weights for weighted least squares. They must not be negative.
    groups : array-like of shape (n_rows,), default=None
        Labels of groups of rows. A group stays in one fold.

    Returns
    -------
    DataFrame
        `coef`, `se`, `t` and `p_value` by variable. They are NaN, with a warning, for a variable
        whose effect some round cannot tell from the others', as with too few rows.

    References
    ----------
    .. [1] Xu, N. and Fisher, T. C. G. (2022). "Solar: stable and ultrafast variable selection for
           high dimensional and large-scale data".

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import holdout_test
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 8))
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> table = holdout_test(X, y, [0, 1, 2], random_state=0)
    >>> table.query("p_value < 0.01").index.tolist()
    ['x0', 'x1']
    """
    check_count("n_folds", n_folds, at_least=2)
    problem, names = inputs.named_problem(X, y, sample_weight, groups)
    columns = inputs.support_of(support, names)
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
    """Each column's classical statistics, averaged over fits that each leave out one fold."""
    rounds = [
        t_tests(problem, rows, columns, "classical")[:, : len(STATISTICS)]
        for rows, _ in partition(problem, n_folds, rng).rows()
    ]
    return np.mean(rounds, axis=0)
