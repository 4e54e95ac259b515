"""The lasso and the elastic net for the families that least squares does not fit.

Half the mean deviance takes the place of RSS / (2 n) in what `PenalizedSolver` minimises.
"""

import numpy as np

from solar_engine.problem.fits import Coefficients
from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Floats
from solar_engine.solvers.newton import maximum_likelihood
from solar_engine.solvers.penalized.newton_path import solve_newton_path
from solar_engine.solvers.penalized.objective import Loss, UnitPenalty
from solar_engine.solvers.penalized.path import SATURATION_STEPS, is_saturated
from solar_engine.solvers.penalized.solver import (
    FOR_ERRORS,
    LASSO,
    PenalizedSolver,
    Penalty,
    with_orthonormal_groups,
)

_LOOSER = 1e5  # the tolerance is for a whole step, which is still taken


def solver_for(data: Standardized) -> PenalizedSolver:
    return (
        PenalizedSolver.of(data) if data.problem.family.is_least_squares else LikelihoodSolver(data)
    )


class LikelihoodSolver(PenalizedSolver):
    """The solver of lasso and elastic-net paths for a likelihood, by proximal Newton steps.

    Its paths list the intercept and the controls too, as `Standardized.fits` takes them. Controls
    that separate the rows get the weak prior of `maximum_likelihood`.
    """

    def __init__(self, data: Standardized) -> None:
        problem = data.with_rows.on_rows(data.part.mask)
        self._data, self._family = data, problem.family
        self._null = null = maximum_likelihood(problem, problem.controls[:0])
        y, weights, roots = (
            null.likelihood.y,
            null.likelihood.weights,
            np.sqrt(null.likelihood.weights),
        )
        # Least squares on these residuals has the same gradient, and so the same grid.
        residuals = -problem.family.derivatives(y, null.solution.eta, weights)[0] / roots
        starts = np.arange(problem.n_columns + 1)
        loss = Loss(data.X.T, residuals, False, 0.0, starts, data.variances[1:-1])
        super().__init__(*with_orthonormal_groups(loss, data))

        self._is_free = null.used.copy()
        self._is_free[0] = problem.family.has_intercept
        free = null.likelihood.X.T[self._is_free]
        prior = null.prior[self._is_free] if len(null.separating) else np.zeros(0)
        n, n_free = len(y), len(free)
        scale = (n + len(prior)) / n  # the mean is over the data's own rows
        offset = np.zeros(n) + null.likelihood.offset
        rows, self._rows = problem.family.compiled_rows(y, scale * weights, offset)
        self._y = y[rows]
        self._X = np.zeros((n_free + len(self._loss.matrix), n + len(prior)))
        self._X[:n_free, :n] = free[:, rows]
        self._X[: len(prior), n:] = np.diag(np.sqrt(scale * prior))
        np.divide(self._loss.matrix[:, rows], roots[rows], out=self._X[n_free:, :n])
        self._starts = np.append(np.arange(n_free), n_free + self._loss.starts)

    def path(
        self,
        alphas: Floats,
        penalty: Penalty = LASSO,
        *,
        factors: Floats | None = None,
        start: Floats | None = None,
        tolerance: float = FOR_ERRORS,
        until_saturated: bool = False,
    ) -> Coefficients:
        assert penalty.shape == "lasso"
        free, own = self._null.solution.values[self._is_free], self._unit_penalty(penalty, factors)
        own = own._replace(factors=np.append(np.zeros(len(free)), own.factors))
        first = np.append(free, self._first_guess(start))
        if not self._family.n_informative(self._y):  # the intercept would never settle
            path = np.tile(first, (len(alphas), 1))
        elif until_saturated:
            path = self._until_saturated(own, alphas, first, tolerance)
        else:
            path = self._solved(own, alphas, first, tolerance)
        forced = np.zeros((len(self._is_free), len(path)))
        forced[self._is_free] = path.T[: len(free)]
        others = self._coefficients(*Coefficients.of(path.T[len(free) :]))
        return Coefficients(
            np.append(self._data.forced, others.columns),
            np.vstack([self._null.likelihood.fits(forced).values, others.values]),
        )

    def _solved(
        self, penalty: UnitPenalty, alphas: Floats, start: Floats, tolerance: float
    ) -> Floats:
        differentiate = self._family.differentiate
        return solve_newton_path(
            self._X,
            self._starts,
            differentiate,
            self._rows,
            penalty,
            alphas,
            start,
            _LOOSER * tolerance,
        )

    def _until_saturated(
        self, penalty: UnitPenalty, alphas: Floats, start: Floats, tolerance: float
    ) -> Floats:
        y, weights, offset = self._y, self._rows.weights, self._rows.offset
        null_loss, r2, parts = self._family.null_loss(y, weights, offset), 0.0, []
        for first in range(0, len(alphas), SATURATION_STEPS):
            some = alphas[first : first + SATURATION_STEPS]
            parts.append(self._solved(penalty, some, start, tolerance))
            start = parts[-1][-1]
            loss = self._family.loss(y, (start @ self._X)[: len(y)] + offset, weights)
            r2_before, r2 = r2, self._family.explained(loss, null_loss, y, weights)
            if is_saturated(r2, r2_before):
                break
        return np.vstack(parts)
