"""Ridge and least-squares fits on standardised rows."""

import numpy as np

from solar_engine.problem.fits import LinearFit
from solar_engine.problem.problem import SPANNED, Problem, Splits
from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.solvers.cross_validation import cross_validate, first_lowest

_RIDGE_PENALTIES = np.geomspace(1e4, 1e-5, 37)


def ridge_fits(X: Floats, y: Floats, penalties: Floats) -> Floats:
    """Minimise RSS / n + penalty * |b|^2, a column of the result for each; 0 is least squares."""
    is_tall = X.shape[0] >= X.shape[1]
    values, vectors = np.linalg.eigh(X.T @ X if is_tall else X @ X.T)
    kept = values > SPANNED * values.max(initial=0.0)
    values, vectors = values[kept, np.newaxis], vectors[:, kept]
    gradient = (y @ X if is_tall else y) @ vectors
    solution = vectors @ (gradient[:, np.newaxis] / (values + len(y) * penalties))
    return solution if is_tall else X.T @ solution


def refits(data: Standardized, supports: list[Indices]) -> Floats:
    """Least squares on each set of columns, of shape (all columns, supports)."""
    X, y = data.compressed
    fits, known = np.zeros((X.shape[1], len(supports))), {}
    for index, columns in enumerate(supports):
        if columns.tobytes() not in known:
            known[columns.tobytes()] = ridge_fits(X[:, columns], y, np.zeros(1))[:, 0]
        fits[columns, index] = known[columns.tobytes()]
    return fits


def pilot_sizes(data: Standardized) -> Floats:
    """A first guess at each |coefficient|, as a share of the largest, for the adaptive methods.

    It is least squares with at least twice as many rows as columns, and otherwise a light ridge.
    """
    penalty = 0.0 if data.n_distinct_rows >= 2 * data.X.shape[1] else 0.1
    sizes = np.abs(ridge_fits(*data.compressed, np.array([penalty]))[:, 0])
    return sizes / (sizes.max() or 1.0)


def cross_validated_ridge(problem: Problem, splits: Splits, threads: int) -> LinearFit:
    def candidates(data: Standardized) -> Floats:
        return ridge_fits(data.X, data.y, _RIDGE_PENALTIES)

    errors, _ = cross_validate(problem, splits, candidates, threads)
    whole = Standardized(problem, problem.rows)
    return whole.in_data_units(candidates(whole)[:, first_lowest(errors)])
