"""The base of the methods that fit again on what a lasso selects."""

from abc import abstractmethod

import numpy as np

from solar_engine.problem.fits import LinearFit
from solar_engine.problem.problem import Problem
from solar_engine.problem.splits import folds
from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.base import Selector
from solar_engine.selectors.evidence import TuningCurve
from solar_engine.solvers.cross_validation import cross_validate, first_lowest


class TwoStageSelector(Selector):
    """Every stage is repeated in each fold. `alpha_` is the lasso's chosen penalty."""

    @abstractmethod
    def _fits(self, data: Standardized, alphas: Floats) -> Floats:
        """Standardised coefficients of shape (columns, alphas, variants of the second stage)."""

    def _alphas(self, whole: Standardized) -> Floats:
        return whole.penalty_grid()[::3]

    def _choose(self, errors: Floats) -> tuple[int, int]:
        """The penalty and the variant, from errors of shape (alphas, variants)."""
        return divmod(first_lowest(errors.ravel()), errors.shape[1])

    def _select(
        self, problem: Problem, rng: np.random.Generator, threads: int
    ) -> tuple[LinearFit, TuningCurve]:
        whole = Standardized(problem, problem.rows)
        alphas = self._alphas(whole)

        def candidates(data: Standardized) -> Floats:
            return self._fits(data, alphas / data.y_scale).reshape(problem.n_columns, -1)

        curves = cross_validate(problem, folds(problem, self.cv, rng), candidates, threads)
        errors, spread = (curve.reshape(len(alphas), -1) for curve in curves)
        penalty, variant = self._choose(errors)
        self.alpha_ = float(alphas[penalty])
        final = self._fits(whole, alphas[[penalty]] / whole.y_scale)[:, 0, variant]
        curve = TuningCurve(
            "log₁₀ of the lasso's penalty",
            np.log10(alphas),
            "Cross-validated mean squared error",
            errors[:, variant],
            penalty,
            spread[:, variant],
        )
        return whole.in_data_units(final), curve
