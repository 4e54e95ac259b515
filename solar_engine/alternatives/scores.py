"""How promising each column is. The search proposes columns in proportion to these scores."""

from typing import Literal

import numpy as np

from solar_engine.problem.problem import Problem
from solar_engine.problem.splits import draw_folds
from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.base import select
from solar_engine.selectors.solar.l0_path import L0Path
from solar_engine.selectors.solar.solar_cv import SolarCV
from solar_engine.solvers.lar.paths import entry_order
from solar_engine.solvers.penalized.solver import PenalizedSolver, Penalty
from solar_engine.solvers.penalized.tuning import penalized_folds, tune_penalty

Scoring = Literal["paper", "solar"]

LOW_SCORE = 0.05
_NET_MIX = 0.4
_DISCOUNTS = np.arange(1, 51) / 50
_FEWEST_CANDIDATES = 30


def score_columns(
    problem: Problem, scoring: Scoring, most: int, rng: np.random.Generator, threads: int
) -> tuple[Floats, float]:
    """Score each column's promise from 0 to 1, and estimate the noise's variance.

    Enough columns get a score for models of `most` columns.
    """
    if scoring == "solar":
        solar = SolarCV(goal="predict", random_state=rng, n_jobs=threads)
        path = select(solar, problem)[1]
        assert isinstance(path, L0Path)
        scores, noise = path.scores.copy(), float(path.errors.min())
    else:
        scores, noise = _reduced_penalty_scores(problem, rng, threads)
    # A sparse lasso leaves nothing to swap in, so the start of the LAR path always takes part.
    early = entry_order(problem, max(_FEWEST_CANDIDATES, 2 * most))
    scores[early] = np.maximum(scores[early], LOW_SCORE)
    return scores, noise


def _reduced_penalty_scores(
    problem: Problem, rng: np.random.Generator, threads: int
) -> tuple[Floats, float]:
    """The lasso and elastic-net scores of Nevo and Ritov (section 3.2), and the noise variance."""
    splits = draw_folds(problem, 10, rng)
    lasso, path = tune_penalty(problem, splits, threads=threads)
    net, _ = tune_penalty(problem, splits, [Penalty(l1_ratio=_NET_MIX)], threads=threads)
    in_lasso = np.isin(np.arange(problem.n_columns), lasso.columns)
    in_net_only = np.isin(np.arange(problem.n_columns), net.columns) & ~in_lasso

    # The mildest discount on the net's extra columns that changes each column's fate.
    data = Standardized(penalized_folds(problem, splits, threads).whole, "marginal")
    solver, turning = PenalizedSolver.of(data), np.zeros(problem.n_columns)
    alpha = path.alphas[[path.index("min")]] / data.y_scale
    for discount in _DISCOUNTS:
        fit = solver.path(alpha, factors=np.where(in_net_only, discount, 1.0))
        turning[(fit.dense(problem.n_columns)[:, 0] != 0) != in_lasso] = discount
    scores = np.where(in_lasso, 1 - turning / 2, in_net_only * turning / 2)
    scores[problem.controls] = 0.0
    return scores, float(path.errors.min())
