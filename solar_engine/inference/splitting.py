"""Valid p-values by data splitting: select on one half of the rows, and test on the other."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import clone

from solar_engine.errors import InputError
from solar_engine.inference.coefficients import P_VALUE, Errors, named_problem, t_tests
from solar_engine.problem.problem import Problem
from solar_engine.problem.splits import subsample
from solar_engine.runtime.arrays import Floats, Indices, Mask, Seed
from solar_engine.runtime.threads import serial_blas
from solar_engine.selectors.base import Selector, select
from solar_engine.selectors.solar.solar import Solar

_FEWEST_GROUPS = 12


@dataclass(frozen=True)
class Round:
    columns: Indices  # screened on one half
    rows: Indices  # the other half
    statistics: Floats

    def p_values(self, n_columns: int) -> Floats:
        """1 for a column that was not screened in, or could not be tested."""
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

    Each half selects for the other to test, and the p-value is twice the mean of the two. It is
    valid for one variable at a time, and depends on the split. `screen` is `Solar()` by default.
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
    if (
        problem.row_groups is not None
        and len(set(problem.row_groups[problem.rows])) < _FEWEST_GROUPS
    ):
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
    if not isinstance(screen, Selector) or len(screen.keep) or len(screen.column_groups):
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
    return Round(columns, rows, t_tests(screening, rows, columns, errors, satterthwaite=True))
