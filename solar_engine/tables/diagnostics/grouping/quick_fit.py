"""A quick regression of the outcome, in its own family, whose residuals the searches look at."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats
from solar_engine.solvers.newton import Likelihood
from solar_engine.tables.design import Design

_ROWS_A_COLUMN = 5
_BUDGET = 4e7  # multiplications for one matrix of cross-products
_FARTHEST = 4  # standard deviations


class QuickFit(NamedTuple):
    residuals: Floats  # standardised, with the farthest pulled in; all 0 if the fit is exact
    slopes: Floats
    covariance: Floats  # of the slopes


def strongest_columns(design: Design, without: Collection[str]) -> Floats:
    """The matrix columns most correlated with the outcome: as many as are quick and safe to fit.

    None of them is made from a column named in `without`.
    """
    n = len(design.y)
    usable = [j for term in design.terms if {*term.sources}.isdisjoint(without) for j in term.span]
    most = int(min(design.as_given.n_informative / _ROWS_A_COLUMN, np.sqrt(_BUDGET / n))) + 1
    if len(usable) > most:
        y, sample = design.plain_response, design.X[:: 1 + n // 2000]
        strength = np.abs((y - y.mean()) @ design.X) / np.maximum(sample.std(axis=0), 1e-300)
        usable = sorted(sorted(usable, key=lambda j: -strength[j])[:most])
    return design.X[:, usable]


def quick_fit(design: Design, X: Floats) -> QuickFit:
    """Regress the outcome on `X`, without weights. A weak prior keeps every slope finite."""
    family, n = design.family, len(X)
    if family.is_least_squares:
        X, y = X - X.mean(axis=0), design.y - design.y.mean()
        gram = X.T @ X
        scales = np.sqrt(np.where(gram.diagonal() > 0, gram.diagonal(), np.inf))
        inverse = np.linalg.inv(gram / np.outer(scales, scales) + 1e-10 * np.eye(len(gram)))
        slopes = inverse @ (y @ X / scales) / scales
        residuals = y - X @ slopes
        inverse *= residuals @ residuals / max(n - len(gram) - 1, 1)
    else:
        problem = Problem.of(X, design.response, family=family)
        problem = replace(problem, offset=design.as_given.offset)
        model = Likelihood.of(problem, np.arange(X.shape[1]))
        found = model.maximum(np.ones(len(model.start), dtype=bool), model.start, has_prior=True)
        information = model.score_and_information(found.eta, model.X)[1] + np.diag(model.prior)
        scales, slopes = model.scales, found.values[1:] / model.scales
        residuals = family.residuals(model.y, found.eta, model.weights)
        inverse = np.linalg.pinv(information, hermitian=True)[1:, 1:]
        inverse *= family.scale(model.y, found.eta, model.weights, len(information))
    spread = residuals.std()
    spread = spread if spread > 1e-6 * design.plain_response.std() else np.inf
    residuals = np.clip(residuals / spread, -_FARTHEST, _FARTHEST)
    return QuickFit(residuals - residuals.mean(), slopes, inverse / np.outer(scales, scales))
