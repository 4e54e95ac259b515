"""The fit on unseen rows that a model loses without some columns, or gains with others.

The model is refitted in the folds of `CrossValidation`. The selection is not repeated, and it has
seen every row, so the figures flatter. They are NaN if a fold has too few rows for a refit.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from solar_engine.analysis.running.results import MethodResult
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.problem.fits import Fits
from solar_engine.problem.folds import Fold, Folds, Part
from solar_engine.problem.intercepts.absorbing import within
from solar_engine.problem.intercepts.random_intercepts import Membership, RandomIntercepts
from solar_engine.problem.powers import Powers
from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.solvers.held_out import held_out_loss
from solar_engine.solvers.newton import Likelihood
from solar_engine.tables.design import Design

# From the columns' correlations and their products with the response, each fit's slopes.
_Solver = Callable[[Floats, Floats], list[Floats]]

# On correlations. It lets a copy take over from a dropped column, and a rare level miss a fold.
_RIDGE = 1e-9


def lost_without(model: MethodResult, unseen: CrossValidation, spans: Sequence[range]) -> Floats:
    """The R² lost without each span of columns, which takes its powers and products with it."""
    columns = model.fit.columns
    dropped = [np.isin(columns, span) for span in spans]
    for product, factors in model.factors.items():
        for mask, span in zip(dropped, spans, strict=True):
            mask[columns == product] |= not factors.isdisjoint(span)
    if not model.design.family.is_least_squares:
        kept = [np.ones(len(columns), dtype=bool), *(~mask for mask in dropped)]
        return _likelihood_shortfalls(model, unseen, columns, kept)

    def solve(correlations: Floats, products: Floats) -> list[Floats]:
        inverse = np.linalg.inv(correlations)
        whole = inverse @ products
        changes = (inverse[:, x] @ np.linalg.solve(inverse[x][:, x], whole[x]) for x in dropped)
        return [whole, *(whole - change for change in changes)]

    return _shortfalls(model, unseen, columns, solve, len(spans))


def gained_with(model: MethodResult, unseen: CrossValidation, spans: Sequence[range]) -> Floats:
    """The R² gained by adding each span of columns, by itself."""
    columns = np.array(sorted(set(model.slopes).union(*spans)), dtype=np.intp)
    own = np.isin(columns, model.fit.columns)
    kept = [own, *(own | np.isin(columns, span) for span in spans)]
    if not model.design.family.is_least_squares:
        return -_likelihood_shortfalls(model, unseen, columns, kept)

    def solve(correlations: Floats, products: Floats) -> list[Floats]:
        fits = np.zeros((len(kept), len(columns)))
        for fit, x in zip(fits, kept, strict=True):
            fit[x] = np.linalg.solve(correlations[np.ix_(x, x)], products[x])
        return list(fits)

    return -_shortfalls(model, unseen, columns, solve, len(spans))


def lost_without_levels(model: MethodResult, unseen: CrossValidation) -> Floats:
    """The R² lost without the random intercepts of each shrunk category."""
    whole, columns = model.random_intercepts, model.fit.columns
    if whole is None:
        return np.zeros(0)

    def solve(correlations: Floats, products: Floats) -> list[Floats]:
        return [np.linalg.inv(correlations) @ products]

    losses = [
        _losses(model, unseen, columns, solve, shrunk)[0]
        for shrunk in [whole, *map(whole.without, range(len(whole.ratios)))]
    ]
    return np.array(losses[1:]) - losses[0]


def _shortfalls(
    model: MethodResult, unseen: CrossValidation, columns: Indices, solve: _Solver, count: int
) -> Floats:
    """How far the held-out R² of each of `count` least-squares fits is below that of a first."""
    if not count:
        return np.zeros(0)
    losses = _losses(model, unseen, columns, solve, model.random_intercepts)
    losses = np.broadcast_to(losses, count + 1)
    return losses[1:] - losses[0]


def _likelihood_shortfalls(
    model: MethodResult, unseen: CrossValidation, columns: Indices, kept: list[Mask]
) -> Floats:
    """How far the share explained by each set of `kept` columns is below the first set's."""
    problem, splits = model.design.as_given, unseen.splits
    if splits is None or len(kept) == 1:
        return np.full(len(kept) - 1, np.nan)
    problem = Powers.of(problem, columns).applied(problem)
    etas = np.full((len(kept), len(problem.y)), np.nan)
    for train, test in zip(*splits, strict=True):
        likelihood, X = Likelihood.of(problem.on_rows(train), columns), problem.X[test]
        start = likelihood.maximum(np.append(True, kept[0]), likelihood.start, has_prior=True)
        for eta, own in zip(etas, kept, strict=True):
            used = np.append(True, own)
            values = likelihood.maximum(used, start.values, has_prior=True).values
            eta[test] = likelihood.fit(values, used).predict(X)
    r2 = np.array([unseen.r2_of(eta) for eta in problem.with_offset(etas)])
    return r2[0] - r2[1:]


def _losses(
    model: MethodResult,
    unseen: CrossValidation,
    columns: Indices,
    solve: _Solver,
    shrunk: RandomIntercepts | None,
) -> Floats:
    """1 - R² on unseen rows of each fit that `solve` gives; or one NaN, with too few rows."""
    design, splits = model.design, unseen.splits
    if splits is None or splits.train.sum(axis=1).min() < len(model.slopes) + 3:
        return np.full(1, np.nan)
    problem = Problem.of(design.X[:, columns], design.y, weights=design.as_given.weights)
    if powers := Powers.of(problem):
        problem = powers.applied(problem)
    folds: Iterable[Fold]
    if shrunk:
        folds = (_shrunk_fold(problem, design, shrunk, *x) for x in zip(*splits, strict=True))
    elif design.plan.absorbed:
        folds = (_absorbed_fold(problem, design.levels[0], *x) for x in zip(*splits, strict=True))
    else:
        folds = Folds(problem, splits, 1)
    losses = np.sum([x.test.weight * held_out_loss(x, _fits(x.train, solve)) for x in folds], 0)
    return losses / np.sum(splits.test @ problem.weights) / (unseen.null_loss or np.nan)


def _absorbed_fold(problem: Problem, levels: Indices, train: Mask, test: Mask) -> Fold:
    """A fold whose rows have lost their level's training means, or for a new level the overall."""
    weights = problem.weights * train
    X, y = (x - weights @ x / weights.sum() for x in (problem.X, problem.y))
    left = within(Problem.of(X, y, weights=weights), levels)
    judged = problem.with_data(left.X, left.y)
    return Fold(Part(judged, train), Part(judged, test))


def _shrunk_fold(
    problem: Problem, design: Design, shrunk: RandomIntercepts, train: Mask, test: Mask
) -> Fold:
    """A fold with decorrelated training rows, and test rows less their levels' effects."""
    members = Membership(problem.on_rows(train), design.levels, design.intercepts.spans)
    shrunk, data = replace(shrunk, members=members), np.column_stack([problem.X, problem.y])
    left, means = shrunk.whitened(data)
    data -= means
    left[test] = data[test] - shrunk.effects(data)[design.levels[:, test]].sum(axis=0)
    judged = problem.with_data(left[:, :-1], left[:, -1])
    return Fold(Part(judged, train), Part(judged, test))


def _fits(train: Part, solve: _Solver) -> Fits:
    columns = np.arange(train.problem.n_columns)
    moments = train.gram(columns)
    means = moments[0, 1:] / moments[0, 0]
    centred = moments[1:, 1:] - np.outer(moments[0, 1:], means)
    squares = centred.diagonal()[:-1]
    lengths = np.sqrt(np.where(squares > 1e-12 * moments.diagonal()[1:-1], squares, np.inf))
    correlations = centred[:-1, :-1] / np.outer(lengths, lengths) + _RIDGE * np.eye(len(columns))
    slopes = np.column_stack(solve(correlations, centred[:-1, -1] / lengths))
    slopes /= lengths[:, np.newaxis]
    return Fits(columns, np.vstack([means[-1] - means[:-1] @ slopes, slopes]))
