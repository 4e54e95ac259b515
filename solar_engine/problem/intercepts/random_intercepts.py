"""Categories whose levels get random intercepts, as in lme4's `y ~ x + (1 | g)`.

Taking a share of each level's mean from every column leaves rows with independent noise, on which
any method can run. So the category with the most levels costs one pass over the rows. The levels
of any others, crossed or nested, are solved for together.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import linalg, optimize, sparse

from solar_engine.problem.problem import Problem
from solar_engine.problem.standardized import inverse_root
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.caching import cached

LARGEST_RATIO = 1e7  # all but a fixed intercept for each level
_SMALLEST_RATIO = 1e-9
_LEVELS_AT_ONCE = 4096


class Membership:
    """Which rows lie in each level of some categories. The main category has the most levels."""

    def __init__(self, problem: Problem, levels: Indices, spans: list[range]) -> None:
        """Take a row of `levels` for each category, holding places in that category's span."""
        levels, spans, self.places = _unknown_apart(levels, spans)
        self.problem, self.levels = problem, levels
        self.weights = problem.weights * problem.in_play / problem.weights[problem.rows].mean()
        self.owners = np.repeat(np.arange(len(spans)), list(map(len, spans)))
        self.main = int(np.argmax(list(map(len, spans))))
        self.is_main = self.owners == self.main
        self.main_levels = levels[self.main] - spans[self.main].start
        rows = np.tile(np.arange(levels.shape[1]), len(levels))
        shape = len(self.owners), levels.shape[1]
        members = sparse.csr_array((np.ones(levels.size), (levels.ravel(), rows)), shape=shape)
        summing = members @ sparse.diags_array(self.weights)
        self.others, self.sum_others = members[~self.is_main].T, summing[~self.is_main]
        self._sum_main = summing[self.is_main]
        self.totals: Floats = self._sum_main.sum(axis=1)
        self.crossed = self._sum_main @ self.others
        self.among_others: Floats = (self.sum_others @ self.others).toarray()

    def means(self, values: Floats) -> Floats:
        """The weighted mean of each column in each main level; 0 in a level without rows."""
        return self._sum_main @ values / np.maximum(self.totals, 1e-300)[:, np.newaxis]

    def less_means(self, values: Floats, shares: Floats) -> Floats:
        """The values less the given share of each main level's means."""
        return values - (shares[:, np.newaxis] * self.means(values))[self.main_levels]


def _unknown_apart(levels: Indices, spans: list[range]) -> tuple[Indices, list[range], Indices]:
    """Give a level of its own to each row in a span's last place, which means "unknown".

    Returns the new levels and spans, and where the old places have gone.
    """
    levels, wider, places, start = levels.copy(), [], [], 0
    for own, span in zip(levels, spans, strict=True):
        unknown = np.flatnonzero(own == span[-1])
        own[unknown] += 1 + np.arange(len(unknown))
        own += start - span.start
        wider.append(range(start, start + len(span) + len(unknown)))
        places.append(np.arange(start, start + len(span)))
        start = wider[-1].stop
    return levels, wider, np.concatenate(places)


@dataclass(frozen=True, eq=False)
class RandomIntercepts:
    """Random intercepts with known variances, which can whiten rows and predict each level."""

    members: Membership
    ratios: Floats  # each category's variance over that of the noise in a row of average weight
    variance: float = np.nan  # of that noise

    @classmethod
    def fit(cls, members: Membership, columns: Indices) -> Self:
        """Estimate the variances by REML, beside the controls and `columns`."""
        problem, weights = members.problem, members.weights
        X = problem.X[:, np.union1d(problem.controls, columns)]
        data = np.column_stack([X, problem.y])
        data -= data[problem.rows[0]]
        data -= weights @ data / weights.sum()
        moments = (data.T * weights) @ data
        basis = data[:, :-1] @ inverse_root(moments[:-1, :-1])
        data = np.column_stack([np.ones(len(data)), basis[:, basis.any(axis=0)], data[:, -1]])
        means = members.means(data)
        data -= means[members.main_levels]
        within, with_others = (data.T * weights) @ data, members.sum_others @ data
        freedom = max(len(problem.rows) - data.shape[1] + 1, 1)
        least = 1e-14 * moments[-1, -1] + 1e-300  # an exact fit leaves only rounding

        def deviance_and_rss(logs: Floats) -> tuple[float, float]:
            trial = cls(members, np.exp(logs))
            kept_means = trial._kept[:, np.newaxis] * means
            gram = within + (kept_means.T * members.totals) @ means
            size = -np.log(trial._kept).sum()
            if len(with_others):
                factor = np.linalg.cholesky(trial._precision)
                products = with_others + members.crossed.T @ kept_means
                taken = linalg.solve_triangular(factor, trial._scales * products, lower=True)
                gram, size = gram - taken.T @ taken, size + 2 * np.log(factor.diagonal()).sum()
            rss = gram[-1, -1] - gram[-1, :-1] @ np.linalg.solve(gram[:-1, :-1], gram[-1, :-1])
            size += np.linalg.slogdet(gram[:-1, :-1])[1]
            return size + freedom * np.log(max(rss, least)), max(rss, least)

        best = _lowest(lambda logs: deviance_and_rss(logs)[0], len(members.levels))
        return cls(members, np.exp(best), deviance_and_rss(best)[1] / freedom)

    def decorrelated(self, problem: Problem) -> Problem:
        """The problem with whitened rows, on which least squares is generalised least squares."""
        data, means = self.whitened(np.column_stack([problem.X, problem.y]))
        problem = replace(problem, shrunk=self.members.levels)
        return problem.with_data(data[:, :-1] + means[:-1], data[:, -1] + means[-1])

    def whitened(self, values: Floats) -> tuple[Floats, Floats]:
        """The columns, whitened and less their generalised means; and those means."""
        weights = self.members.weights
        typical = values[self.members.problem.rows[0]]  # leaves a constant column exactly so
        values = self._whitened(values - typical)
        ones = self._whitened(np.ones((len(values), 1)))[:, 0]
        length, plain_length = np.sqrt(weights @ ones**2), np.sqrt(weights.sum())
        means = (weights * ones) @ values / length**2
        values -= np.outer(ones, means)
        # The solvers take the intercept's column to be constant. This rotation makes it so.
        axis = ones / length + 1 / plain_length
        values -= np.outer(axis, weights @ values / (weights @ axis))
        return values, typical + means

    def effects(self, residuals: Floats) -> Floats:
        """Each level's best linear prediction, for each column of `residuals`; 0 without rows."""
        return self._effects(residuals)[self.members.places]

    def residuals(self, values: Floats) -> Floats:
        """The columns less the best linear predictions of each row's levels."""
        effects = self._effects(values)
        return values - sum(effects[levels] for levels in self.members.levels)

    def _effects(self, residuals: Floats) -> Floats:
        members = self.members
        effects = np.zeros((len(members.owners), residuals.shape[1]))
        if len(self._scales):
            sums = members.sum_others @ members.less_means(residuals, 1 - self._kept)
            others = self._scales * np.linalg.solve(self._precision, self._scales * sums)
            effects[~members.is_main], residuals = others, residuals - members.others @ others
        effects[members.is_main] = (1 - self._kept[:, np.newaxis]) * members.means(residuals)
        return effects

    @cached
    def leverages(self) -> Floats:
        """The variance of each level's intercept given the rows, over that of the noise."""
        members, leverages = self.members, np.empty(len(self.members.owners))
        own = self.ratios[members.main] * self._kept
        among = self._scales * np.linalg.inv(self._precision) * self._scales.T
        passed_on = sparse.diags_array(own) @ members.crossed
        for start in range(0, len(own), _LEVELS_AT_ONCE):
            part = passed_on[start : start + _LEVELS_AT_ONCE]
            own[start : start + _LEVELS_AT_ONCE] += part.multiply(part @ among).sum(axis=1)
        leverages[members.is_main], leverages[~members.is_main] = own, among.diagonal()
        return leverages[members.places]

    @cached
    def own_leverages(self) -> Floats:
        """Each level's leverage, with the other categories' intercepts taken as known.

        These can be added up for a row. `leverages` cannot, as the errors of nested levels cancel.
        """
        members, totals = self.members, np.empty(len(self.members.owners))
        totals[members.is_main] = members.totals
        totals[~members.is_main] = members.among_others.diagonal()
        ratios = self.ratios[members.owners]
        return (ratios / (1 + ratios * totals))[members.places]

    def _whitened(self, values: Floats) -> Floats:
        members, shares = self.members, 1 - np.sqrt(self._kept)
        values = members.less_means(values, shares)
        if len(self._scales):
            sums = members.sum_others @ members.less_means(values, shares)
            values -= members.less_means(members.others @ (self._unmixing @ sums), shares)
        return values

    @cached
    def _kept(self) -> Floats:
        """How much of each main level's mean is left once its intercept is predicted."""
        return 1 / (1 + self.ratios[self.members.main] * self.members.totals)

    @cached
    def _scales(self) -> Floats:
        """The standard deviation of each level outside the main category, over the noise's."""
        return np.sqrt(self.ratios)[self.members.owners[~self.members.is_main], np.newaxis]

    @cached
    def _precision(self) -> Floats:
        """The precision of the scaled intercepts, once the main category's are integrated out."""
        members = self.members
        shares = sparse.diags_array(self.ratios[members.main] * self._kept)
        left = members.among_others - (members.crossed.T @ shares @ members.crossed).toarray()
        return np.eye(len(left)) + self._scales * left * self._scales.T

    @cached
    def _unmixing(self) -> Floats:
        values, vectors = np.linalg.eigh(self._precision)
        vectors = self._scales * vectors
        return vectors / (values + np.sqrt(values)) @ vectors.T


def _lowest(deviance: Callable[[Floats], float], count: int) -> Floats:
    """The logarithms of the `count` variance ratios that minimise `deviance`.

    It searches along lines, because those cannot stall where a ratio is 0.
    """
    bounds = np.log([_SMALLEST_RATIO, LARGEST_RATIO])
    if count == 1:
        found = optimize.minimize_scalar(lambda x: deviance(np.array([x])), bounds=bounds)
    else:
        options = {"xtol": 1e-4, "ftol": 1e-10}
        found = optimize.minimize(
            deviance, np.zeros(count), method="Powell", bounds=[bounds] * count, options=options
        )
    return np.atleast_1d(found.x)
