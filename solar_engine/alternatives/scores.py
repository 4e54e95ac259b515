"""How promising each column is. The search proposes columns in proportion to these scores."""

from typing import Literal

import numpy as np

from solar_engine.problem.problem import Problem
from solar_engine.problem.splits import folds
from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Floats
from solar_engine.selectors.base import select
from solar_engine.selectors.solar.l0_path import L0Path
from solar_engine.selectors.solar.solar_cv import SolarCV
from solar_engine.solvers.lar.paths import entry_order
from solar_engine.solvers.penalized.homotopy import ExactLasso
from solar_engine.solvers.penalized.tuning import (
    cross_validated_net,
    cross_validated_path,
    lasso_path,
)

Scoring = Literal["paper", "solar"]

LOW_SCORE = 0.05
_NET_MIX = 0.4
_DISCOUNTS = np.arange(1, 51) / 50
_FEWEST_CANDIDATES = 30


def score_columns(
    problem: Problem, scoring: Scoring, most: int, rng: np.random.Generator, threads: int
) -> tuple[Floats, float]:
    """Scores from 0 to 1, enough for models of `most` columns; and the noise's variance."""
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
    """Section 3.2 of the paper."""
    splits = folds(problem, 10, rng)
    lasso, path = cross_validated_path(problem, lasso_path, splits, "min", threads)
    net, _ = cross_validated_net(problem, [_NET_MIX], splits, "min", threads)
    in_lasso = np.isin(np.arange(problem.n_columns), lasso.columns)
    in_net_only = np.isin(np.arange(problem.n_columns), net.columns) & ~in_lasso

    # The mildest discount on the net's extra columns that changes each column's fate.
    data, turning = Standardized(problem, problem.rows), np.zeros(problem.n_columns)
    X, y = data.compressed
    alpha = path.alphas[[path.index("min")]] / data.y_scale
    for discount in _DISCOUNTS:
        is_active = ExactLasso(X / np.where(in_net_only, discount, 1.0), y).path(alpha)[:, 0] != 0
        turning[is_active != in_lasso] = discount
    scores = np.where(in_lasso, 1 - turning / 2, in_net_only * turning / 2)
    scores[problem.controls] = 0.0
    return scores, float(path.errors.min())
