"""Maximum likelihood for the families that least squares does not fit."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from scipy.linalg import lapack

from solar_engine.families.response import Response
from solar_engine.problem.base import AnyProblem
from solar_engine.problem.fits import Fits, LinearFit
from solar_engine.problem.problem import Problem, rows_or_refuse
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.caching import cached
from solar_engine.solvers.least_squares import independent

IN_FULL, ROUGHLY = 1e-12, 1e-4  # of the deviance that a further step may gain, for each row
_MOST_STEPS, _MOST_HALVINGS = 60, 40
_STILL_MOVING = 0.05  # of the linear predictor, in a step that gains nothing
# The weak prior: a coefficient's standard deviation, for one standard deviation of its column. A
# two-valued column counts as balanced, or a rare level would be left free.
_PRIOR = 2.5


class Solution(NamedTuple):
    """Where Newton's steps ended: the coefficients, the linear predictor and the loss."""

    values: Floats  # for all columns of the `Likelihood`
    eta: Floats
    loss: float  # with the prior's part, if there is one
    step: Floats  # the last one


@dataclass(frozen=True, eq=False)
class Likelihood:
    """The likelihood of a problem's rows, as a function of some columns' coefficients.

    The columns are centred and scaled, after a column of ones. The weights have a mean of 1, so
    that their scale does not matter.
    """

    problem: Problem
    columns: Indices
    X: Floats
    y: Response
    weights: Floats
    offset: Floats | float
    means: Floats
    scales: Floats  # infinite for a constant column

    @classmethod
    def of(cls, problem: Problem, columns: Indices) -> Self:
        rows = problem.rows
        X = problem.block(rows, columns)[:, :-1] / problem.root_weights[rows, np.newaxis]
        weights = problem.weights[rows] / problem.weights[rows].mean()
        means = weights @ X / len(rows)
        means[0] = 0.0
        X -= means
        scales = np.sqrt(weights @ X**2 / len(rows))
        scales[scales <= 1e-12 * np.abs(means)] = np.inf
        X /= scales
        offset = 0.0 if problem.offset is None else problem.offset[rows]
        means = means[1:] + problem.shift[columns]
        return cls(problem, columns, X, problem.response[rows], weights, offset, means, scales[1:])

    @cached
    def prior(self) -> Floats:
        """The precision of each coefficient's weak normal prior; 0 for the intercept."""
        # Only with two values does a standardised column's kurtosis equal 1 + its skewness².
        squares = self.X**2
        skews, kurtoses = (self.weights @ (squares * x) / len(self.y) for x in (self.X, squares))
        half_ranges = np.where(kurtoses - skews**2 < 1 + 1e-6, np.sqrt(1 + skews**2 / 4), 1.0)
        return np.append(0.0, (half_ranges[1:] / _PRIOR) ** 2)

    @property
    def start(self) -> Floats:
        """The coefficients of the model without variables; a column for each linear predictor."""
        offset = self.offset if isinstance(self.offset, np.ndarray) else None
        intercept = self.problem.family.null_fit(self.y, self.weights, offset)
        values = np.zeros((self.X.shape[1], *np.shape(intercept)))
        values[0] = intercept
        return values

    def score_and_information(self, eta: Floats, X: Floats) -> tuple[Floats, Floats]:
        """The score and the information at `eta` for the columns `X`, the first being ones."""
        score, information = self.problem.family.score_and_information(self.y, eta, self.weights, X)
        if not self.problem.family.has_intercept:
            score[0], information[0], information[:, 0] = 0.0, 0.0, 0.0
            information[0, 0] = len(eta)  # so it stays at 0, and gives no row leverage
        return score, information

    def maximum(
        self, used: Mask, start: Floats, *, has_prior: Mask | bool, tolerance: float = ROUGHLY
    ) -> Solution:
        """Maximise over the `used` columns by Newton's steps. `start` has a value for all."""
        X, family = np.ascontiguousarray(self.X[:, used]), self.problem.family
        prior = (self.prior * has_prior)[used] if np.any(has_prior) else np.zeros(X.shape[1])
        prior, shape = np.repeat(prior, start[0].size), start[used].shape

        def at(values: Floats) -> tuple[Floats, float]:
            eta = X @ values.reshape(shape) + self.offset
            return eta, family.loss(self.y, eta, self.weights) + float(prior @ values**2)

        values = start[used].ravel()
        eta, loss = at(values)
        for _ in range(_MOST_STEPS):
            score, information = self.score_and_information(eta, X)
            score -= prior * values
            information.flat[:: len(values) + 1] += prior + 1e-14 * information.max() + 1e-300
            step = lapack.dgesv(information, score)[2]
            gain = score @ step
            for _ in range(_MOST_HALVINGS):
                new_eta, new_loss = at(values + step)
                if new_loss <= loss + 1e-12 * (abs(loss) + len(eta)):
                    values, eta, loss = values + step, new_eta, new_loss
                    break
                step = step / 2
            if not gain > tolerance * len(eta):
                break
        in_full = np.zeros((2, *start.shape))
        in_full[:, used] = values.reshape(shape), step.reshape(shape)
        return Solution(in_full[0], eta, float(loss), in_full[1])

    def fit(self, values: Floats, used: Mask) -> LinearFit:
        """Turn the coefficients `values` into a fit in the data's units.

        A family without an intercept is centred on the average row.
        """
        slopes = (values[1:].T / self.scales).T[used[1:]]
        intercept = values[0] - self.means[used[1:]] @ slopes
        return LinearFit(
            self.columns[used[1:]], slopes, intercept if intercept.ndim else float(intercept)
        )

    def fits(self, values: Floats) -> Fits:
        """Turn several solutions, along the last axis of `values`, into fits of the block."""
        slopes = (values[1:].T / self.scales).T
        constants = values[0] - (slopes.T @ (self.means - self.problem.shift[self.columns])).T
        return Fits(self.columns, np.concatenate([[constants], slopes]))


class Maximum(NamedTuple):
    """A maximum-likelihood fit, with the columns that it left out or had to give a prior."""

    likelihood: Likelihood
    used: Mask  # the likelihood's columns that the earlier ones do not span
    solution: Solution
    has_prior: Mask  # those whose coefficients would be infinite without it

    @property
    def separating(self) -> Indices:
        return self.likelihood.columns[self.has_prior[1:]]

    @property
    def prior(self) -> Floats:
        return self.likelihood.prior * self.has_prior

    @property
    def fit(self) -> LinearFit:
        return self.likelihood.fit(self.solution.values, self.used)


def maximum_likelihood(problem: Problem, columns: Indices) -> Maximum:
    """Fit the controls and `columns` by maximum likelihood, with a weak prior if they separate."""
    likelihood = Likelihood.of(problem, np.concatenate([problem.controls, columns]))
    X, start = likelihood.X, likelihood.start
    used = independent((X.T * likelihood.weights) @ X)
    has_prior = np.zeros(len(used), dtype=bool)
    while True:
        found = likelihood.maximum(used, start, has_prior=has_prior, tolerance=IN_FULL)
        # Towards infinity, the steps stay long while their gains vanish.
        moves = (
            np.abs(found.step).reshape(len(used), -1).max(axis=1) * np.ptp(X, axis=0) * ~has_prior
        )
        if not moves.max() > _STILL_MOVING:
            return Maximum(likelihood, used, found, has_prior)
        has_prior |= moves > 0.1 * moves.max()


def next_step(problem: Problem, best: Maximum, flattest: float) -> Problem:
    """The least-squares problem of one more of Newton's steps from a fit, for score tests.

    Its weights are the rows' curvatures, each at least `flattest` times the largest.
    """
    rows = best.likelihood
    gradient, curvature = problem.family.derivatives(rows.y, best.solution.eta, rows.weights)
    curvature = np.maximum(curvature, flattest * curvature.max() or 1.0)
    steps, roots = np.zeros((2, len(problem.y)))
    steps[problem.rows], roots[problem.rows] = -gradient / curvature, np.sqrt(curvature)
    return replace(problem.with_numeric_response(steps), root_weights=roots)


def residual_problem(problem: AnyProblem) -> AnyProblem | Problem:
    """The least-squares problem on which LAR ranks the columns for any family.

    Its response is the residuals of the controls alone. A least-squares problem stays as it is.
    """
    if problem.family.is_least_squares:
        return problem
    data = rows_or_refuse(problem, "This outcome")
    family, weights = data.family, data.weights * data.in_play
    eta = np.full(len(weights), family.null_fit(data.response, weights, data.offset))
    if len(data.controls):
        eta = maximum_likelihood(data, data.controls[:0]).fit.predict(data.X)
    residuals = family.residuals(data.response, data.with_offset(eta), weights)
    return data.with_numeric_response(residuals)
