"""A tree of correlated terms, made without looking at the response."""

from dataclasses import dataclass

import numpy as np
from scipy.cluster import hierarchy
from scipy.spatial import distance

from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats, Indices

_LEAST_CORRELATION = 0.5  # of any two terms in a group
_TRADE_OFF = 0.9  # a partial correlation, from which it counts
_RIDGE = 1e-6  # so that columns that others reproduce can be inverted
_LARGEST_PART = 0.9  # of a group. Shedding one term at a time would take many large tests


@dataclass(frozen=True, eq=False)
class Branch:
    """One term, or a group of terms with the `parts` into which it divides."""

    members: tuple[int, ...]  # positions among the problem's terms
    parts: tuple["Branch", ...] = ()


def single_terms(members: list[int]) -> list[Branch]:
    return [Branch((member,)) for member in members]


def correlated_groups(problem: Problem, members: list[int]) -> list[Branch]:
    """These terms, clustered by complete linkage. One without a close correlate stands alone."""
    if len(members) < 2:
        return single_terms(members)
    distances = distance.squareform(1 - _correlations(problem, members), checks=False)
    unjoined = dict(enumerate(single_terms(members)))
    for label, (*pair, height, _) in enumerate(
        hierarchy.linkage(distances.clip(0, 1), "complete"), start=len(members)
    ):
        if height < 1 - _LEAST_CORRELATION:
            unjoined[label] = _joined(*(unjoined.pop(int(x)) for x in pair))
    return list(unjoined.values())


def _joined(*branches: Branch) -> Branch:
    members = tuple(sorted(member for branch in branches for member in branch.members))
    parts = (x.parts if len(x.members) > _LARGEST_PART * len(members) else (x,) for x in branches)
    return Branch(members, tuple(part for own in parts for part in own))


def _correlations(problem: Problem, members: list[int]) -> Floats:
    """How alike each two terms are: by their correlation, or by that given all other columns.

    The second shows a total beside parts that all but add up to it. Their estimates trade off,
    though no two of the columns are alike.
    """
    spans = [problem.terms[member].straight for member in members]
    gram = problem.gram(problem.rows, np.concatenate(spans))[:-1, :-1]
    plain = _scaled(gram[1:, 1:] - np.outer(gram[0, 1:], gram[0, 1:]) / gram[0, 0])
    partial = _scaled(np.asarray(np.linalg.inv(plain + _RIDGE * np.eye(len(plain))), float))
    starts = np.cumsum([0, *map(len, spans[:-1])])
    given_others = _by_term(partial, starts)
    return np.maximum(_by_term(plain, starts), given_others * (given_others > _TRADE_OFF))


def _scaled(covariances: Floats) -> Floats:
    scales = np.sqrt(np.maximum(covariances.diagonal(), 1e-150))
    return covariances / np.outer(scales, scales)


def _by_term(correlations: Floats, starts: Indices) -> Floats:
    """The size of each two terms' correlation; for categories, the root of their RV coefficient.

    That is small for a category of many levels, which would drown a number in a joint test.
    """
    shared = np.add.reduceat(np.add.reduceat(correlations**2, starts, axis=0), starts, axis=1)
    sizes = np.sqrt(np.maximum(shared.diagonal(), 1.0))
    return np.sqrt(shared / np.outer(sizes, sizes))
