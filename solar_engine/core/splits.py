"""Dividing a problem's rows, for validation and resampling."""

import numpy as np

from solar_engine.core.arrays import Indices
from solar_engine.core.problem import Problem

Split = tuple[Indices, Indices]  # rows to learn from, rows to test on


def hold_out(problem: Problem, share: float, rng: np.random.Generator) -> Split:
    """Set `share` of the rows aside; each side gets at least one."""
    n = len(problem.rows)
    held = rng.permutation(n) < np.clip(round(share * n), 1, n - 1)
    return problem.rows[~held], problem.rows[held]


def folds(problem: Problem, n_folds: int, rng: np.random.Generator) -> list[Split]:
    """Shuffled folds, each held out in turn; one a row if there are fewer rows than folds."""
    n_folds = min(n_folds, len(problem.rows))
    fold = rng.permutation(len(problem.rows)) % n_folds
    return [(problem.rows[fold != k], problem.rows[fold == k]) for k in range(n_folds)]


def child_generators(rng: np.random.Generator, count: int) -> list[np.random.Generator]:
    """One generator a task, so that no result depends on which thread ran what."""
    return [np.random.default_rng(seed) for seed in rng.integers(2**63, size=count)]
