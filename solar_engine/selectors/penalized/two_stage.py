"""The base of the methods that fit again on what a lasso selects."""

from abc import abstractmethod
from typing import ClassVar

import numpy as np

from solar_engine.problem.fits import Coefficients, LinearFit
from solar_engine.problem.problem import Problem
from solar_engine.problem.splits import draw_folds
from solar_engine.problem.standardized import Scaling, Standardized
from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.base import Selector
from solar_engine.selectors.evidence import TuningCurve
from solar_engine.solvers.cross_validation import cross_validate, first_lowest
from solar_engine.solvers.penalized.solver import PenalizedSolver
from solar_engine.solvers.penalized.tuning import penalized_folds


def lasso_path(data: Standardized, alphas: Floats) -> Floats:
    """The lasso's standardised coefficients at each penalty, of shape (columns, alphas)."""
    return PenalizedSolver.of(data).path(alphas).dense(data.problem.n_columns)


class TwoStageSelector(Selector):
    """A selector that fits again on what a lasso selects, with both stages in each fold.

    Attributes
    ----------
    alpha_ : float
        The lasso's chosen penalty, on standardised columns.
    """

    _scaling: ClassVar[Scaling] = "marginal"
    _grid_step: ClassVar[int] = 3
    _shrinks: ClassVar[bool] = True

    @abstractmethod
    def _fits(self, data: Standardized, alphas: Floats) -> Floats:
        """Standardised coefficients of shape (columns, alphas, variants of the second stage)."""

    def _choose(self, errors: Floats) -> tuple[int, int]:
        """The positions of the best penalty and variant, in errors of shape (alphas, variants)."""
        return divmod(first_lowest(errors.ravel()), errors.shape[1])

    def _select(
        self, problem: Problem, rng: np.random.Generator, threads: int
    ) -> tuple[LinearFit, TuningCurve]:
        folds = penalized_folds(problem, draw_folds(problem, self.cv, rng), threads)
        whole = Standardized(folds.whole, self._scaling)
        alphas = PenalizedSolver.of(whole).grid(whole.n_rows)[:: self._grid_step] * whole.y_scale

        def candidates(data: Standardized) -> Coefficients:
            return Coefficients.of(
                self._fits(data, alphas / data.y_scale).reshape(problem.n_columns, -1)
            )

        curves = cross_validate(folds, candidates, threads, self._scaling)
        errors, spread = (curve.reshape(len(alphas), -1) for curve in curves)
        penalty, variant = self._choose(errors)
        self.alpha_ = float(alphas[penalty])
        final = self._fits(whole, alphas[[penalty]] / whole.y_scale)[:, :, variant]
        curve = TuningCurve(
            "log₁₀ of the lasso's penalty",
            np.log10(alphas),
            "Cross-validated mean squared error",
            errors[:, variant],
            penalty,
            spread[:, variant],
        )
        return whole.fit(Coefficients.of(final)), curve
