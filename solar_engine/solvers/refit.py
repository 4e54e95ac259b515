"""The one way to fit a chosen list of columns."""

from solar_engine.problem.fits import LinearFit
from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Indices
from solar_engine.solvers.least_squares import least_squares
from solar_engine.solvers.newton import newton_fit


def refit(problem: Problem, columns: Indices) -> LinearFit:
    """The unpenalised fit of the controls and `columns`, less any that the earlier ones span."""
    if problem.family.is_least_squares:
        return least_squares(problem, columns)
    return newton_fit(problem, lambda working: least_squares(working, columns))
