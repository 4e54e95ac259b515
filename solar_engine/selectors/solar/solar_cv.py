"""Solar CV: this project's extension of solar, which is not in the papers."""

from dataclasses import replace
from typing import Any, ClassVar, Literal

import numpy as np

from solar_engine.problem.autocorrelation import noise_autoregression, whitened
from solar_engine.problem.base import BaseProblem, Splits
from solar_engine.problem.fits import LinearFit
from solar_engine.problem.folds import Folds
from solar_engine.problem.problem import Problem, rows_or_refuse
from solar_engine.problem.splits import draw_folds
from solar_engine.runtime.arrays import Indices
from solar_engine.selectors.base import Selector
from solar_engine.selectors.options import check_choice, check_count
from solar_engine.selectors.solar.deviance_search import most_probable
from solar_engine.selectors.solar.l0_path import Depth, L0Path, cross_validated_l0_path
from solar_engine.selectors.solar.refinement import refine
from solar_engine.solvers.cross_validation import within_one_error
from solar_engine.solvers.newton import residual_problem
from solar_engine.solvers.refit import refit

_MOST_WHITENINGS = 3


class SolarCV(Selector):
    """Solar with repeated cross-validation, for an answer that hardly depends on the seed.

    Each fold's training rows give an order of entry into least-angle regression. The orders
    average to one ranking, and the held-out errors to one curve. The method is this project's
    own extension of solar [1]_, and is not in the paper.

    Parameters
    ----------
    goal : {"explain", "predict", "1se"}, default="explain"
        "predict" cuts the ranking at the smallest error, and "1se" at the smallest model within
        one standard error of that. "explain" starts from the first cut, and adds, drops and
        swaps columns in search of the set of highest posterior probability.
    cv : int, splitter or list of (train, test) indices, default=5
        The number of folds, or the splits to use in their place.
    n_repeats : int, default=4
        How often random folds are drawn. Given splits and folds in time order are used once.
    max_steps : "auto", int or None, default="auto"
        How far each path runs. "auto" starts at 32 steps, and doubles while the chosen model is
        larger than half of that. None runs the paths to their ends.

    Attributes
    ----------
    path_scores_ : ndarray of shape (n_columns,)
        The average L0 path: 1 for a column that always enters first, 0 for one that never does.
        Controls are outside the path, and score 0.
    block_only_ : ndarray of bool, of shape (n_columns,)
        The columns that are selected only as members of a correlated block, over which an effect
        seems to be spread. The data vouch for the block, and not for any one of them.

    References
    ----------
    .. [1] Xu, N. and Fisher, T. C. G. (2022). "Solar: stable and ultrafast variable selection for
           high dimensional and large-scale data".
    .. [2] Efron, B., Hastie, T., Johnstone, I. and Tibshirani, R. (2004). "Least angle
           regression". Annals of Statistics.

    Examples
    --------
    >>> import numpy as np
    >>> from solar_engine import SolarCV
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 8))
    >>> y = 3 * X[:, 0] - 2 * X[:, 1] + rng.normal(size=100)
    >>> model = SolarCV(random_state=0).fit(X, y)
    >>> model.get_support(indices=True)
    array([0, 1])
    >>> model.coef_[:2].round()
    array([ 3., -2.])
    """

    goal: Literal["explain", "predict", "1se"] = "explain"
    cv: Any = 5
    n_repeats: int = 4
    max_steps: Depth = "auto"

    _selects_groups: ClassVar[bool] = True
    _takes_any_family: ClassVar[bool] = True
    _runs_on_moments: ClassVar[bool] = True

    def _select(
        self, problem: BaseProblem, rng: np.random.Generator, threads: int
    ) -> tuple[LinearFit, L0Path]:
        check_choice("goal", self.goal, ("explain", "predict", "1se"))
        check_count("n_repeats", self.n_repeats, at_least=1)
        check_count("max_steps", self.max_steps, at_least=1, otherwise=("auto", None))
        if self.goal == "explain" and _is_one_series(problem):
            series = rows_or_refuse(problem, "A series in time order")
            columns, path = self._explain_series(series, rng, threads)
        else:
            columns, path = self._choose(problem, rng, threads, problem.has_exchangeable_rows)
        self.path_scores_ = path.scores
        self.block_only_ = np.zeros(problem.n_columns, dtype=bool)
        if path.block_members is not None:
            self.block_only_[path.block_members] = True
        return refit(problem, columns), path

    def _explain_series(
        self, problem: Problem, rng: np.random.Generator, threads: int
    ) -> tuple[Indices, L0Path]:
        """Select on a series' whitened rows, since unrelated series that drift look related."""
        columns = problem.controls[:0]
        for _ in range(_MOST_WHITENINGS):
            innovations = whitened(problem, noise_autoregression(problem, columns))
            earlier, (columns, path) = columns, self._choose(innovations, rng, threads, True)
            if np.array_equal(earlier, columns):
                break
        return columns, path

    def _choose(
        self, problem: BaseProblem, rng: np.random.Generator, threads: int, is_independent: bool
    ) -> tuple[Indices, L0Path]:
        n_repeats = 1 if problem.splits or problem.is_ordered else self.n_repeats
        repeats = [draw_folds(problem, self.cv, rng) for _ in range(n_repeats)]
        splits = Splits(*map(np.vstack, zip(*repeats, strict=True)))
        folds = Folds(residual_problem(problem), splits, threads)
        is_numeric = problem.family.is_least_squares
        # The search needs only a start, for which the residuals' own errors are enough.
        judged = None if is_numeric or self.goal == "explain" else problem
        path = cross_validated_l0_path(folds, n_repeats, self.max_steps, threads, judged)
        if self.goal == "1se":
            assert path.standard_errors is not None
            size = path.sizes[within_one_error(path.errors, path.standard_errors)]
            path = replace(path, size=int(size))
        if self.goal != "explain":
            return path.selection, path
        if not is_numeric:
            found = most_probable(rows_or_refuse(problem, "This outcome"), path)
            return found, replace(path, is_of_residuals=True)
        found, members = refine(folds, path, threads, is_independent=is_independent)
        return np.append(found, members), replace(path, block_members=members)


def _is_one_series(problem: BaseProblem) -> bool:
    is_one = problem.is_ordered and problem.clusters is None and problem.splits is None
    return is_one and problem.family.is_least_squares
