"""The one way to measure models on rows that they were not fitted to."""

from collections.abc import Iterable, Iterator

import numpy as np

from solar_engine.problem.fits import Fits, LinearFit, Nested
from solar_engine.problem.folds import Fold, Part
from solar_engine.problem.grams import blocks
from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats
from solar_engine.solvers.least_squares import nested_errors
from solar_engine.solvers.newton import Likelihood


def held_out_loss(fold: Fold, models: Fits | Nested) -> Floats:
    """Each model's loss on the fold's test rows, for a unit of their weight."""
    problem = fold.test.problem
    if not problem.family.is_least_squares:
        return np.array([_added_loss(fold, eta) for eta in _linear_predictors(fold, models)])
    if isinstance(models, Fits):
        return _mean_squares(fold.test, models)
    columns = np.concatenate([problem.controls, models.order[: models.sizes.max()]])
    moments = fold.train.gram(columns), fold.test.gram(columns)
    return nested_errors(*moments, len(problem.controls))[models.sizes]


def _mean_squares(test: Part, fits: Fits) -> Floats:
    residual = np.vstack([-fits.values, np.ones(fits.values.shape[1])])  # of a block [1, X, y]
    if test.full_gram is not None and test.n_rows > len(residual):
        squares = np.einsum("ij,ij->j", residual, test.gram(fits.columns) @ residual)
        return np.maximum(squares, 0.0) / test.weight
    pieces = (block @ residual for _, block in blocks(test.problem, test.rows, fits.columns))
    return np.sum([np.einsum("ij,ij->j", x, x) for x in pieces], axis=0) / test.weight


def _linear_predictors(fold: Fold, models: Fits | Nested) -> Iterator[Floats]:
    problem = fold.train.problem
    fits: Iterable[LinearFit]
    if isinstance(models, Fits):
        fits = (models.fit(index, problem) for index in range(models.values.shape[1]))
    else:
        fits = _nested_fits(problem.on_rows(fold.train.mask), models)
    return (problem.with_offset(fit.predict(problem.X)) for fit in fits)


def _nested_fits(training: Problem, models: Nested) -> Iterator[LinearFit]:
    """Each starts from the last. The weak prior keeps those finite that separate the rows."""
    columns = np.concatenate([training.controls, models.order[: models.sizes.max()]])
    likelihood = Likelihood.of(training, columns)
    values = likelihood.start
    for size in models.sizes:
        used = np.arange(len(values)) <= len(training.controls) + size
        values = likelihood.maximum(used, values, has_prior=True).values
        yield likelihood.fit(values, used)


def _added_loss(fold: Fold, eta: Floats) -> float:
    """What the test rows add to the training rows' loss, which need not be a sum over rows."""
    problem, train = fold.train.problem, fold.train.mask
    both, before = (
        problem.family.loss(problem.y, eta, problem.weights * rows)
        for rows in (train | fold.test.mask, train)
    )
    return (both - before) / fold.test.weight
