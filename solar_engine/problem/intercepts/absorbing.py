"""A control with many levels, fitted by taking each level's means out: fixed effects."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from solar_engine.problem.fits import LinearFit
from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats, Indices

_ROUNDING = 1e-12  # of a level's mean


def within(problem: Problem, levels: Indices) -> Problem:
    """The problem less each level's means: the within transformation.

    Its slopes are those beside an indicator for every level, and its intercept is their mean.
    """

    def centred(values: Floats) -> Floats:
        means = _means(problem, levels, values, levels.max() + 1)[levels]
        left = values - means
        left[np.abs(left) <= _ROUNDING * np.abs(means)] = 0.0
        return left + problem.weights @ values / problem.weights.sum()

    return replace(problem, absorbed=levels).with_data(centred(problem.X), centred(problem.y))


def level_effects(problem: Problem, levels: Indices, fit: LinearFit, n_levels: int) -> Floats:
    """Each level's mean residual from `fit`, in the problem before `within`; 0 without rows."""
    return _means(problem, levels, problem.y - fit.predict(problem.X), n_levels)


def _means(problem: Problem, levels: Indices, values: Floats, n_levels: int) -> Floats:
    totals = np.bincount(levels, problem.weights)[levels]
    shares = (problem.weights / np.maximum(totals, 1e-300), (levels, np.arange(len(levels))))
    return sparse.csr_array(shares, shape=(n_levels, len(levels))) @ values


def is_nested(levels: Indices, groups: Indices) -> bool:
    """Whether each level lies within one group."""
    group_of = np.zeros(levels.max(initial=0) + 1, groups.dtype)
    group_of[levels] = groups
    return np.array_equal(group_of[levels], groups)
