"""Ridge and least-squares fits on standardised rows."""

import numpy as np
from scipy.linalg import lapack

from solar_engine.problem.fits import Coefficients, LinearFit
from solar_engine.problem.folds import Folds
from solar_engine.problem.moments.grams import SPANNED
from solar_engine.problem.standardized import Standardized
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.solvers.cross_validation import cross_validate, first_lowest

_LEAST_SQUARES = np.zeros(1)
_WORTH_REDUCING, _WELL_POSED = 100, 1e-6  # columns, and a penalty for unit variances
_RIDGE_PENALTIES = np.geomspace(1e4, 1e-5, 37)


def ridge_fits(
    data: Standardized, columns: Indices, penalties: Floats, scales: Floats | None = None
) -> Floats:
    """Minimise RSS / n + penalty * |b / scales|^2 on `columns`, for each of `penalties`.

    The result has shape (columns, penalties). A penalty of 0 gives least squares.
    """
    scales = np.ones(len(columns)) if scales is None else scales
    if data.has_gram:
        gram, gradient = data.gram
        moments = gram[np.ix_(columns, columns)] * np.outer(scales, scales)
        return scales[:, np.newaxis] * _solve(moments, gradient[columns] * scales, penalties)
    X = data.X[:, columns] * (scales / np.sqrt(data.n_rows))
    y = data.y / np.sqrt(data.n_rows)
    if len(X) >= len(columns):
        return scales[:, np.newaxis] * _solve(X.T @ X, y @ X, penalties)
    return scales[:, np.newaxis] * (X.T @ _solve(X @ X.T, y, penalties))


def _solve(moments: Floats, target: Floats, penalties: Floats) -> Floats:
    if (
        len(moments) >= _WORTH_REDUCING
        and penalties.min() >= _WELL_POSED * moments.diagonal().max()
    ):
        return _solve_tridiagonal(moments, target, penalties)
    values, vectors = np.linalg.eigh(moments)
    kept = values > SPANNED * values.max(initial=0.0)
    values, vectors = values[kept, np.newaxis], vectors[:, kept]
    return vectors @ ((target @ vectors)[:, np.newaxis] / (values + penalties))


def _solve_tridiagonal(moments: Floats, target: Floats, penalties: Floats) -> Floats:
    """Solve the ridge system for each penalty, from one reduction to tridiagonal form.

    That is half of an eigendecomposition, and is enough if no system is singular.
    """
    reflectors, diagonal, beside, scales, _ = lapack.dsytrd(
        moments.T, lower=1, lwork=32 * len(moments)
    )

    def rotated(values: Floats, how: str) -> Floats:
        rest = lapack.dormqr("L", how, reflectors[1:, :-1], scales, values[1:], 64 * len(moments))
        return np.vstack([values[:1], rest[0]])

    target = rotated(target[:, np.newaxis], "T")
    return rotated(
        np.hstack([lapack.dptsv(diagonal + x, beside, target)[2] for x in penalties]), "N"
    )


def unshrunk_fits(data: Standardized, supports: list[Indices]) -> Floats:
    """The least-squares coefficients of each set of columns, of shape (all columns, sets)."""
    fits, known = np.zeros((data.problem.n_columns, len(supports))), {}
    for index, columns in enumerate(supports):
        if columns.tobytes() not in known:
            known[columns.tobytes()] = ridge_fits(data, columns, _LEAST_SQUARES)[:, 0]
        fits[columns, index] = known[columns.tobytes()]
    return fits


def pilot_sizes(data: Standardized) -> Floats:
    """A first guess at each |coefficient|, as a share of the largest, for the adaptive methods.

    It is least squares with at least twice as many rows as columns, and otherwise a light ridge.
    """
    p = data.problem.n_columns
    penalty = 0.0 if data.n_distinct_rows >= 2 * p else 0.1
    sizes = np.abs(ridge_fits(data, np.arange(p), np.array([penalty]))[:, 0])
    return sizes / (sizes.max() or 1.0)


def best_ridge_penalty(folds: Folds, columns: Indices, penalties: Floats, threads: int) -> float:
    def candidates(data: Standardized) -> Coefficients:
        return Coefficients(columns, ridge_fits(data, columns, penalties))

    return float(penalties[first_lowest(cross_validate(folds, candidates, threads)[0])])


def cross_validated_ridge(folds: Folds, threads: int) -> LinearFit:
    """The ridge fit of all columns, at the penalty of least cross-validated error."""
    whole = Standardized(folds.whole)
    columns = np.flatnonzero(whole.variances[1:-1])
    penalty = best_ridge_penalty(folds, columns, _RIDGE_PENALTIES, threads)
    return whole.fit(Coefficients(columns, ridge_fits(whole, columns, np.array([penalty]))))
