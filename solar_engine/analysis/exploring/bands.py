"""Confidence intervals for effects, with the model's variables taken as given."""

from dataclasses import replace

import numpy as np

from solar_engine.analysis.exploring.decomposition import Decomposition
from solar_engine.analysis.questions.tested_rows import grouped_by_its_levels
from solar_engine.analysis.running.results import MethodResult
from solar_engine.analysis.validating.verdict import equal_periods
from solar_engine.inference.likelihood import regression_of
from solar_engine.inference.regression import Errors, Regression
from solar_engine.problem.intercepts.absorbing import within
from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats
from solar_engine.runtime.caching import remembered


def effect_bounds(decomposition: Decomposition, contrasts: Floats) -> tuple[Floats, Floats]:
    """Confidence bounds for each contrast, from an unpenalised fit of the model's columns.

    The standard errors are of the kind that the Inference page uses.
    """
    regression, moving = _unpenalised(decomposition.model), np.count_nonzero(contrasts, axis=0) > 0
    if moving.sum() != 1:
        return regression.intervals(contrasts)
    ends = contrasts[:, moving] * np.concatenate(regression.intervals(1.0 * moving[np.newaxis]))
    return ends.min(axis=1), ends.max(axis=1)  # along a straight line, one interval serves


@remembered
def _unpenalised(model: MethodResult) -> Regression:
    design, columns = model.design, model.fit.columns
    problem = _independent_rows(model, design.X[:, columns])
    if design.as_given.is_ordered and problem.clusters is None:
        problem = replace(problem, row_groups=equal_periods(len(design.y)))
    spans, names = design.encoding.spans, [] if len(design.levels) else design.imputed
    cells = {spans[name].start: design.columns[name].is_missing for name in names}
    filled = {place: cells[j] for place, j in enumerate(columns.tolist()) if j in cells}
    return regression_of(problem, np.arange(len(columns)), "auto", filled)


def regression_on(model: MethodResult, X: Floats, errors: Errors = "auto") -> Regression:
    """The regression of the response on `X`, with the model's weights, clusters and intercepts."""
    return regression_of(_independent_rows(model, X), np.arange(X.shape[1]), errors)


def _independent_rows(model: MethodResult, X: Floats) -> Problem:
    """The problem of the response on `X`, with the model's intercepts for levels taken out."""
    design = model.design
    grouped = grouped_by_its_levels(design)[0].as_given
    problem = Problem.of(X, design.response, weights=grouped.weights, row_groups=grouped.row_groups)
    problem = replace(problem, family=grouped.family, offset=grouped.offset)
    if shrunk := model.random_intercepts:
        return shrunk.decorrelated(problem)
    return within(problem, design.levels[0]) if design.plan.absorbed else problem


@remembered
def is_penalised(decomposition: Decomposition) -> bool:
    """Whether the model's coefficients differ from those on which its bands are centred."""
    fit, X = decomposition.model.fit, decomposition.design.X
    distance = np.std(
        decomposition.design.intercepts.refit(fit.columns).predict(X) - fit.predict(X)
    )
    return bool(distance > 1e-4 * decomposition.unit)
