"""Refits of some of a model's columns in the folds of `CrossValidation`, judged on unseen rows."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.problem.base import Splits
from solar_engine.problem.folds import Folds, Part
from solar_engine.problem.intercepts.absorbing import within
from solar_engine.problem.intercepts.random_intercepts import Membership, RandomIntercepts
from solar_engine.problem.powers import Powers
from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.caching import cached
from solar_engine.solvers.newton import Likelihood
from solar_engine.tables.design import Design

# On correlations. It lets a copy enter beside its original, and a rare level miss a fold.
_RIDGE = 1e-9
# How far from the full fit towards the empty one a deviance's curvature is taken. At the fit itself
# it all but vanishes for a very strong column, and a dropped column moves the fit much of the way.
_TOWARDS_EMPTY = 0.4


class Grams(NamedTuple):
    """The cross-products of some columns and then the response, in training and in test rows.

    Any axes before the last two count folds or models.
    """

    train: Floats
    test: Floats

    @classmethod
    def stacked(cls, parts: Sequence["Grams"]) -> Self:
        return cls(*map(np.array, zip(*parts, strict=True)))

    @property
    def loss(self) -> Floats:
        """The response's sum of squares in the test rows."""
        return self.test[..., -1, -1]

    def of(self, columns: Indices) -> Self:
        """The cross-products of only these columns, in this order, and the response."""
        kept = np.append(columns, -1)
        return type(self)(*(x[..., kept[:, np.newaxis], kept] for x in self))

    def after_fitting(self, count: int) -> Self:
        """The cross-products of what a fit of the first `count` columns leaves of the others."""
        own, rest = slice(count), slice(count, None)
        train, test = self
        square, products = train[..., own, own], train[..., own, rest]
        slopes = products / square if count == 1 else np.linalg.solve(square, products)
        left = test[..., rest] - test[..., own] @ slopes
        return type(self)(
            train[..., rest, rest] - train[..., rest, own] @ slopes,
            left[..., rest, :] - slopes.swapaxes(-1, -2) @ left[..., own, :],
        )

    def standardized(self) -> Self:
        """Fit the first column, the intercept's, and scale the others to a training length of 1."""
        centred = self.after_fitting(1)
        squares, before = centred.train.diagonal()[:-1], self.train.diagonal()[1:-1]
        lengths = np.append(np.sqrt(np.where(squares > 1e-12 * before, squares, np.inf)), 1.0)
        train, test = (x / np.outer(lengths, lengths) for x in centred)
        return type(self)(train + _RIDGE * np.eye(len(train)), test)


class LeastSquaresRefits:
    """The folds' cross-products of some columns, from which any refit's held-out R² follows."""

    def __init__(
        self, design: Design, columns: Indices, unseen: CrossValidation, splits: Splits
    ) -> None:
        problem = Problem.of(design.X[:, columns], design.y, weights=design.as_given.weights)
        if powers := Powers.of(problem):
            problem = powers.applied(problem)
        self._design, self._problem, self._splits = design, problem, splits
        self._total = np.sum(splits.test @ problem.weights) * unseen.null_loss

    def grams(self, ratios: Floats) -> Grams:
        """Each fold's cross-products, scaled so that the folds' losses add up to 1 - R².

        `ratios` has the variance ratio of each shrunk category; one with 0 is left out.
        """
        if ratios.any():
            folds = [self._shrunk(ratios, *x) for x in zip(*self._splits, strict=True)]
        elif self._design.plan.absorbed:
            folds = [self._absorbed(*x) for x in zip(*self._splits, strict=True)]
        else:
            folds = [_grams_of(*fold) for fold in Folds(self._problem, self._splits, 1)]
        train, test = Grams.stacked([fold.standardized() for fold in folds])
        return Grams(train, test / self._total)

    def fitted_ratios(self, categories: Indices) -> Floats:
        """These shrunk categories' variance ratios beside the columns, without the other ones."""
        members = self._members(self._problem, categories)
        return RandomIntercepts.fit(members, np.arange(self._problem.n_columns)).ratios

    def _absorbed(self, train: Mask, test: Mask) -> Grams:
        """A fold whose rows have lost their level's training means, or if it is new the overall."""
        problem, weights = self._problem, self._problem.weights * train
        X, y = (x - weights @ x / weights.sum() for x in (problem.X, problem.y))
        left = within(Problem.of(X, y, weights=weights), self._design.levels[0])
        judged = problem.with_data(left.X, left.y)
        return _grams_of(Part(judged, train), Part(judged, test))

    def _shrunk(self, ratios: Floats, train: Mask, test: Mask) -> Grams:
        """A fold of generalised least squares, whose test rows lose their levels' intercepts."""
        members = self._members(self._problem.on_rows(train), np.flatnonzero(ratios))
        left = RandomIntercepts(members, ratios[ratios > 0]).residuals(self._block)
        rows = left[test] * self._problem.root_weights[test, np.newaxis]
        return Grams((self._block.T * members.weights) @ left, rows.T @ rows)

    @cached
    def _block(self) -> Floats:
        """A column of ones, and the centred columns and response."""
        data = np.column_stack([self._problem.X, self._problem.y])
        return np.column_stack([np.ones(len(data)), data - data.mean(axis=0)])

    def _members(self, problem: Problem, categories: Indices) -> Membership:
        spans = [self._design.intercepts.spans[category] for category in categories]
        return Membership(problem, self._design.levels[categories], spans)


def _grams_of(train: Part, test: Part) -> Grams:
    return Grams(*(part.gram(np.arange(part.problem.n_columns)) for part in (train, test)))


class LikelihoodRefits:
    """Maximum-likelihood refits of some columns in each fold, and a quadratic stand-in for them."""

    def __init__(
        self, design: Design, columns: Indices, unseen: CrossValidation, splits: Splits
    ) -> None:
        self._problem = Powers.of(design.as_given, columns).applied(design.as_given)
        self._columns, self._unseen, self._splits = columns, unseen, splits

    def r2(self, models: Mask) -> Floats:
        """The share explained on unseen rows by each model, a mask of the columns."""
        etas = np.full((len(models), len(self._problem.y)), np.nan)
        for likelihood, test in zip(self._likelihoods, self._splits.test, strict=True):
            X, values = self._block(likelihood, test), likelihood.start
            for eta, model in zip(etas, models, strict=True):
                values = likelihood.maximum(np.append(True, model), values, has_prior=True).values
                eta[test] = X @ values
        return np.array([self._unseen.r2_of(eta) for eta in self._problem.with_offset(etas)])

    def grams(self) -> Grams:
        """Each fold's least-squares problem whose loss approximates the share left unexplained."""
        folds = zip(self._likelihoods, *self._splits, strict=True)
        train, test = Grams.stacked([self._quadratic(*fold).standardized() for fold in folds])
        problem = self._problem
        weights = problem.weights * self._splits.test.any(axis=0)
        null, step = self._unseen.null_loss * weights.sum(), weights.max()
        slope = problem.family.explained(null - step, null, problem.response, weights) / step
        return Grams(train, test * slope)

    def _quadratic(self, likelihood: Likelihood, train: Mask, test: Mask) -> Grams:
        """The second-order expansions of a fold's two deviances about its fit of all columns."""
        problem, everything = self._problem, np.ones(len(self._columns) + 1, dtype=bool)
        fit = likelihood.maximum(everything, likelihood.start, has_prior=True).values
        between = fit + _TOWARDS_EMPTY * (likelihood.start - fit)

        def expansion(rows: Mask) -> Floats:
            X, y = self._block(likelihood, rows), problem.response[rows]
            offset = 0.0 if problem.offset is None else problem.offset[rows]
            (score, _), (_, information) = (
                problem.family.score_and_information(y, X @ x + offset, problem.weights[rows], X)
                for x in (fit, between)
            )
            products = information @ fit + score
            return np.block([[information, products[:, np.newaxis]], [products, fit @ products]])

        seen = expansion(train)
        seen[:-1, :-1] += np.diag(likelihood.prior) * problem.weights[train].mean()
        if not problem.family.has_intercept:
            seen[0, 0] = problem.weights @ train  # so that it stays at 0
        return Grams(seen, expansion(test))

    def _block(self, likelihood: Likelihood, rows: Mask) -> Floats:
        """Some rows of the columns on the likelihood's scale, after a column of ones."""
        X = (self._problem.X[np.ix_(rows, self._columns)] - likelihood.means) / likelihood.scales
        return np.column_stack([np.ones(len(X)), X])

    @cached
    def _likelihoods(self) -> list[Likelihood]:
        return [Likelihood.of(self._problem.on_rows(x), self._columns) for x in self._splits.train]
