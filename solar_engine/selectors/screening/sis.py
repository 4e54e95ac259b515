"""Sure independence screening of Fan and Lv (2008)."""

from typing import ClassVar

import numpy as np

from solar_engine.problem.standardized import Scaling, Standardized
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.selectors.options import check_count
from solar_engine.selectors.penalized.two_stage import TwoStageSelector
from solar_engine.solvers.cross_validation import first_lowest
from solar_engine.solvers.penalized.solver import PenalizedSolver
from solar_engine.solvers.ridge import unshrunk_fits

_CLEARLY_LOWER = 0.8  # of an error


class SIS(TwoStageSelector):
    """Sure independence screening [1]_, for many more columns than rows.

    It takes the columns most correlated with the response, runs a lasso among them, and refits by
    least squares. With controls it screens by partial correlation. Each fold repeats every stage.

    Parameters
    ----------
    n_screened : int or None, default=None
        How many columns pass the screen. None means n / log(n), for n rows; plain SIS widens that
        to n - 1 if the cross-validated error then falls by a fifth.

    References
    ----------
    .. [1] Fan, J. and Lv, J. (2008). "Sure independence screening for ultrahigh dimensional
           feature space". Journal of the Royal Statistical Society, Series B.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import SIS
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 200))
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> model = SIS(random_state=0).fit(X, y)
    >>> model.get_support(indices=True)
    array([0, 1])
    """

    n_screened: int | None = None

    _scaling: ClassVar[Scaling] = "residual"  # with controls, it screens by partial correlation
    _shrinks: ClassVar[bool] = False

    def _fits(self, data: Standardized, alphas: Floats) -> Floats:
        check_count("n_screened", self.n_screened, at_least=1, otherwise=(None,))
        sizes = [self.n_screened] if self.n_screened else self._sizes(max(data.n_distinct_rows, 3))
        sizes = [min(size, data.problem.n_columns) for size in sizes] if len(sizes) > 1 else sizes
        fits = {
            size: unshrunk_fits(data, self._supports(*data.compressed, alphas, size))
            for size in set(sizes)
        }
        return np.stack([fits[size] for size in sizes], axis=-1)

    def _sizes(self, n: int) -> list[int]:
        """The screen sizes to try for `n` rows: Fan and Lv's n / log n and n - 1.

        Beside larger effects, a strong one can fail the narrow screen.
        """
        return [int(n / np.log(n)), n - 1]

    def _choose(self, errors: Floats) -> tuple[int, int]:
        screen = int(errors[:, -1].min() < _CLEARLY_LOWER * errors[:, 0].min())
        return first_lowest(errors[:, screen]), screen

    def _supports(self, X: Floats, y: Floats, alphas: Floats, size: int) -> list[Indices]:
        return lasso_supports(X, y, largest(np.abs(y @ X), size), alphas)


def largest(scores: Floats, count: int) -> Indices:
    """The positions of the `count` highest scores, in order. Near ties favour the earlier."""
    rounded = (scores / (scores.max() or 1.0)).round(10)
    return np.sort(np.argsort(-rounded, kind="stable")[:count])


def lasso_supports(X: Floats, y: Floats, columns: Indices, alphas: Floats) -> list[Indices]:
    path = PenalizedSolver.of_rows(X[:, columns], y).path(alphas)
    return [columns[path.columns[fit != 0]] for fit in path.values.T]
