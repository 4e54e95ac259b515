"""The columns that Solar CV looks at beyond its ranking, and how they correlate."""

import numpy as np

from solar_engine.problem.folds import Folds
from solar_engine.problem.moments.grams import partial_correlations, variances_of
from solar_engine.problem.problem import rows_or_refuse
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.solvers.refit import refit


def correlations_of(folds: Folds, columns: Indices) -> Floats:
    """The partial correlations of these columns and the response, given the controls."""
    problem = folds.problem
    columns = np.concatenate([problem.controls, columns])
    return partial_correlations(folds.whole.gram(columns), len(problem.controls))


def closest_to_residuals(folds: Folds, selected: Indices, count: int) -> Indices:
    """The `count` columns most correlated with what `selected` leaves unexplained."""
    problem = folds.problem
    if problem.n_columns <= count:
        return np.arange(problem.n_columns)
    fit = refit(problem, selected)
    if (gram := folds.whole.full_gram) is not None:
        products = gram[-1] - fit.coefficients @ gram[fit.columns + 1]
        products = products[1:-1] - products[0] / gram[0, 0] * gram[0, 1:-1]
        spreads = np.sqrt(variances_of(gram)[:-1])
        spreads[spreads == 0] = np.inf
    else:
        data = rows_or_refuse(problem, "A search without a Gram matrix")
        residuals = (data.y - fit.predict(data.X)) * data.weights * data.in_play
        # The residuals' sum is zero but for rounding, which a column far from zero would magnify.
        products, spreads = residuals @ data.X - residuals.sum() * data.shift[:-1], data.spreads
    return np.sort(np.argpartition(-np.abs(products) / spreads, count)[:count])
