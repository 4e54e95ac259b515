"""Least-squares coefficients with intervals, from statsmodels."""

from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats
from sklearn.utils import check_X_y

from solar_engine.errors import InputError
from solar_engine.problem.problem import SPANNED, Problem
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.selectors import inputs
from solar_engine.selectors.options import check_choice, check_share
from solar_engine.solvers.least_squares import independent

Errors = Literal["auto", "classical", "hc3", "cluster"]

STATISTICS = ["coef", "se", "t", "p_value", "lower", "upper"]
P_VALUE = STATISTICS.index("p_value")
_ROUNDING = 1e-9
_FEWEST_CLUSTERS = 5  # in which a variable must vary, or its clustered error is far too small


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
        The standard errors. "auto" clusters by `groups` if there are any, and is HC3 otherwise.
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
        cannot tell a variable from the others, or it varies in fewer than five clusters.

    References
    ----------
    .. [1] MacKinnon, J. G. and White, H. (1985). "Some heteroskedasticity-consistent covariance
           matrix estimators with improved finite sample properties". Journal of Econometrics.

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
    problem, names = named_problem(X, y, sample_weight, groups)
    columns = np.array(inputs.positions_of("support", support, names, len(names)), dtype=np.intp)
    statistics = t_tests(problem, problem.rows, columns, errors, alpha)
    return pd.DataFrame(statistics, index=names[columns], columns=STATISTICS)


def named_problem(
    X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None, groups: ArrayLike | None
) -> tuple[Problem, pd.Index]:
    data, target = check_X_y(X, y, dtype=np.float64, y_numeric=True)
    weights, row_groups = (
        inputs.weights_of(sample_weight, len(data), 2),
        inputs.labels_of(groups, len(data)),
    )
    names = getattr(X, "columns", [f"x{j}" for j in range(data.shape[1])])
    return Problem.of(data, target, weights=weights, row_groups=row_groups), pd.Index(
        names, name="variable"
    )


def kind_of_errors(errors: Errors, problem: Problem) -> Errors:
    check_choice("errors", errors, ("auto", "classical", "hc3", "cluster"))
    if errors == "cluster" and problem.row_groups is None:
        raise InputError("Clustered standard errors need a column that groups the rows.")
    if errors == "auto":
        return "hc3" if problem.row_groups is None else "cluster"
    return errors


def t_tests(
    problem: Problem,
    rows: Indices,
    columns: Indices,
    errors: Errors,
    alpha: float = 0.05,
    *,
    satterthwaite: bool = False,
) -> Floats:
    """`STATISTICS`, a row for each of `columns`; NaN for one that these rows cannot estimate.

    With `satterthwaite`, a robust error's p-value allows for how few rows or clusters it rests on.
    """
    from statsmodels.regression.linear_model import OLS  # slow to import

    errors = kind_of_errors(errors, problem)
    statistics = np.full((len(columns) + 1, len(STATISTICS)), np.nan)
    block = problem.block(rows, columns)
    lengths = np.linalg.norm(block[:, :-1], axis=0)
    lengths[lengths == 0] = 1.0
    X, y = block[:, :-1] / lengths, block[:, -1]
    basis, is_estimable = _span(X)
    if errors == "hc3" and not (is_free := np.sum(basis**2, axis=1) < 1 - 1e-6).all():
        # A row that is fitted exactly gives 0 / 0. It informs only a variable that it alone has.
        X, y = X[is_free], y[is_free]
        basis, is_estimable = _span(X)
    clusters = None
    if errors == "cluster":
        assert problem.row_groups is not None
        clusters = np.unique(problem.row_groups[rows], return_inverse=True)[1]
        is_estimable[1:] &= (
            _clusters_spanned(problem.X[np.ix_(rows, columns)], clusters) >= _FEWEST_CLUSTERS
        )
    if len(y) <= basis.shape[1] or len(rows) < len(columns) + 2 or not is_estimable[1:].any():
        return statistics[1:]

    used = np.flatnonzero(independent(X.T @ X))
    is_estimable &= np.isin(np.arange(X.shape[1]), used)
    kind = {"classical": "nonrobust", "hc3": "HC3", "cluster": "cluster"}[errors]
    with np.errstate(divide="ignore", invalid="ignore"):  # an exact fit has no error
        options = None if clusters is None else {"groups": clusters}
        fit = OLS(y, X[:, used], hasconst=False).fit(cov_type=kind, cov_kwds=options, use_t=True)
        statistics[used] = np.column_stack(
            [fit.params, fit.bse, fit.tvalues, fit.pvalues, fit.conf_int(alpha)]
        )
        if satterthwaite and errors != "classical":
            freedom = _effective_freedom(fit.model.pinv_wexog, clusters)
            p_values = 2 * stats.t.sf(np.abs(fit.tvalues), freedom)
            statistics[used, P_VALUE] = np.maximum(fit.pvalues, p_values)
    if fit.ssr < _ROUNDING**2 * (y @ y):  # in an exact fit, rounding would pass for an effect
        is_estimable[used] &= np.abs(fit.params) > _ROUNDING * np.linalg.norm(y)
    statistics[:, [0, 1, 4, 5]] /= lengths[:, np.newaxis]
    statistics[~is_estimable] = np.nan
    return statistics[1:]


def _effective_freedom(influences: Floats, clusters: Indices | None) -> Floats:
    """Satterthwaite's degrees of freedom: an indicator with ten rows has about nine."""
    shares = influences**2
    if clusters is not None:
        shares = np.array([np.bincount(clusters, row) for row in shares])
    return np.maximum(shares.sum(axis=1) ** 2 / np.sum(shares**2, axis=1) - 1, 1.0)


def _span(X: Floats) -> tuple[Floats, Mask]:
    """An orthonormal basis, and the columns that are in no linear dependency."""
    values, vectors = np.linalg.eigh(X.T @ X)
    kept = values > SPANNED / 100
    return X @ (vectors[:, kept] / np.sqrt(values[kept])), np.sum(
        vectors[:, ~kept] ** 2, axis=1
    ) < 1e-8


def _clusters_spanned(X: Floats, clusters: Indices) -> Indices:
    """For each column, in how many clusters it departs from its median."""
    departs = np.median(X, axis=0) != X
    return np.array([len(np.unique(clusters[column])) for column in departs.T], dtype=np.intp)
