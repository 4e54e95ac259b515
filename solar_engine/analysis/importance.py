"""The fit on unseen rows that a model loses without some of its columns."""

from collections.abc import Iterator, Sequence

import numpy as np

from solar_engine.analysis.prediction_error import UnseenRows
from solar_engine.analysis.results import MethodResult
from solar_engine.problem.absorbing import within
from solar_engine.problem.fits import Fits
from solar_engine.problem.folds import Fold, Folds, Part
from solar_engine.problem.powers import Powers
from solar_engine.problem.problem import Problem, Splits
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.solvers.held_out import held_out_loss

# On correlations. It lets a copy take over from a dropped column, and a rare level miss a fold.
_RIDGE = 1e-9


def importances(model: MethodResult, unseen: UnseenRows, sets: Sequence[Indices]) -> Floats:
    """For each set of the model's columns, the R² lost when least squares is refitted without it.

    A column takes its powers and products with it. The selection is not repeated, and it has
    seen every row, so the figures flatter. They are NaN if a fold has too few rows for a refit.
    """
    design, columns, splits = model.design, model.fit.columns, unseen.splits
    if not sets or splits is None or splits.train.sum(axis=1).min() < len(columns) + 3:
        return np.full(len(sets), np.nan)
    given = design.as_given
    problem = Problem.of(given.X[:, columns], given.y, weights=given.weights)
    if powers := Powers.of(problem):
        problem = powers.applied(problem)
    dropped = [np.isin(columns, x) for x in sets]
    for product, factors in model.factors.items():
        for mask in dropped:
            mask[columns == product] |= not factors.isdisjoint(columns[mask].tolist())
    losses, weight = np.zeros(len(sets) + 1), 0.0
    for fold in _folds(problem, splits, design.levels):
        losses += fold.test.weight * held_out_loss(fold, _fits_without(fold.train, dropped))
        weight += fold.test.weight
    return (losses[1:] - losses[0]) / weight / (unseen.null_loss or np.nan)


def _folds(problem: Problem, splits: Splits, levels: Indices | None) -> Iterator[Fold]:
    if levels is None:
        yield from Folds(problem, splits, 1)
        return
    for train, test in zip(*splits, strict=True):
        # Test rows lose their level's training means; those of a new level, the overall means.
        weights = problem.weights * train
        X, y = (x - weights @ x / weights.sum() for x in (problem.X, problem.y))
        left = within(Problem.of(X, y, weights=weights), levels)
        judged = problem.with_data(left.X, left.y)
        yield Fold(Part(judged, train), Part(judged, test))


def _fits_without(train: Part, dropped: Sequence[np.ndarray]) -> Fits:
    """The whole fit, and then one without each set, all from one inverse."""
    columns = np.arange(train.problem.n_columns)
    moments = train.gram(columns)
    means = moments[0, 1:] / moments[0, 0]
    centred = moments[1:, 1:] - np.outer(moments[0, 1:], means)
    squares = centred.diagonal()[:-1]
    lengths = np.sqrt(np.where(squares > 1e-12 * moments.diagonal()[1:-1], squares, np.inf))
    correlations = centred[:-1, :-1] / np.outer(lengths, lengths)
    inverse = np.linalg.inv(correlations + _RIDGE * np.eye(len(columns)))
    whole = inverse @ (centred[:-1, -1] / lengths)
    fits = [whole - inverse[:, x] @ np.linalg.solve(inverse[x][:, x], whole[x]) for x in dropped]
    slopes = np.column_stack([whole, *fits]) / lengths[:, np.newaxis]
    return Fits(columns, np.vstack([means[-1] - means[:-1] @ slopes, slopes]))
