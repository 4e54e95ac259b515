"""Wald tests for the families that least squares does not fit."""

import warnings
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from solar_engine.inference.regression import Errors, Filled, Regression, kind_of_errors
from solar_engine.problem.powers import Powers
from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.solvers.newton import maximum_likelihood
from solar_engine.wording import named

_FLATTEST = 1e-12  # a row's curvature, as a share of the largest


def regression_of(
    problem: Problem, columns: Indices, errors: Errors, filled: Filled | None = None
) -> Regression:
    kind = Regression if problem.family.is_least_squares else LikelihoodRegression
    return kind(problem, columns, errors, filled)


def warn_of_separation(names: Collection[str]) -> None:
    if len(names):
        warnings.warn(
            f"Separation would make the coefficient of {named(map(str, names))} infinite. A weak "
            "prior keeps it finite, so trust its sign and not its size.",
            stacklevel=3,
        )


class LikelihoodRegression(Regression):
    """At its maximum, a likelihood is close to least squares weighted by the rows' curvatures.

    That problem gives the estimates and the leverages; the likelihood gives their spread.
    """

    def __init__(
        self, problem: Problem, columns: Indices, errors: Errors, filled: Filled | None = None
    ) -> None:
        family, rows, plain = problem.family, problem.rows, replace(problem, controls=columns[:0])
        powers = Powers.of(plain, columns)
        best = maximum_likelihood(powers.applied(plain) if powers else plain, columns)
        likelihood, eta = best.likelihood, best.solution.eta
        y, weights, X = likelihood.y, likelihood.weights, likelihood.X[:, best.used]
        gradient, curvature = family.derivatives(y, eta, weights)
        roots = np.sqrt(np.maximum(curvature, _FLATTEST * curvature.max() or 1.0))
        in_all_rows = np.zeros((2, len(problem.y)))
        in_all_rows[:, rows] = eta - likelihood.offset, roots
        working = replace(
            problem.with_numeric_response(in_all_rows[0]), root_weights=in_all_rows[1]
        )
        super().__init__(working, columns, kind_of_errors(errors, problem), filled)

        self.separating, self._residuals = best.separating, -gradient / roots
        self._size = 0.0  # no fit is exact
        self._has_events = problem.n_informative > 0
        self._weights, self._expected = weights, roots**2 / weights
        self._scale = family.scale(y, eta, weights, X.shape[1])
        information = likelihood.expansion(eta, X)[1] + np.diag(best.prior[best.used])
        in_basis = self._basis.T @ (X * roots[:, np.newaxis])
        self._transfer = np.linalg.pinv(information, hermitian=True) @ in_basis.T
        self._covariance = in_basis @ self._transfer
        is_exact = family.is_sum_over_rows or self._errors == "classical"
        self._scores = None if is_exact else family.scores(y, eta, weights, X)

    @property
    def has_rows_to_spare(self) -> bool:
        return self._has_events and super().has_rows_to_spare

    def _spreads(self, directions: Floats, is_joint: bool) -> list[tuple[Floats, Floats]]:
        """A few events can look both different and precise, so the model's variance is a floor."""
        moved = self._covariance @ directions
        influences, extra = self._basis @ moved, self._filling_scores(moved)
        shares = influences**2 / np.maximum(np.sum(influences**2, axis=0), 1e-300)
        spreads = np.sqrt(self._scale * self._weights @ shares)
        classical = directions.T @ moved * np.outer(spreads, spreads)
        freedom = self._events_behind(shares.mean(axis=1, keepdims=True) if is_joint else shares)
        if not self._sandwiches:
            return [(classical + extra.T @ extra, freedom)]
        if self._scores is not None:  # what a row adds through the others' risk sets
            own = influences * self._residuals[:, np.newaxis]
            extra = extra + self._scores @ (self._transfer @ directions) - own
        found = []
        for sandwich in self._sandwiches:
            adjusted = sandwich.adjusted @ moved
            scores = sandwich.summed(adjusted * self._residuals[:, np.newaxis] + extra)
            own_freedom = sandwich.freedom(influences, adjusted, is_joint=is_joint)
            covariance = _at_least(scores.T @ scores, classical, is_joint)
            found.append((covariance, np.minimum(freedom, own_freedom)))
        return found

    def _events_behind(self, shares: Floats) -> Floats:
        """Satterthwaite's degrees of freedom. A rare event gives about two."""
        kurtoses = np.maximum(1 / (2 * self._expected) - 1, 1.0)
        return np.maximum(1 / np.maximum(kurtoses @ shares**2, 1e-300), 1.0)


def _at_least(covariance: Floats, floor: Floats, is_joint: bool) -> Floats:
    if is_joint:
        return covariance if np.trace(covariance) > np.trace(floor) else floor
    return np.diag(np.maximum(covariance.diagonal(), floor.diagonal()))
