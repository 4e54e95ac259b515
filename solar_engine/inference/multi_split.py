"""Multi-split p-values of Meinshausen, Meier and Bühlmann (2009)."""

from typing import Any

import numpy as np

from solar_engine.inference.regression import Errors
from solar_engine.inference.splitting import one_round, random_halves
from solar_engine.problem.fits import LinearFit
from solar_engine.problem.problem import Problem
from solar_engine.problem.splits import within_split
from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.base import Selector
from solar_engine.selectors.evidence import PValues
from solar_engine.selectors.options import check_count, check_share
from solar_engine.selectors.resamples import for_each_resample, with_folds
from solar_engine.solvers.refit import refit

_LOWEST_QUANTILE = 0.05


class MultiSplit(Selector):
    """Data splitting, many times over. The chance of any false selection is at most `alpha`.

    Each split selects on one half of the rows, and tests on the other with Bonferroni's
    correction. An adaptive quantile joins the splits' p-values [1]_. The bound holds if the screen
    finds the true variables, at least in most splits. Random halves need independent rows, or at
    least 12 groups; they refuse `validation="latest"`.

    Parameters
    ----------
    alpha : float, default=0.05
        The level that a column's adjusted p-value must meet.
    screen : selector or None, default=None
        What selects on a half: a selector of this package, without `keep` or `column_groups`.
        None means `Solar()`.
    n_splits : int, default=50
        The number of random splits.
    errors : {"auto", "classical", "hc3", "cluster"}, default="auto"
        The standard errors. "auto" clusters by `groups` if there are any, and is HC3 otherwise.
    cv : int, splitter or list of (train, test) indices, default=None
        Splits to use in place of the random halves. An int draws that many folds.

    Attributes
    ----------
    p_values_ : ndarray of shape (n_columns,)
        Already adjusted for testing many variables; 1 where untested.

    References
    ----------
    .. [1] Meinshausen, N., Meier, L. and Bühlmann, P. (2009). "P-values for high-dimensional
           regression". Journal of the American Statistical Association.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import MultiSplit
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 8))
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> model = MultiSplit(n_splits=10, random_state=0).fit(X, y)
    >>> model.get_support(indices=True)
    array([0, 1])
    >>> (model.p_values_[:3] < 0.001).tolist()
    [True, True, False]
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

        def bonferroni(index: int, rng: np.random.Generator) -> Floats:
            if given:
                screening, test = within_split(problem, index), given.test[index]
            else:
                train, test = random_halves(problem, rng)
                screening = problem.on_rows(train)
            found = one_round(screening, test, self.screen, self.errors, rng)
            return np.minimum(found.p_values(problem.n_columns) * max(len(found.columns), 1), 1.0)

        by_split = for_each_resample(bonferroni, problem, self.n_splits, rng, threads)
        self.p_values_ = across_splits(np.array(by_split))
        evidence = PValues(self.p_values_, self.alpha)
        return refit(problem, evidence.selection), evidence


def across_splits(p_values: Floats) -> Floats:
    """Join p-values of shape (splits, columns) into one for each column.

    This is the adaptive quantile of Meinshausen, Meier and Bühlmann (2009).
    """
    quantiles = np.arange(1, len(p_values) + 1) / len(p_values)
    scaled = np.sort(p_values, axis=0) / quantiles[:, np.newaxis]
    lowest = scaled[quantiles >= _LOWEST_QUANTILE].min(axis=0)
    return np.minimum((1 - np.log(_LOWEST_QUANTILE)) * lowest, 1.0)
