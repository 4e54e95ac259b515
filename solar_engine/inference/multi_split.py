"""Multi-split p-values of Meinshausen, Meier and Bühlmann (2009)."""

from typing import Any

import numpy as np

from solar_engine.inference.coefficients import Errors
from solar_engine.inference.splitting import one_round, random_halves
from solar_engine.problem.fits import LinearFit
from solar_engine.problem.problem import Problem
from solar_engine.problem.splits import child_seeds, within_split
from solar_engine.runtime.arrays import Floats
from solar_engine.runtime.dask_workers import spread_map
from solar_engine.selectors.base import Selector
from solar_engine.selectors.evidence import PValues
from solar_engine.selectors.options import check_count, check_share
from solar_engine.selectors.solar.solar import with_folds
from solar_engine.solvers.refit import refit

_LOWEST_QUANTILE = 0.05


class MultiSplit(Selector):
    """Data splitting, many times over. The chance of any false selection is at most `alpha`.

    That holds if the screen finds the true variables, at least in most splits.

    Parameters
    ----------
    alpha : float, default=0.05
    screen : selector, optional
        What selects on each first half; `Solar()` by default.
    n_splits : int, default=50
    errors : "auto", "classical", "hc3" or "cluster", default="auto"
        "auto" clusters by `groups` if there are any, and is HC3 otherwise.
    cv : splitter, optional
        Its splits replace the random halves.

    Attributes
    ----------
    p_values_ : ndarray of shape (n_columns,)
        Already adjusted for testing many variables; 1 where untested.
    coef_, intercept_
        Least squares on the selection, on all rows.
    """

    alpha: float = 0.05
    screen: Selector | None = None
    n_splits: int = 50
    errors: Errors = "auto"
    cv: Any = None

    def _select(
        self, problem: Problem, rng: np.random.Generator, threads: int
    ) -> tuple[LinearFit, PValues]:
        check_share("alpha", self.alpha, may_be_one=False)
        check_count("n_splits", self.n_splits, at_least=1)
        problem = with_folds(problem, self.cv, rng)
        given = problem.splits
        seeds = child_seeds(rng, len(given.train) if given else self.n_splits)

        def bonferroni(index: int) -> Floats:
            rng = np.random.default_rng(seeds[index])
            if given:
                screening, test = within_split(problem, index), given.test[index]
            else:
                train, test = random_halves(problem, rng)
                screening = problem.on_rows(train)
            found = one_round(screening, test, self.screen, self.errors, rng)
            return np.minimum(found.p_values(problem.n_columns) * max(len(found.columns), 1), 1.0)

        self.p_values_ = across_splits(np.array(spread_map(bonferroni, range(len(seeds)), threads)))
        evidence = PValues(self.p_values_, self.alpha)
        return refit(problem, evidence.selection), evidence


def across_splits(p_values: Floats) -> Floats:
    """The adaptive quantile of Meinshausen, Meier and Bühlmann (2009), of (splits, columns)."""
    quantiles = np.arange(1, len(p_values) + 1) / len(p_values)
    scaled = np.sort(p_values, axis=0) / quantiles[:, np.newaxis]
    lowest = scaled[quantiles >= _LOWEST_QUANTILE].min(axis=0)
    return np.minimum((1 - np.log(_LOWEST_QUANTILE)) * lowest, 1.0)
