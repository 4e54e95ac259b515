"""Sets of correlated terms, of which most draws from the posterior hold at least one."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from solar_engine.posterior.gibbs import EMPTY
from solar_engine.runtime.arrays import Floats, Indices, Mask

COVERAGE = 0.95
_LEAST_CORRELATION = 0.5  # of a member with the term that the set grew from
_BATCHES, _ERRORS = 8, 3
_LEAST_TO_LEAD = 0.02  # a probability
_LEAST_TO_JOIN = 0.002  # of the draws. Terms that only a few hold would cover those and no others


class TermSet(NamedTuple):
    """Correlated terms, the likeliest first, and the probability that any of them is true."""

    members: Indices
    probability: float


def likely_sets(models: Indices, correlations: Callable[[int, Indices], Floats]) -> list[TermSet]:
    """Disjoint sets of terms: those that reach `COVERAGE`, then those more likely than not.

    `models` has a row of terms for each draw, and `correlations` gives those of a term with others.
    """
    draws, slots = np.nonzero(models != EMPTY)
    terms, places = np.unique(models[draws, slots], return_inverse=True)
    holds = np.zeros((len(models), len(terms)), dtype=bool)
    holds[draws, places] = True
    is_common = holds.mean(axis=0) > _LEAST_TO_JOIN
    holds, terms = holds[:, is_common], terms[is_common]
    shares, is_free, found = holds.mean(axis=0), np.ones(len(terms), dtype=bool), []

    @cache
    def is_near(leader: int) -> Mask:
        return correlations(terms[leader], terms) >= _LEAST_CORRELATION

    leaders = np.argsort(-shares, kind="stable")[: np.count_nonzero(shares >= _LEAST_TO_LEAD)]
    for needed in (COVERAGE, 0.5):
        for leader in filter(is_free.__getitem__, leaders):
            correlates = np.flatnonzero(is_near(leader) & is_free)
            if shares[correlates].sum() < needed:
                continue
            members = _grown(holds, leader, correlates)
            if (probability := float(holds[:, members].any(axis=1).mean())) >= needed:
                is_free[members] = False
                order = members[np.argsort(-shares[members], kind="stable")]
                found.append(TermSet(terms[order], probability))
    return found


def may_become_credible(found: TermSet, models: Indices) -> bool:
    """Whether a set is short of `COVERAGE` by no more than Monte Carlo error, from batch means."""
    if found.probability >= COVERAGE:
        return False
    is_covered = np.isin(models, found.members).any(axis=1)
    means = [batch.mean() for batch in np.array_split(is_covered, _BATCHES)]
    return bool(COVERAGE - found.probability < _ERRORS * np.std(means, ddof=1) / np.sqrt(_BATCHES))


def _grown(holds: Mask, leader: int, correlates: Indices) -> Indices:
    """A term and, one by one, the correlates that cover the most of the draws still left."""
    members, left = [leader], holds[np.ix_(~holds[:, leader], correlates)]
    while len(left) > (1 - COVERAGE) * len(holds):
        gains = left.sum(axis=0)
        if gains.max(initial=0) <= _LEAST_TO_JOIN * len(holds):
            break
        members.append(correlates[gains.argmax()])
        left = left[~left[:, gains.argmax()]]
    return np.array(members, dtype=np.intp)
