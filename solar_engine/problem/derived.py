"""What the tests derive from a problem: a numeric response for any family, and a wider matrix."""

from dataclasses import replace

import numpy as np

from solar_engine.problem.column_groups import ColumnGroups
from solar_engine.problem.problem import Problem
from solar_engine.problem.terms import Term, Terms
from solar_engine.runtime.arrays import Floats


def plain_response(problem: Problem) -> Floats:
    """A numeric version of the response, with which a predictor can be correlated.

    It is `y`, unless rows are watched for unequal times. It is then each row's events, less
    those expected of an average row in that time.
    """
    family, response, ones = problem.family, problem.response, np.ones(len(problem.y))
    if family.is_sum_over_rows and problem.offset is None:
        return problem.y
    eta = family.null_fit(response, ones, problem.offset) * ones
    return family.residuals(response, problem.with_offset(eta), ones)


def with_columns(problem: Problem, added: Floats) -> Problem:
    """The problem with more columns after its own, each a nameless term."""
    new = np.arange(added.shape[1]) + problem.n_columns
    terms = Terms([*problem.terms, *(Term("", ("",), range(j, j + 1), ("",)) for j in new)])
    groups = problem.column_groups
    groups = ColumnGroups(np.append(groups.leaders, new), groups.are_single)
    wider = replace(problem, terms=terms, column_groups=groups)
    return wider.with_data(np.hstack([problem.X, added]), problem.response)
