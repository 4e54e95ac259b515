"""Fitting any family by a run of weighted least-squares problems."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solar_engine.families import GAUSSIAN
from solar_engine.problem.fits import LinearFit
from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats

_SETTLED, _MOST_STEPS = 1e-8, 100
_FLATTEST = 1e-12  # curvature, as a share of a row's weight


def working_problem(problem: Problem, eta: Floats) -> Problem:
    """The least-squares problem that agrees with the loss, to second order, at `eta`."""
    weights = problem.weights * problem.in_play
    gradient, curvature = problem.family.derivatives(problem.y, eta, weights)
    curvature = np.maximum(curvature, _FLATTEST * weights)
    response = eta - gradient / np.where(curvature > 0, curvature, 1.0)
    response.flags.writeable = False
    shift = np.append(problem.shift[:-1], np.median(eta))
    return replace(
        problem, y=response, root_weights=np.sqrt(curvature), shift=shift, family=GAUSSIAN
    )


def newton_fit(problem: Problem, solve: Callable[[Problem], LinearFit]) -> LinearFit:
    """`solve` fits each working problem, with or without a penalty."""
    weights = problem.weights * problem.in_play
    eta = np.full(len(weights), problem.family.null_fit(problem.y, weights))
    for _ in range(_MOST_STEPS):
        fit = solve(working_problem(problem, eta))
        earlier, eta = eta, fit.predict(problem.X)
        if np.abs(eta - earlier)[problem.rows].max() <= _SETTLED * (1 + np.abs(eta).max()):
            return fit
    raise ArithmeticError(f"The fit did not settle in {_MOST_STEPS} Newton steps.")
