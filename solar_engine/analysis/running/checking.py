"""Asking a model's family to check its fit."""

from functools import partial

import numpy as np

from solar_engine.analysis.running.results import MethodResult
from solar_engine.families.checks import Check, FittedModel, FittedTerm, PredictedRows, Refit
from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.caching import remembered
from solar_engine.solvers.newton import maximum_likelihood
from solar_engine.tables.design import Design


def fit_checks(model: MethodResult, unseen: PredictedRows | None) -> list[Check]:
    """The family's checks of a model's fit: without `unseen` rows, only those that need none."""
    return list(model.design.family.checks(as_fitted(model), unseen))


@remembered
def as_fitted(model: MethodResult) -> FittedModel:
    """A model in the form that its family's checks take."""
    design, columns = model.design, model.fit.columns
    rows = predicted_rows(design.as_given, model.linear_predictor)
    refitted = partial(_unpenalised, design, columns)
    return FittedModel(model.label, design.plan.choices, rows, len(columns), refitted)


def predicted_rows(problem: Problem, eta: Floats) -> PredictedRows:
    """The response and the linear predictor `eta`, in the rows that have both it and a weight."""
    rows = np.isfinite(eta) & (problem.weights > 0)
    exposures = np.exp(problem.with_offset(np.zeros(len(eta))))
    return PredictedRows(problem.response[rows], eta[rows], problem.weights[rows], exposures[rows])


def _unpenalised(design: Design, columns: Indices) -> Refit:
    problem = design.problem
    best = maximum_likelihood(problem, np.setdiff1d(columns, problem.controls))
    fitted, owners = best.likelihood, design.terms.owners[best.fit.columns]
    exposures = np.exp(fitted.offset + np.zeros(len(fitted.y)))
    rows = PredictedRows(fitted.y, best.solution.eta, fitted.weights, exposures)
    terms = [
        FittedTerm(design.terms[k].name, design.terms[k].sources, owners == k)
        for k in np.unique(owners)
    ]
    return Refit(rows, fitted.X[:, best.used][:, 1:], best.fit.coefficients, terms)
