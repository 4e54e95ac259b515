"""How well a method predicts rows that it has never seen."""

from collections.abc import Callable, Iterator
from typing import Literal

import numpy as np
import pandas as pd

from solar_engine.analysis.analysis import Analysis, make_selector
from solar_engine.analysis.registry import METHODS
from solar_engine.errors import InputError
from solar_engine.problem.fits import LinearFit
from solar_engine.problem.problem import Problem
from solar_engine.problem.splits import bootstrap, folds
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.threads import reported_map, serial_blas
from solar_engine.selectors.base import select
from solar_engine.selectors.options import check_choice
from solar_engine.solvers.refit import refit
from solar_engine.solvers.ridge import cross_validated_ridge
from solar_engine.tables.design import Design, prepare
from solar_engine.tables.reading import Table

Estimate = Literal["cv", "632"]
Fitter = Callable[[Problem], LinearFit]

N_FOLDS, N_BOOTSTRAPS = 5, 25
REFERENCES = {"all-ols": "Least squares on all variables", "all-ridge": "Ridge on all variables"}


def prediction_errors(
    analysis: Analysis, table: Table | pd.DataFrame, *, estimate: Estimate = "cv"
) -> pd.DataFrame:
    """Each method's error on unseen rows, with least squares and ridge on all variables beside.

    The preparation and the whole selection are repeated in each of 5 folds ("cv"), or on each of
    25 bootstrap samples ("632", Efron's .632 estimator). All methods get the same rows.

    Returns
    -------
    DataFrame
        `label`, `rmse` and `r2` by method; NaN for a method that cannot run on those rows.
    """
    design = prepare(table if isinstance(table, pd.DataFrame) else table.frame, analysis)
    return errors_on(analysis, design, estimate)


def errors_on(analysis: Analysis, design: Design, estimate: Estimate) -> pd.DataFrame:
    check_choice("estimate", estimate, ("cv", "632"))
    if estimate == "632" and design.problem.is_ordered:
        raise InputError(
            "The bootstrap mixes earlier and later rows. Use cross-validation instead."
        )
    labels = {name: METHODS[name].label for name in analysis.methods} | REFERENCES
    rows = reported_map(lambda name: _error(analysis, name, design, estimate), list(labels), 1)
    table = pd.DataFrame(rows, index=pd.Index(list(labels), name="method"), columns=["rmse", "r2"])
    return table.assign(label=labels.values())[["label", "rmse", "r2"]]


def out_of_sample_r2(analysis: Analysis, name: str, design: Design) -> float:
    return _error(analysis, name, design, "cv")[1]


def _error(
    analysis: Analysis, name: str, design: Design, estimate: Estimate
) -> tuple[float, float]:
    fitter, problem = _fitter(analysis, name), design.problem
    totals, times = np.zeros((2, len(design.y)))

    def test(resample: tuple[Indices, Floats, Indices]) -> None:
        train, copies, rows = resample
        training = design.learnt_from(train)
        fit = fitter(training.problem.repeated(copies))
        totals[rows] += (design.y[rows] - fit.predict(training.encode_rows(design, rows))) ** 2
        times[rows] += 1

    try:
        reported_map(test, list(_resamples(problem, estimate, analysis.seed)), 1)
        weights = problem.weights * (times > 0)
        error = np.average(totals / np.maximum(times, 1), weights=weights)
        if estimate == "632":
            seen = (design.y - fitter(problem).predict(design.X)) ** 2
            error = 0.632 * error + 0.368 * np.average(seen, weights=problem.weights)
    except ValueError:
        return np.nan, np.nan
    variance = np.average((design.y - np.average(design.y, weights=weights)) ** 2, weights=weights)
    return float(np.sqrt(error)), float(1 - error / variance) if variance else np.nan


def _resamples(
    problem: Problem, estimate: Estimate, seed: int
) -> Iterator[tuple[Indices, Floats, Indices]]:
    """The rows to learn from, how many copies of each, and the rows to test on."""
    rng = np.random.default_rng([seed, 1])  # not the stream that the methods draw from
    if estimate == "cv":
        for train, test in folds(problem, N_FOLDS, rng).rows():
            yield train, np.ones(len(train)), test
        return
    for _ in range(N_BOOTSTRAPS):
        sample = bootstrap(problem, rng)
        if len(test := np.setdiff1d(problem.rows, sample.rows)):
            yield sample.rows, (sample.weights / problem.weights)[sample.rows], test


def _fitter(analysis: Analysis, name: str) -> Fitter:
    def on_all_variables(problem: Problem) -> LinearFit:
        with serial_blas():
            if name == "all-ridge":
                splits = folds(problem, 10, np.random.default_rng(analysis.seed))
                return cross_validated_ridge(problem, splits, threads=1)
            if problem.n_columns + 1 >= len(problem.rows):
                raise ValueError("Least squares needs more rows than variables.")
            return refit(problem, np.arange(problem.n_columns))

    if name in REFERENCES:
        return on_all_variables
    return lambda problem: select(make_selector(analysis, name), problem)[0]
