"""Solar on the lasso's path."""

from solar_engine.problem.folds import Folds
from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Indices
from solar_engine.selectors.solar.l0_path import Paths
from solar_engine.selectors.solar.solar import Solar
from solar_engine.selectors.solar.subsample_paths import SubsamplePaths
from solar_engine.solvers.penalized.entries import lasso_entries


class SolarCD(Solar):
    """Solar-cd (Xu and Fisher, 2022): columns are ranked by their first entry into the lasso.

    The path is followed exactly, which is what coordinate descent gives on an ever finer grid.
    Its parameters and attributes are those of `Solar`.
    """

    def _paths(self, folds: Folds, threads: int) -> Paths:
        return SubsamplePaths(self._entry_order, folds, threads)

    def _entry_order(self, data: Standardized, count: int) -> Indices:
        return lasso_entries(data.X, data.y, count)
