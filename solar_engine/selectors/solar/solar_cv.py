"""Solar CV: this project's extension of solar, which is not in the papers."""

from dataclasses import replace
from typing import Any, ClassVar, Literal

import numpy as np

from solar_engine.problem.fits import LinearFit
from solar_engine.problem.folds import Folds
from solar_engine.problem.problem import Problem, Splits
from solar_engine.problem.splits import draw_folds
from solar_engine.selectors.base import Selector
from solar_engine.selectors.options import check_choice, check_count
from solar_engine.selectors.solar.l0_path import Depth, L0Path, cross_validated_l0_path
from solar_engine.selectors.solar.refinement import refine
from solar_engine.solvers.cross_validation import within_one_error
from solar_engine.solvers.refit import refit


class SolarCV(Selector):
    """Solar with repeated cross-validation, for an answer that hardly depends on the seed.

    Parameters
    ----------
    goal : "explain", "predict" or "1se", default="explain"
        "predict" cuts the average L0 path at the smallest error, and "1se" at the smallest model
        within one standard error of that. "explain" starts from the first cut, and adds, drops and
        swaps columns to find the set of highest posterior probability.
    cv : int or splitter, default=5
    n_repeats : int, default=4
        How often random folds are drawn.
    max_steps
        As for `Solar`.
    keep, column_groups, validation, random_state, n_jobs
        As for every selector.

    Attributes
    ----------
    path_scores_, coef_, intercept_
        As for `Solar`.
    """

    goal: Literal["explain", "predict", "1se"] = "explain"
    cv: Any = 5
    n_repeats: int = 4
    max_steps: Depth = "auto"

    _selects_groups: ClassVar[bool] = True

    def _select(
        self, problem: Problem, rng: np.random.Generator, threads: int
    ) -> tuple[LinearFit, L0Path]:
        check_choice("goal", self.goal, ("explain", "predict", "1se"))
        check_count("n_repeats", self.n_repeats, at_least=1)
        check_count("max_steps", self.max_steps, at_least=1, otherwise=("auto", None))
        n_repeats = 1 if problem.splits or problem.is_ordered else self.n_repeats
        repeats = [draw_folds(problem, self.cv, rng) for _ in range(n_repeats)]
        splits = Splits(*map(np.vstack, zip(*repeats, strict=True)))
        folds = Folds(problem, splits, threads)
        path = cross_validated_l0_path(folds, n_repeats, self.max_steps, threads)
        if self.goal == "1se":
            assert path.standard_errors is not None
            size = path.sizes[within_one_error(path.errors, path.standard_errors)]
            path = replace(path, size=int(size))
        self.path_scores_ = path.scores
        columns = refine(folds, path, threads) if self.goal == "explain" else path.selection
        return refit(problem, columns), path
