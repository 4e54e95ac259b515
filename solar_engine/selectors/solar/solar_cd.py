"""Solar on the lasso's path."""

from typing import ClassVar

from solar_engine.problem.folds import Folds
from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Indices
from solar_engine.selectors.solar.l0_path import Paths
from solar_engine.selectors.solar.solar import Solar
from solar_engine.selectors.solar.subsample_paths import SubsamplePaths
from solar_engine.solvers.penalized.entries import lasso_entries


class SolarCD(Solar):
    """Solar-cd [1]_: `Solar` with the columns ranked by their first entry into the lasso.

    The path is followed exactly, which is what coordinate descent gives on an ever finer grid.

    References
    ----------
    .. [1] Xu, N. and Fisher, T. C. G. (2022). "Solar: stable and ultrafast variable selection for
           high dimensional and large-scale data".
    .. [2] Tibshirani, R. (1996). "Regression shrinkage and selection via the lasso". Journal of
           the Royal Statistical Society, Series B.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import SolarCD
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 8))
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> model = SolarCD(random_state=0).fit(X, y)
    >>> np.sort(np.argsort(-model.path_scores_)[:2])
    array([0, 1])
    """

    _runs_on_moments: ClassVar[bool] = False

    def _paths(self, folds: Folds, threads: int) -> Paths:
        return SubsamplePaths(self._entry_order, folds, threads)

    def _entry_order(self, data: Standardized, count: int) -> Indices:
        return lasso_entries(data.X, data.y, count)
