"""The base of the classical searches: a model of each size, and a criterion to pick one."""

from abc import abstractmethod
from typing import Literal

import numpy as np

from solar_engine.problem.fits import Coefficients, LinearFit
from solar_engine.problem.folds import Folds, Part
from solar_engine.problem.problem import Problem
from solar_engine.problem.splits import draw_folds
from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.base import Selector
from solar_engine.selectors.evidence import TuningCurve
from solar_engine.selectors.options import check_choice, check_count
from solar_engine.solvers.cross_validation import cross_validate, first_lowest
from solar_engine.solvers.refit import refit
from solar_engine.solvers.ridge import unshrunk_fits
from solar_engine.solvers.subsets.branch_and_bound import EXACT
from solar_engine.solvers.subsets.searches import Growing, Models

CRITERIA = {
    "auto": "Automatic",
    "bic": "BIC",
    "aic": "AIC",
    "cp": "Mallows's Cp",
    "gcv": "GCV",
    "cv": "Cross-validated error",
}


class SubsetSelector(Selector):
    """A selector that finds a model of each size, and refits the one that a criterion prefers.

    Parameters
    ----------
    criterion : {"auto", "bic", "aic", "cp", "gcv", "cv"}, default="auto"
        What picks the size. "auto" is BIC, unless the rows are grouped, ordered or fewer than
        twice the columns, or `cv` gives splits: then it is cross-validation. BIC, AIC, Mallows's
        Cp and GCV refuse groups of rows, time order and given splits.
    max_size : int or None, default=None
        The most variables in a model, besides controls. If the columns could fit the rows
        exactly, it is at most half the rows.
    cv : int, splitter or list of (train, test) indices, default=10
        The number of folds, or the splits to use in their place, when the criterion is
        cross-validation. The search is repeated in each fold.
    """

    criterion: Literal["auto", "bic", "aic", "cp", "gcv", "cv"] = "auto"
    max_size: int | None = None

    @abstractmethod
    def _search(self, X: Floats, y: Floats, most: int) -> Models: ...

    def _check_size(self, n_rows: int, n_columns: int) -> None:
        """Raise if the search cannot apply. The counts exclude the intercept and the controls."""

    def _select(
        self, problem: Problem, rng: np.random.Generator, threads: int
    ) -> tuple[LinearFit, TuningCurve]:
        check_choice("criterion", self.criterion, tuple(CRITERIA))
        check_count("max_size", self.max_size, at_least=1, otherwise=(None,))
        n_forced = problem.n_forced
        n_free = problem.n_columns - len(problem.controls)
        self._check_size(len(problem.rows) - n_forced, n_free)
        criterion = self.criterion
        if criterion == "auto":
            is_plain = problem.has_exchangeable_rows and 2 * n_free <= len(problem.rows)
            criterion = "bic" if is_plain else "cv"
        elif criterion != "cv" and not problem.has_exchangeable_rows:
            raise ValueError(
                f"{CRITERIA[criterion]} treats rows as independent, so it cannot honour the "
                "validation that you chose. Use cross-validation instead."
            )

        def models_of(data: Standardized) -> Models:
            freedom = data.n_distinct_rows - n_forced
            most = n_free if n_free < freedom else max(freedom // 2, 0)
            return self._search(*data.compressed, min(most, self.max_size or most))

        whole = Standardized(Part.whole(problem))
        models, spread = models_of(whole), None

        def candidates(fold: Standardized) -> Coefficients:
            fits = unshrunk_fits(fold, [columns for columns, _ in models_of(fold)])
            return Coefficients.of(fits.take(np.arange(len(models)), axis=1, mode="clip"))

        if criterion == "cv":
            folds = Folds(problem, draw_folds(problem, self.cv, rng), threads)
            scores, spread = cross_validate(folds, candidates, threads)
        else:
            scores = _scores(criterion, models, whole, n_forced)
        size, sizes = first_lowest(scores), np.arange(len(models), dtype=float)
        curve = TuningCurve(
            "Variables in the model", sizes, CRITERIA[criterion], scores, size, spread
        )
        return refit(problem, models[size][0]), curve


def _scores(criterion: str, models: Models, whole: Standardized, n_forced: int) -> Floats:
    """Each model's BIC, AIC, Cp or GCV, as R's `extractAIC` and leaps give them.

    With weights, n is still the number of rows.
    """
    n, n_fitted = len(whole.y), n_forced + np.arange(len(models))
    left = np.maximum(np.array([rss for _, rss in models]) / len(whole.compressed[1]), EXACT)
    if criterion == "gcv":
        return left * whole.y_scale**2 / (1 - n_fitted / n) ** 2
    if criterion != "cp":
        price = np.log(n) if criterion == "bic" else 2
        return n * np.log(left * whole.y_scale**2) + price * n_fitted
    if whole.X.shape[1] + 1 >= n:
        raise ValueError(
            "Mallows's Cp needs more rows than variables. Use cross-validation instead."
        )
    X, y = whole.compressed
    full = Growing(X, y, np.arange(X.shape[1]))
    variance = max(full.rss / len(y), EXACT) / (n - n_forced - len(full.columns))
    return left / variance - n + 2 * n_fitted
