"""Backward elimination."""

from collections.abc import Iterator

import numpy as np

from solar_engine.core.arrays import Indices
from solar_engine.core.grams import gram
from solar_engine.core.problem import Problem


def backward_steps(problem: Problem, columns: Indices) -> Iterator[tuple[Indices, float]]:
    """Ever smaller models and their residual sums of squares; the least missed column goes first.

    `columns` must be linearly independent, as those of a least-squares fit are.
    """
    moments = gram(problem, problem.rows, columns)
    lengths = np.sqrt(moments.diagonal()[:-1])
    inverse = np.linalg.inv(moments[:-1, :-1] / np.outer(lengths, lengths))
    slopes = inverse @ (moments[-1, :-1] / lengths)
    rss = max(moments[-1, -1] - slopes @ (moments[-1, :-1] / lengths), 0.0)
    yield columns, rss
    while len(columns):
        costs = slopes**2 / inverse.diagonal()
        out = 1 + int(np.argmin(costs[1:]))
        rest = np.arange(len(slopes)) != out
        shares = inverse[rest, out] / inverse[out, out]
        slopes = slopes[rest] - shares * slopes[out]
        inverse = inverse[np.ix_(rest, rest)] - np.outer(shares, inverse[out, rest])
        columns, rss = columns[rest[1:]], rss + costs[out]
        yield columns, rss
