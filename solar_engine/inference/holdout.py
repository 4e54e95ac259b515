"""t-tests on the rows that the selection has seen: naive, and the hold-out average."""

import warnings

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats
from sklearn.utils import check_X_y

from solar_engine.core.arrays import Floats, Indices, Seed
from solar_engine.core.problem import SPANNED, Problem
from solar_engine.core.splits import partition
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
    data, target = check_X_y(X, y, dtype=np.float64, y_numeric=True)
    n_rows, n_columns = data.shape
    weights, clusters = (
        inputs.weights_of(sample_weight, n_rows, 2),
        inputs.labels_of(groups, n_rows),
    )
    problem = Problem.of(data, target, weights=weights, clusters=clusters)
    names = pd.Index(getattr(X, "columns", [f"x{j}" for j in range(n_columns)]))
    columns = np.array(inputs.positions_of("support", support, names, n_columns), dtype=np.intp)
    statistics = holdout_average(problem, columns, n_folds, np.random.default_rng(random_state))
    if np.isnan(statistics).any():
        warnings.warn(
            "Some variables could not be tested: a round has too few rows for them, or they are "
            "constant there, or a combination of the others. Their statistics are NaN.",
            stacklevel=2,
        )
    return pd.DataFrame(statistics, index=names[columns].rename("variable"), columns=STATISTICS)


def holdout_average(
    problem: Problem, columns: Indices, n_folds: int, rng: np.random.Generator
) -> Floats:
    rounds = [
        t_tests(problem, rows, columns) for rows, _ in partition(problem, n_folds, rng).rows()
    ]
    return np.mean(rounds, axis=0)


def t_tests(problem: Problem, rows: Indices, columns: Indices) -> Floats:
    """Classical least-squares `STATISTICS`, a row for each of `columns`."""
    if len(rows) < len(columns) + 2:
        return np.full((len(columns), len(STATISTICS)), np.nan)
    block = problem.block(rows, columns)
    lengths = np.linalg.norm(block[:, :-1], axis=0)
    lengths[lengths == 0] = 1.0
    left, singular, right = np.linalg.svd(block[:, :-1] / lengths, full_matrices=False)
    rank = np.count_nonzero(singular**2 > SPANNED / len(singular))
    solver = right[:rank].T / singular[:rank] / lengths[:, np.newaxis]
    projection = block[:, -1] @ left[:, :rank]
    residuals = block[:, -1] - left[:, :rank] @ projection
    freedom = len(rows) - rank

    coefficients = solver @ projection
    errors = np.linalg.norm(solver, axis=1) * np.sqrt(residuals @ residuals / freedom)
    with np.errstate(divide="ignore", invalid="ignore"):  # an exact fit has no error
        t = coefficients / errors
    statistics = np.column_stack([coefficients, errors, t, 2 * stats.t.sf(np.abs(t), freedom)])
    # A column in a linear dependency has no coefficient of its own, so it gets no number.
    statistics[np.linalg.norm(right[rank:], axis=0) > 1e-4] = np.nan
    return statistics[1:]
