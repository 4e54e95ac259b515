"""Wald tests for the families that least squares does not fit."""

import warnings
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from solar_engine.inference.profile import likelihood_ratio_p, profile_bounds
from solar_engine.inference.regression import P_VALUE, Errors, Imputed, Regression, kind_of_errors
from solar_engine.problem.powers import Powers
from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.solvers.newton import maximum_likelihood
from solar_engine.wording import named

_FLATTEST = 1e-12  # a row's curvature, as a share of the largest
_FEW_COLUMNS = 5  # over many sparse levels, a likelihood ratio passes too often
_LITTLE_FREEDOM, _OVERDISPERSED = 30, 1.5


def regression_of(
    problem: Problem, columns: Indices, errors: Errors, imputed: Imputed | None = None
) -> Regression:
    """The regression of the response on `columns`, of the kind that suits the problem's family."""
    kind = Regression if problem.family.is_least_squares else LikelihoodRegression
    return kind(problem, columns, errors, imputed)


def warn_of_separation(names: Collection[str]) -> None:
    if len(names):
        warnings.warn(
            f"Separation would make the coefficient of {named(map(str, names))} infinite. A weak "
            "prior keeps it finite, so trust its sign and not its size.",
            stacklevel=3,
        )


class LikelihoodRegression(Regression):
    """A maximum-likelihood fit, and tests of its coefficients.

    At its maximum, a likelihood is close to least squares weighted by the rows' curvatures. That
    problem gives the estimates and the leverages; the likelihood gives their spread.
    """

    def __init__(
        self, problem: Problem, columns: Indices, errors: Errors, imputed: Imputed | None = None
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
        super().__init__(working, columns, kind_of_errors(errors, problem), imputed)

        self.separating, self._residuals = best.separating, -gradient / roots
        self._best, self._roots = best, roots
        self._size = 0.0  # no fit is exact
        self._has_events = problem.n_informative > 0
        self._weights, self._expected = weights, roots**2 / weights
        self._scale = family.scale(y, eta, weights, X.shape[1])
        information = likelihood.score_and_information(eta, X)[1] + np.diag(best.prior[best.used])
        in_basis = self._basis.T @ (X * roots[:, np.newaxis])
        self._transfer = np.linalg.pinv(information, hermitian=True) @ in_basis.T
        self._covariance = in_basis @ self._transfer
        is_exact = family.is_sum_over_rows or self._errors == "classical"
        self._scores = None if is_exact else family.scores(y, eta, weights, X)

    @property
    def has_rows_to_spare(self) -> bool:
        return self._has_events and super().has_rows_to_spare

    def final_tests(self, positions: Indices, alpha: float) -> Floats:
        statistics = self.t_tests(positions, alpha)
        for row, position in zip(statistics, positions, strict=True):
            if self._needs_profile(position) and not np.isnan(row[P_VALUE]):
                p_value = likelihood_ratio_p(self._best, position[np.newaxis], self._scale)
                if p_value < alpha:  # or else Wald's figures say the same, and are quick
                    row[P_VALUE:] = (
                        p_value,
                        *profile_bounds(self._best, position, self._scale, alpha),
                    )
        return statistics

    def joint_p_value(self, positions: Indices) -> float:
        p_value = super().joint_p_value(positions)
        is_sound = len(positions) <= _FEW_COLUMNS and not self.is_spanned(positions).any()
        if is_sound and not np.isnan(p_value) and self._needs_profile(positions):
            return likelihood_ratio_p(self._best, positions, self._scale)
        return p_value

    def _needs_profile(self, positions: Indices) -> bool:
        """Whether to test these columns by the profile likelihood: they separate, and it is valid.

        A likelihood ratio cannot allow for groups, weights or an excess of zeros.
        """
        is_plain = self._errors != "cluster" and np.ptp(self._weights) == 0
        is_plain &= self._scale < _OVERDISPERSED
        return bool(is_plain and self._best.has_prior[positions + 1].any())

    def _spreads(self, directions: Floats, is_joint: bool) -> list[tuple[Floats, Floats]]:
        """The covariance of these estimates and its degrees of freedom, for each clustering.

        A few events can look both different and precise, so the model's variance is a floor.
        """
        moved = self._covariance @ directions
        influences, extra = self._basis @ moved, self._imputation_scores(moved)
        shares = influences**2 / np.maximum(np.sum(influences**2, axis=0), 1e-300)
        spreads = np.sqrt(self._scale * self._weights @ shares)
        classical = directions.T @ moved * np.outer(spreads, spreads)
        if is_joint:
            freedom = np.array([_freedom(shares.mean(axis=1), self._expected)])
        else:
            freedom = np.array(list(map(self._freedom_of, directions.T, influences.T)))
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

    def _freedom_of(self, direction: Floats, influences: Floats) -> float:
        """The degrees of freedom of one estimate.

        Where an effect makes events rare, those that were expected without it count.
        """
        freedom, rows = _freedom(influences**2, self._expected), self._best.likelihood
        if not freedom < _LITTLE_FREEDOM or not influences.any():
            return freedom
        moves = influences / self._roots * (self._fitted @ direction) / (influences @ influences)
        without = self._best.solution.eta - moves
        expected = rows.problem.family.derivatives(rows.y, without, rows.weights)[1] / rows.weights
        shares = influences**2 * expected / self._expected
        return max(freedom, _freedom(shares, np.maximum(expected, _FLATTEST)))


def _freedom(shares: Floats, expected: Floats) -> float:
    """Satterthwaite's degrees of freedom, from the rows' shares in a variance.

    A rare event gives about two.
    """
    kurtoses, total = np.maximum(1 / (2 * expected) - 1, 1.0), shares.sum()
    return max(1 / float(kurtoses @ (shares / total) ** 2), 1.0) if total > 0 else 1.0


def _at_least(covariance: Floats, floor: Floats, is_joint: bool) -> Floats:
    if is_joint:
        return covariance if np.trace(covariance) > np.trace(floor) else floor
    return np.diag(np.maximum(covariance.diagonal(), floor.diagonal()))
