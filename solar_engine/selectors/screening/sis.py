"""Sure independence screening of Fan and Lv (2008)."""

from typing import ClassVar

import numpy as np

from solar_engine.problem.standardized import Scaling, Standardized
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.selectors.options import check_count
from solar_engine.selectors.penalized.two_stage import TwoStageSelector
from solar_engine.solvers.penalized.solver import PenalizedSolver
from solar_engine.solvers.ridge import unshrunk_fits


class SIS(TwoStageSelector):
    """The columns most correlated with the response, then a lasso among them, then least squares.

    Parameters
    ----------
    n_screened : int, optional
        How many columns pass the screen; by default n / log(n).
    cv : int or splitter, default=10
        The screening is repeated in each fold.
    """

    n_screened: int | None = None

    _scaling: ClassVar[Scaling] = "residual"  # with controls, it screens by partial correlation

    def _fits(self, data: Standardized, alphas: Floats) -> Floats:
        check_count("n_screened", self.n_screened, at_least=1, otherwise=(None,))
        n = max(data.n_distinct_rows, 3)
        size = self.n_screened or int(n / np.log(n))
        return unshrunk_fits(data, self._supports(*data.compressed, alphas, size))[..., np.newaxis]

    def _supports(self, X: Floats, y: Floats, alphas: Floats, size: int) -> list[Indices]:
        return lasso_supports(X, y, largest(np.abs(y @ X), size), alphas)


def largest(scores: Floats, count: int) -> Indices:
    """In column order. Scores that differ only by rounding favour the earlier column."""
    rounded = (scores / (scores.max() or 1.0)).round(10)
    return np.sort(np.argsort(-rounded, kind="stable")[:count])


def lasso_supports(X: Floats, y: Floats, columns: Indices, alphas: Floats) -> list[Indices]:
    path = PenalizedSolver.of_rows(X[:, columns], y).path(alphas)
    return [columns[path.columns[fit != 0]] for fit in path.values.T]
