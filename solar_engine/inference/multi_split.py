"""Multi-split p-values of Meinshausen, Meier and Bühlmann (2009)."""

from typing import Any

import numpy as np

from solar_engine.core.arrays import Floats
from solar_engine.core.cluster import spread_map
from solar_engine.core.least_squares import LinearFit, least_squares
from solar_engine.core.p_values import PValues, across_splits
from solar_engine.core.problem import Problem
from solar_engine.core.splits import child_seeds, within_split
from solar_engine.inference.coefficients import Errors
from solar_engine.inference.splitting import one_round, random_halves
from solar_engine.selectors.base import Selector
from solar_engine.selectors.options import check_count, check_share
from solar_engine.selectors.solar import with_folds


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
        return least_squares(problem, evidence.selection), evidence
