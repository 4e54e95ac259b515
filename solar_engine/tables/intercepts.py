"""Fixed and random intercepts for the levels of categories, learnt from one set of rows."""

from dataclasses import dataclass, replace

import numpy as np

from solar_engine.problem.fits import LinearFit
from solar_engine.problem.intercepts.absorbing import level_effects, within
from solar_engine.problem.intercepts.random_intercepts import Membership, RandomIntercepts
from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.caching import cached
from solar_engine.runtime.threads import serial_blas
from solar_engine.selectors.pilot import pilot_intercepts
from solar_engine.solvers.refit import refit


@dataclass(frozen=True, eq=False)
class Intercepts:
    """A model's intercepts: here one for all rows, and in the subclasses one for each level."""

    given: Problem
    levels: Indices  # (categories, rows): places in `spans`
    spans: list[range]  # each category's levels, and then a place for a new one
    like: "Intercepts | None" = None  # of nearly the same problem, whose pilot variances serve

    @cached
    def problem(self) -> Problem:
        """The regression problem that the methods see, with the levels' intercepts taken out."""
        return self.taken_out_of(self.given)

    def taken_out_of(self, problem: Problem) -> Problem:
        """Any problem of the same rows, without these levels' intercepts."""
        return problem

    def refit(self, columns: Indices) -> LinearFit:
        return refit(self.problem, columns)

    def settled(self, fit: LinearFit) -> LinearFit:
        """An unpenalised fit of `problem`, refitted with its own variance components if any."""
        return fit

    def effects(self, fit: LinearFit) -> Floats:
        """What each level's intercept adds to the predictions of `fit`."""
        return np.zeros(0)

    def errors(self, fit: LinearFit) -> Floats:
        """The standard errors of `effects`, with `fit` taken as known."""
        return np.zeros(0)


class FixedIntercepts(Intercepts):
    """A fixed intercept for each level of one absorbed control, by the within transformation."""

    def taken_out_of(self, problem: Problem) -> Problem:
        return within(problem, self.levels[0])

    def effects(self, fit: LinearFit) -> Floats:
        return level_effects(self.given, self.levels[0], fit, len(self.spans[0]))

    def errors(self, fit: LinearFit) -> Floats:
        problem = self.problem
        squares = problem.weights @ (problem.y - fit.predict(problem.X)) ** 2
        freedom = len(problem.rows) - problem.n_forced + len(problem.controls) - len(fit.columns)
        totals = np.bincount(self.levels[0], problem.weights, len(self.spans[0]))
        return np.sqrt(squares / max(freedom, 1) / np.where(totals > 0, totals, np.nan))


class ShrunkIntercepts(Intercepts):
    """Random intercepts for the levels of the shrunk categories.

    The methods share one pilot estimate of the variances. Each model then gets its own.
    """

    def taken_out_of(self, problem: Problem) -> Problem:
        with serial_blas():
            return self._pilot.decorrelated(problem)

    def refit(self, columns: Indices) -> LinearFit:
        return self.settled(super().refit(columns))

    def settled(self, fit: LinearFit) -> LinearFit:
        given, columns = self.given, fit.columns
        part = Problem.of(given.X[:, columns], given.y, weights=given.weights)
        found = refit(self.random_intercepts(columns).decorrelated(part), np.arange(len(columns)))
        return replace(found, columns=columns[found.columns])

    def effects(self, fit: LinearFit) -> Floats:
        residuals = self.given.y - fit.predict(self.given.X)
        return self.random_intercepts(fit.columns).effects(residuals[:, np.newaxis])[:, 0]

    def errors(self, fit: LinearFit) -> Floats:
        intercepts = self.random_intercepts(fit.columns)
        return np.sqrt(intercepts.variance * intercepts.leverages)

    def random_intercepts(self, columns: Indices) -> RandomIntercepts:
        """The random intercepts, with their variances estimated in a model of these columns."""
        if 2 * len(columns) > len(self.given.rows):  # they would leave little to estimate from
            return self._pilot
        key = frozenset(columns.tolist())
        if key not in self._estimates:
            with serial_blas():
                self._estimates[key] = RandomIntercepts.fit(self._members, columns)
        return self._estimates[key]

    @cached
    def _estimates(self) -> dict[frozenset[int], RandomIntercepts]:
        return {}

    @cached
    def _pilot(self) -> RandomIntercepts:
        if isinstance(self.like, ShrunkIntercepts):
            return replace(self.like._pilot, members=self._members)
        return pilot_intercepts(self._members)

    @cached
    def _members(self) -> Membership:
        return Membership(self.given, self.levels, self.spans)
