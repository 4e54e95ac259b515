"""The one way to measure models on rows that they were not fitted to."""

import numpy as np

from solar_engine.problem.fits import Fits, Nested
from solar_engine.problem.folds import Fold, Part
from solar_engine.problem.problem import Problem, rows_or_refuse
from solar_engine.runtime.arrays import Floats
from solar_engine.solvers.least_squares import nested_errors
from solar_engine.solvers.newton import Likelihood

MOST_PREDICTIONS = 2**21  # of linear predictors, at a time


def held_out_loss(fold: Fold, models: Fits | Nested) -> Floats:
    """Each model's loss on the fold's test rows, for a unit of their weight."""
    problem = fold.test.problem
    if not problem.family.is_least_squares:
        return _added_losses(fold, models if isinstance(models, Fits) else _fitted(fold, models))
    if isinstance(models, Fits):
        return _mean_squares(fold.test, models)
    columns = np.concatenate([problem.controls, models.order[: models.sizes.max()]])
    moments = fold.train.gram(columns), fold.test.gram(columns)
    return nested_errors(*moments, len(problem.controls))[models.sizes]


def _mean_squares(test: Part, fits: Fits) -> Floats:
    residual = np.vstack([-fits.values, np.ones(fits.values.shape[1])])  # of a block [1, X, y]
    is_known = test.full_gram is not None and test.n_rows > len(residual)
    if is_known or not isinstance(test.problem, Problem):
        squares = np.einsum("ij,ij->j", residual, test.gram(fits.columns) @ residual)
        return np.maximum(squares, 0.0) / test.weight
    pieces = (block @ residual for _, block in test.problem.blocks(test.rows, fits.columns))
    return np.sum([np.einsum("ij,ij->j", x, x) for x in pieces], axis=0) / test.weight


def _fitted(fold: Fold, models: Nested) -> Fits:
    """Fit nested models to a fold's training rows by maximum likelihood, each from the last.

    The weak prior keeps those finite that separate the rows.
    """
    training = rows_or_refuse(fold.train.problem, "This outcome").on_rows(fold.train.mask)
    columns = np.concatenate([training.controls, models.order[: models.sizes.max()]])
    likelihood = Likelihood.of(training, columns)
    values = [likelihood.start]
    for size in models.sizes:
        used = np.arange(len(columns) + 1) <= len(training.controls) + size
        values.append(likelihood.maximum(used, values[-1], has_prior=True).values)
    return likelihood.fits(np.stack(values[1:], axis=-1))


def _added_losses(fold: Fold, fits: Fits) -> Floats:
    """Each fit's held-out loss, as what the test rows add to the training rows' loss.

    That also serves a loss which is not a sum over rows, such as Cox's.
    """
    problem, family = rows_or_refuse(fold.test.problem, "This outcome"), fold.test.problem.family
    train = fold.train.mask & (not family.is_sum_over_rows)
    rows = np.flatnonzero(train | fold.test.mask)
    X = problem.block(rows, fits.columns)[:, :-1] / problem.root_weights[rows, np.newaxis]
    y, weights = problem.response[rows], problem.weights[rows]

    def added(values: Floats) -> Floats:
        etas = np.tensordot(X, values, 1)
        if problem.offset is not None:
            etas += problem.offset[rows, np.newaxis]
        before = family.losses(y, etas, weights * train[rows]) if train.any() else 0.0
        return family.losses(y, etas, weights) - before

    n_parts = 1 + len(rows) * fits.values[0].size // MOST_PREDICTIONS
    parts = np.array_split(fits.values, min(n_parts, fits.values.shape[-1]), axis=-1)
    return np.concatenate([added(part) for part in parts]) / fold.test.weight
