"""P-values by data splitting: select on one half of the rows, and test on the other."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import clone

from solar_engine.errors import InputError
from solar_engine.inference.coefficients import t_tests
from solar_engine.inference.regression import P_VALUE, Errors
from solar_engine.problem.problem import Problem
from solar_engine.problem.splits import subsample
from solar_engine.runtime.arrays import Floats, Indices, Mask, Seed
from solar_engine.runtime.threads import serial_blas
from solar_engine.selectors.base import Selector, select
from solar_engine.selectors.inputs import named_problem
from solar_engine.selectors.solar.solar import Solar

_FEWEST_GROUPS = 12


@dataclass(frozen=True)
class Round:
    """One round of data splitting: the columns that one half selects, tested on the other."""

    columns: Indices  # screened on one half
    rows: Indices  # the other half
    statistics: Floats

    def p_values(self, n_columns: int) -> Floats:
        """A p-value for every column; 1 for one that was not screened in, or not testable."""
        p_values = np.ones(n_columns)
        p_values[self.columns] = np.nan_to_num(self.statistics[:, P_VALUE], nan=1.0)
        return p_values


def split_test(
    X: ArrayLike,
    y: ArrayLike,
    *,
    screen: Selector | None = None,
    errors: Errors = "auto",
    sample_weight: ArrayLike | None = None,
    groups: ArrayLike | None = None,
    random_state: Seed = None,
) -> pd.Series:
    """Two-round data splitting: a p-value for each column, 1 unless both halves select it.

    Each half of the rows selects for the other to test, and the p-value is twice the mean of the
    two. It is valid for one variable at a time, if the screen finds the true variables. It
    depends on the split; that of `MultiSplit` does so much less.

    Parameters
    ----------
    X : array-like or DataFrame of shape (n_rows, n_columns)
        The candidate columns, as finite numbers.
    y : array-like of shape (n_rows,)
        The response.
    screen : selector or None, default=None
        What selects on a half: a selector of this package, without `keep` or `column_groups`.
        None means `Solar()`.
    errors : {"auto", "classical", "hc3", "cluster"}, default="auto"
        The standard errors. "auto" clusters by `groups` if there are any, and is HC3 otherwise.
    sample_weight : array-like of shape (n_rows,), default=None
        Weights for weighted least squares. They must not be negative.
    groups : array-like of shape (n_rows,), default=None
        Labels of groups of rows. A group stays in one half. At least 12 are needed.
    random_state : int, Generator, RandomState or None, default=None
        Seeds every random draw. Pass an int for the same result each time.

    Returns
    -------
    Series
        The p-values by variable, not adjusted for testing many variables.

    References
    ----------
    .. [1] Wasserman, L. and Roeder, K. (2009). "High dimensional variable selection". Annals of
           Statistics.
    .. [2] Meinshausen, N., Meier, L. and Bühlmann, P. (2009). "P-values for high-dimensional
           regression". Journal of the American Statistical Association.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import split_test
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 8))
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> p_values = split_test(X, y, random_state=0)
    >>> p_values[p_values < 0.01].index.tolist()
    ['x0', 'x1']
    """
    problem, names = named_problem(X, y, sample_weight, groups)
    with serial_blas():
        rounds = two_rounds(problem, screen, errors, np.random.default_rng(random_state))
    return pd.Series(combined(rounds, len(names)), names, name="p_value")


def two_rounds(
    problem: Problem, screen: Selector | None, errors: Errors, rng: np.random.Generator
) -> list[Round]:
    halves = random_halves(problem, rng)
    return [
        one_round(problem.on_rows(a), b, screen, errors, rng) for a, b in (halves, halves[::-1])
    ]


def combined(rounds: list[Round], n_columns: int) -> Floats:
    return np.minimum(rounds[0].p_values(n_columns) + rounds[1].p_values(n_columns), 1.0)


def random_halves(problem: Problem, rng: np.random.Generator) -> tuple[Mask, Mask]:
    if problem.is_ordered:
        raise ValueError(
            "These tests need independent rows or groups, and rows in time order are not. Test the "
            "models on whole groups of rows instead, grouped by a column such as month or year."
        )
    if problem.clusters is not None and len(set(problem.clusters[problem.rows])) < _FEWEST_GROUPS:
        raise ValueError(
            f"Testing on half of the groups takes at least {_FEWEST_GROUPS} groups. With fewer, "
            "keep the grouping column as a control instead."
        )
    half = subsample(problem, 0.5, rng)
    return half, problem.in_play & ~half


def one_round(
    screening: Problem,
    test: Mask,
    screen: Selector | None,
    errors: Errors,
    rng: np.random.Generator,
) -> Round:
    screen = Solar() if screen is None else screen
    if not isinstance(screen, Selector) or np.size(screen.keep) or len(screen.column_groups):
        raise InputError("screen must be one of Solar's selectors, without keep or column_groups.")
    fit, _ = select(clone(screen).set_params(random_state=rng, n_jobs=1), screening)
    rows = np.flatnonzero(test)
    columns = fit.columns
    if len(columns) > len(rows) // 2:  # too many to test: keep the controls and the largest effects
        effects = np.abs(fit.coefficients) * screening.X[np.ix_(screening.rows, columns)].std(
            axis=0
        )
        columns = columns[np.lexsort([-effects, ~np.isin(columns, screening.controls)])]
        columns = columns[: max(len(rows) // 2, len(screening.controls))]
    return Round(columns, rows, t_tests(screening, rows, columns, errors))
