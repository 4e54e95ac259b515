"""The test of whether any term at all has an effect."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from solar_engine.inference.bends.chosen import p_value_of
from solar_engine.inference.pooling import pooled
from solar_engine.inference.regression import Errors, Regression
from solar_engine.problem.problem import Problem
from solar_engine.solvers.newton import maximum_likelihood, next_step

_FLATTEST = 1e-12  # a row's curvature, as a share of the largest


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
    return next_step(problem, best, _FLATTEST)
