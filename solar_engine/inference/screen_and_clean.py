"""Screen and clean, after Bécu, Grandvalet, Ambroise and Dalmasso (2015)."""

from functools import partial
from typing import Literal

import numpy as np
from scipy.stats import beta, false_discovery_control

from solar_engine.inference.coefficients import t_tests
from solar_engine.inference.permutation import f_statistics, in_batches, permutation_p_values
from solar_engine.inference.regression import P_VALUE, Errors
from solar_engine.inference.splitting import random_halves
from solar_engine.problem.fits import LinearFit
from solar_engine.problem.folds import Folds, Part
from solar_engine.problem.problem import Problem
from solar_engine.problem.splits import draw_folds, within_split
from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.selectors.base import Selector
from solar_engine.selectors.evidence import PValues
from solar_engine.selectors.options import check_choice, check_count, check_share
from solar_engine.solvers.penalized.tuning import tune_penalty
from solar_engine.solvers.refit import refit
from solar_engine.solvers.ridge import best_ridge_penalty

Cleaning = Literal["adaptive-ridge", "ridge", "ols", "univariate"]

CLEANINGS: dict[Cleaning, str] = {
    "adaptive-ridge": "Adaptive ridge",
    "ridge": "Plain ridge",
    "ols": "Least squares",
    "univariate": "One variable at a time",
}
_RIDGE_PENALTIES = np.geomspace(10, 1e-3, 13)
_PERMUTATIONS = (1000, 10_000)  # the fewest and the most, by default


class ScreenAndClean(Selector):
    """A lasso screens on one half of the rows; tests on the other keep the false discovery rate.

    It follows Bécu and others [1]_. The result depends on the split. Random halves need
    independent rows, or at least 12 groups; they refuse `validation="latest"`.

    Parameters
    ----------
    fdr : float, default=0.05
        The bound on the expected share of false columns among those selected.
    cleaning : {"adaptive-ridge", "ridge", "ols", "univariate"}, default="adaptive-ridge"
        The ridges use a permutation F-test. They work with more screened columns than rows, but
        refuse groups of rows. Least squares tests at most half as many columns as rows.
        "univariate" has no screen: it tests each column alone on all rows, which finds
        correlates and not effects.
    n_permutations : int or None, default=None
        For the ridges' test. No p-value falls below 1 / (n_permutations + 1). None
        means 1,000, or as many more as let a lone effect pass at `fdr`, up to 10,000.
    cv : int, splitter or list of (train, test) indices, default=10
        The number of the lasso's folds. Of given splits, the last replaces the random halves.

    Attributes
    ----------
    p_values_ : ndarray of shape (n_columns,)
        The p-values before adjustment; 1 where untested.
    adjusted_p_values_ : ndarray of shape (n_columns,)
        Adjusted as by Benjamini and Hochberg [2]_, over the tested columns.

    References
    ----------
    .. [1] Bécu, J.-M., Grandvalet, Y., Ambroise, C. and Dalmasso, C. (2015). "Beyond support in
           two-stage variable selection". arXiv:1505.07281.
    .. [2] Benjamini, Y. and Hochberg, Y. (1995). "Controlling the false discovery rate: a
           practical and powerful approach to multiple testing". Journal of the Royal Statistical
           Society, Series B.
    .. [3] Wasserman, L. and Roeder, K. (2009). "High dimensional variable selection". Annals of
           Statistics.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import ScreenAndClean
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 8))
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> model = ScreenAndClean(fdr=0.01, random_state=0).fit(X, y)
    >>> model.get_support(indices=True)
    array([0, 1])
    """

    fdr: float = 0.05
    cleaning: Cleaning = "adaptive-ridge"
    n_permutations: int | None = None

    def _select(
        self, problem: Problem, rng: np.random.Generator, threads: int
    ) -> tuple[LinearFit, PValues]:
        check_share("fdr", self.fdr, may_be_one=False)
        check_choice("cleaning", self.cleaning, tuple(CLEANINGS))
        check_count("n_permutations", self.n_permutations, at_least=1, otherwise=(None,))
        if problem.clusters is not None and self.cleaning.endswith("ridge"):
            raise ValueError(
                "Its ridge cleaning treats rows as independent, so it cannot honour groups of "
                "rows. Clean by least squares, or rely on multi-split instead."
            )
        columns, found = self._test(problem, rng, threads)
        self.p_values_, self.adjusted_p_values_ = np.ones((2, problem.n_columns))
        if len(columns):
            self.p_values_[columns] = found = np.nan_to_num(found, nan=1.0)
            self.adjusted_p_values_[columns] = false_discovery_control(found)
        evidence = PValues(self.adjusted_p_values_, self.fdr)
        return refit(problem, evidence.selection), evidence

    def _test(
        self, problem: Problem, rng: np.random.Generator, threads: int
    ) -> tuple[Indices, Floats]:
        if problem.splits:
            screening, rows = within_split(problem, -1), problem.splits.test[-1]
        else:
            train, rows = random_halves(problem, rng)
            screening = problem.on_rows(train)
        if self.cleaning == "univariate":
            return _one_at_a_time(problem)

        splits = draw_folds(screening, 10 if problem.splits else self.cv, rng)
        _, path = tune_penalty(screening, splits, threads=threads)
        chosen = path.index("min")
        sizes = np.abs(path.coefficients[:, chosen])
        by_size = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
        columns, cleaning = path.columns[by_size], problem.on_rows(rows)
        if self.cleaning == "ols" or len(columns) == 0:
            columns = columns[: max(len(cleaning.rows) // 2 - len(problem.controls), 0)]
            return columns, _least_squares(cleaning, columns)

        if self.cleaning == "ridge":
            folds = Folds(cleaning, draw_folds(cleaning, 5, rng), threads)
            penalty = best_ridge_penalty(folds, columns, _RIDGE_PENALTIES, threads)
            penalties = np.full(len(columns), len(cleaning.rows) * penalty)
        else:
            alpha = path.alphas[chosen] / Standardized(Part.whole(screening), "marginal").y_scale
            penalties = len(screening.rows) * alpha / sizes[by_size]
        data = Standardized(
            Part.whole(cleaning), "residual" if self.cleaning == "ridge" else "marginal"
        )
        # A lone effect passes only if the lowest p-value, times the number tested, meets the level.
        count = self.n_permutations or int(
            np.clip(np.ceil(len(columns) / self.fdr), *_PERMUTATIONS)
        )
        of_orders = partial(
            f_statistics,
            data.X[:, columns],
            data.y,
            penalties,
            fixed=data.fixed_basis,
            root_weights=problem.root_weights[cleaning.rows],
            threads=threads,
        )
        statistics = in_batches(of_orders, len(data.y), count, rng)
        return columns, np.where(
            np.isfinite(statistics[:, 0]), permutation_p_values(statistics), 1.0
        )


def _is_plain(problem: Problem) -> bool:
    """Whether the rows have no clusters and equal weights, so that classical errors apply."""
    return problem.clusters is None and np.ptp(problem.weights[problem.rows]) == 0


def _one_at_a_time(problem: Problem) -> tuple[Indices, Floats]:
    columns = np.setdiff1d(np.arange(problem.n_columns), problem.controls)
    if not _is_plain(problem):
        return columns, np.array([_least_squares(problem, np.array([j]))[0] for j in columns])
    data = Standardized(Part.whole(problem))
    explained = np.minimum((data.y @ data.X / len(data.y))[columns] ** 2, 1.0)
    return columns, beta.sf(explained, 0.5, (len(data.y) - data.fixed_basis.shape[1] - 1) / 2)


def _least_squares(problem: Problem, columns: Indices) -> Floats:
    errors: Errors = "classical" if _is_plain(problem) else "auto"
    tested = np.concatenate([problem.controls, columns])
    return t_tests(problem, problem.rows, tested, errors)[len(problem.controls) :, P_VALUE]
