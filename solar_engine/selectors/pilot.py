"""Estimating the variances of random intercepts, before any method has chosen its variables."""

from dataclasses import replace

import numpy as np

from solar_engine.problem.intercepts.random_intercepts import (
    LARGEST_RATIO,
    Membership,
    RandomIntercepts,
)
from solar_engine.selectors.base import select
from solar_engine.selectors.solar.solar_cv import SolarCV

_MOST_ROUNDS, _SETTLED = 4, 0.1


def pilot_intercepts(members: Membership) -> RandomIntercepts:
    """Estimate the variances of random intercepts, by selecting and estimating in turn.

    It starts from intercepts that are all but fixed. A column that varies only between levels must
    so prove itself against a variance that still holds its own effect. Fitting all columns at once
    would leave few levels nothing to judge by.
    """
    problem = replace(members.problem, row_groups=None, is_ordered=False)
    intercepts = RandomIntercepts(members, np.full(len(members.levels), LARGEST_RATIO))
    for _ in range(_MOST_ROUNDS):
        try:
            fit, _ = select(SolarCV(n_repeats=1, random_state=0), intercepts.decorrelated(problem))
        except ValueError:  # too few rows to select with, as each method will say
            return RandomIntercepts.fit(members, problem.controls)
        earlier, intercepts = intercepts, RandomIntercepts.fit(members, fit.columns)
        if np.allclose(intercepts.ratios, earlier.ratios, rtol=_SETTLED, atol=1e-4):
            break
    return intercepts
