"""Least-squares coefficients with intervals."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from solar_engine.inference.likelihood import regression_of
from solar_engine.inference.regression import STATISTICS, Errors
from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.selectors import inputs
from solar_engine.selectors.options import check_share


def coefficient_table(
    X: ArrayLike,
    y: ArrayLike,
    support: ArrayLike,
    *,
    errors: Errors = "auto",
    alpha: float = 0.05,
    sample_weight: ArrayLike | None = None,
    groups: ArrayLike | None = None,
) -> pd.DataFrame:
    """Least squares on the selected columns, with standard errors and intervals.

    The model has an intercept. The figures are valid only on rows that did not choose `support`.

    Parameters
    ----------
    X : array-like or DataFrame of shape (n_rows, n_columns)
        The candidate columns, as finite numbers.
    y : array-like of shape (n_rows,)
        The response.
    support : array-like
        The selected columns: a boolean mask, indices, or a DataFrame's column names.
    errors : {"auto", "classical", "hc3", "cluster"}, default="auto"
        The standard errors. "auto" clusters by `groups` (CR2) if there are any, and is HC3
        otherwise. Both have Satterthwaite's degrees of freedom [2]_.
    alpha : float, default=0.05
        The intervals cover with probability 1 - alpha.
    sample_weight : array-like of shape (n_rows,), default=None
        Weights for weighted least squares. They must not be negative.
    groups : array-like of shape (n_rows,), default=None
        Labels of groups of rows, which are the clusters.

    Returns
    -------
    DataFrame
        `coef`, `se`, `t`, `p_value`, `lower` and `upper` by variable. They are NaN where the rows
        cannot tell a variable from the others, or where one row or cluster alone decides it.

    References
    ----------
    .. [1] MacKinnon, J. G. and White, H. (1985). "Some heteroskedasticity-consistent covariance
           matrix estimators with improved finite sample properties". Journal of Econometrics.
    .. [2] Bell, R. M. and McCaffrey, D. F. (2002). "Bias reduction in standard errors for linear
           regression with multi-stage samples". Survey Methodology.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import coefficient_table
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 8))
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> table = coefficient_table(X, y, [0, 1])
    >>> table["coef"].round().to_dict()
    {'x0': 3.0, 'x1': -2.0}
    >>> table.query("lower > 0").index.tolist()
    ['x0']
    """
    check_share("alpha", alpha, may_be_one=False)
    problem, names = inputs.named_problem(X, y, sample_weight, groups)
    columns = inputs.support_of(support, names)
    statistics = t_tests(problem, problem.rows, columns, errors, alpha)
    return pd.DataFrame(statistics, index=names[columns], columns=STATISTICS)


def t_tests(
    problem: Problem, rows: Indices, columns: Indices, errors: Errors, alpha: float = 0.05
) -> Floats:
    """Fit `columns` on `rows`, and return a row of `STATISTICS` for each; NaN if not estimable."""
    if len(rows) < len(columns) + 2:
        return np.full((len(columns), len(STATISTICS)), np.nan)
    part = problem.on_rows(np.isin(np.arange(len(problem.y)), rows))
    return regression_of(part, columns, errors).t_tests(np.arange(len(columns)), alpha)
