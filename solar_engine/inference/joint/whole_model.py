"""The test of whether any term at all has an effect."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from solar_engine.inference.bends.chosen import p_value_of
from solar_engine.inference.pooling import pooled
from solar_engine.inference.regression import Errors, Regression
from solar_engine.problem.problem import Problem
from solar_engine.solvers.newton import maximum_likelihood


def overall_p_value(
    regression: Regression, problems: Sequence[Problem], errors: Errors, bent: Collection[str] = ()
) -> float:
    """The joint p-value of all columns of a `regression`, which pools its fits to the `problems`.

    A likelihood gets a score test. Wald's would miss a model that all but separates the outcomes.
    """
    if not problems[0].family.is_least_squares:
        fits = [Regression(_at_no_effect(x), regression.columns, errors) for x in problems]
        regression = pooled(fits)
    terms = list(problems[0].terms)
    return p_value_of(regression.with_tempered_errors(), terms, bent, len(terms))


def _at_no_effect(problem: Problem) -> Problem:
    """The least-squares problem of Newton's first step from the model without any column."""
    none = problem.controls[:0]
    best = maximum_likelihood(replace(problem, controls=none), none)
    rows = best.likelihood
    gradient, curvature = problem.family.derivatives(rows.y, best.solution.eta, rows.weights)
    curvature = np.maximum(curvature, 1e-12 * curvature.max() or 1.0)
    steps, roots = np.zeros((2, len(problem.y)))
    steps[problem.rows], roots[problem.rows] = -gradient / curvature, np.sqrt(curvature)
    return replace(problem.with_numeric_response(steps), root_weights=roots)
