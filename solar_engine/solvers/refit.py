"""The one way to fit a chosen list of columns."""

import numpy as np

from solar_engine.problem.base import BaseProblem
from solar_engine.problem.fits import LinearFit
from solar_engine.problem.powers import Powers
from solar_engine.problem.problem import rows_or_refuse
from solar_engine.runtime.arrays import Indices
from solar_engine.solvers.least_squares import least_squares
from solar_engine.solvers.newton import maximum_likelihood


def refit(problem: BaseProblem, columns: Indices) -> LinearFit:
    """The unpenalised fit of the controls and `columns`, less any that the earlier ones span."""
    if powers := Powers.of(problem, np.concatenate([problem.controls, columns])):
        return powers.restored(_fitted(powers.applied(problem), powers.completed(columns)))
    return _fitted(problem, columns)


def completed(problem: BaseProblem, selection: Indices) -> Indices:
    """The selected columns, with the lower powers and the curves' straight lines that they need."""
    return Powers.of(problem).completed(problem.terms.with_lines(selection))


def _fitted(problem: BaseProblem, columns: Indices) -> LinearFit:
    if problem.family.is_least_squares:
        return least_squares(problem, columns)
    return maximum_likelihood(rows_or_refuse(problem, "This outcome"), columns).fit
