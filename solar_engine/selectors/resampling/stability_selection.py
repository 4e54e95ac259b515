"""Stability selection of Meinshausen and Bühlmann (2010)."""

from typing import Any

import numpy as np
from scipy.special import gammaln

from solar_engine.problem.fits import LinearFit
from solar_engine.problem.folds import Part
from solar_engine.problem.moments.grams import SPANNED
from solar_engine.problem.problem import Problem
from solar_engine.problem.splits import subsample
from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.selectors.base import Selector
from solar_engine.selectors.evidence import StabilityPath
from solar_engine.selectors.options import check_above, check_count, check_share
from solar_engine.selectors.resamples import for_each_resample, with_folds
from solar_engine.solvers.least_squares import nested_errors
from solar_engine.solvers.penalized.entries import lasso_entries
from solar_engine.solvers.refit import refit

_FIRST_DEPTH = 32


class StabilitySelection(Selector):
    """Keeps the columns that are nearly always among the lasso's first q on half of the rows.

    This bounds the expected number of false selections [1]_. It refuses
    `validation="latest"`.

    Parameters
    ----------
    n_resamples : int, default=100
        The number of random halves.
    threshold : float, default=0.9
        The share of halves that must select a column. It is above 0.5.
    expected_false : float or None, default=None
        The bound to keep on the expected number of false selections. It sets q, which is at
        least 1; with few columns, q may be too small to hold the true ones. None starts from the
        q of a bound of 1, and lets each half go further if its fit clearly gains. The bound that
        results is `expected_false_`.
    max_variables : int or None, default=None
        q itself, in place of `expected_false`.
    cv : int, splitter or list of (train, test) indices, default=None
        Splits whose training sides replace the random halves. The bound then does not apply. An
        int draws that many folds.

    Attributes
    ----------
    frequencies_ : ndarray of shape (n_columns,)
        The share of resamples that selected each column.
    max_variables_ : int
        The q that was used: no half picked more columns.
    expected_false_ : float
        The bound ``q^2 / ((2 threshold - 1) p)``, for p columns that are not controls. It is NaN
        if `cv` is given.

    References
    ----------
    .. [1] Meinshausen, N. and Bühlmann, P. (2010). "Stability selection". Journal of the Royal
           Statistical Society, Series B.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import StabilitySelection
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 20))
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> model = StabilitySelection(random_state=0).fit(X, y)
    >>> model.get_support(indices=True)
    array([0, 1])
    >>> model.max_variables_
    5
    """

    n_resamples: int = 100
    threshold: float = 0.9
    expected_false: float | None = None
    max_variables: int | None = None
    cv: Any = None

    def _column_scales(self, n_columns: int, rng: np.random.Generator) -> Floats:
        return np.ones(n_columns)

    def _select(
        self, problem: Problem, rng: np.random.Generator, threads: int
    ) -> tuple[LinearFit, StabilityPath]:
        check_count("n_resamples", self.n_resamples, at_least=1)
        check_share("threshold", self.threshold)
        check_above("threshold", self.threshold, 0.5)
        if self.expected_false is not None:
            check_above("expected_false", self.expected_false, 0)
        check_count("max_variables", self.max_variables, at_least=1, otherwise=(None,))
        if problem.is_ordered:
            raise ValueError(
                "This method draws random halves, so it cannot test on the latest rows."
            )
        n_free = max(problem.n_columns - len(problem.controls), 1)
        allowed = np.sqrt((self.expected_false or 1) * (2 * self.threshold - 1) * n_free)
        most = min(self.max_variables or max(int(allowed + 1e-9), 1), n_free)
        problem = with_folds(problem, self.cv, rng)
        given = problem.splits

        def entries(index: int, rng: np.random.Generator) -> Indices:
            rows = given.train[index] if given else subsample(problem, 0.5, rng)
            half = Part(problem, rows)
            data = Standardized(half)
            X = data.X * self._column_scales(problem.n_columns, rng)
            if self.expected_false is None and self.max_variables is None:
                return _entries_that_pay(problem, half, X, data.y, most)
            return lasso_entries(X, data.y, most)

        orders = for_each_resample(entries, problem, self.n_resamples, rng, threads)
        most = max(most, *map(len, orders))
        counts = np.bincount(np.concatenate(orders), minlength=problem.n_columns)
        counts[problem.controls] = len(orders)
        path = StabilityPath(counts, len(orders), self.threshold, orders, most, n_free)
        self.frequencies_, self.max_variables_ = path.shares, most
        self.expected_false_ = np.nan if given else path.expected_false
        return refit(problem, path.selection), path


def _entries_that_pay(problem: Problem, half: Part, X: Floats, y: Floats, fewest: int) -> Indices:
    """The lasso's first entries, up to the least extended BIC but at least `fewest`.

    Each half decides on its own rows, so the bound on false selections still applies.
    """
    controls = problem.controls
    n_free, longest = problem.n_columns - len(controls), (half.n_rows - len(controls)) // 2
    n = problem.on_rows(half.mask).effective_rows
    if problem.row_groups is not None:  # the rows of a group may all say the same
        n = min(n, len(np.unique(problem.row_groups[half.rows])))
    depth = max(fewest, min(_FIRST_DEPTH, longest))
    while True:
        order = lasso_entries(X, y, depth)
        moments = half.gram(np.concatenate([controls, order[:longest]]))
        errors = nested_errors(moments, moments, len(controls))
        if errors[0] == 0:
            return order[:fewest]
        sizes = np.arange(len(errors))
        log_models = -gammaln(sizes + 1) - gammaln(n_free - sizes + 1)  # but for a constant
        scores = n * np.log(errors / errors[0] + SPANNED) + sizes * np.log(n) + 2 * log_models
        size = int(scores.argmin())
        if 2 * size <= depth or depth >= min(longest, n_free):
            return order[: max(size, fewest)]
        depth = min(2 * depth, longest)
