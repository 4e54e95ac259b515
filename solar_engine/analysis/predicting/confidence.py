"""Confidence intervals for a predicted chance, count or survival, with the variables as given."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import stats

from solar_engine.analysis.predicting.intervals import COVERAGE
from solar_engine.analysis.running.checking import as_fitted
from solar_engine.analysis.running.results import MethodResult
from solar_engine.families.horizon import NO_HAZARD, Baseline
from solar_engine.inference.double_selection import for_testing
from solar_engine.inference.regression import kind_of_errors
from solar_engine.problem.standardized import inverse_root
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.solvers.newton import Likelihood

_NORMAL = stats.norm.ppf((1 + COVERAGE) / 2)


@dataclass(frozen=True)
class Confidence:
    """The covariance of a model's coefficients, from which its predictions get intervals."""

    root: Floats  # of the covariance of the intercept and the coefficients
    baseline: Baseline | None  # for a survival time, in place of the intercept

    @classmethod
    def of(cls, model: MethodResult) -> Self:
        """Take the model-based covariance, or the sandwich one in directions where it is larger."""
        problem = for_testing(model.design.as_given, model.fit.columns)
        rows, family = Likelihood.of(problem, model.fit.columns), problem.family
        given = rows.y, model.linear_predictor[problem.rows], rows.weights
        information = rows.score_and_information(given[1], rows.X)[1]
        if model.method.selector._shrinks or len(model.separating):
            information += np.diag(rows.prior)
        root, clusters = inverse_root(information), problem.row_groups
        if kind_of_errors("auto", problem) != "classical":
            scores = family.scores(*given, rows.X) @ root
            if clusters is not None:
                totals = np.zeros((clusters.max() + 1, scores.shape[1]))
                np.add.at(totals, clusters[problem.rows], scores)
                scores = totals * _small_sample_factor(len(np.unique(clusters)))
            excesses, directions = np.linalg.eigh(scores.T @ scores)
            floor = np.fmax(family.scale(*given, rows.X.shape[1]), 1.0)
            root = root @ directions * np.sqrt(np.maximum(excesses, floor))
        slopes = root[1:] / rows.scales[:, np.newaxis]
        root = np.vstack([root[0] - rows.means @ slopes, slopes])
        return cls(root, baseline_of(model, clusters))

    def bounds(self, eta: Floats, X: Floats, horizons: Floats) -> Floats:
        """The estimates, lower and upper bounds, as log odds, counts or cumulative hazards.

        `X` has the model's columns, and `horizons` each row's exposure or time.
        """
        if self.baseline is None:
            eta = eta + np.log(np.maximum(horizons, np.exp(NO_HAZARD)))
            variances = np.sum((self.root[0] + X @ self.root[1:]) ** 2, axis=1)
        else:
            places = self.baseline.places(horizons)
            eta, X = eta + self.baseline.log_hazards[places], X - self.baseline.centres[places]
            variances = self.baseline.variances[places] + np.sum((X @ self.root[1:]) ** 2, axis=1)
        return eta + np.outer([0, -_NORMAL, _NORMAL], np.sqrt(variances))


def baseline_of(model: MethodResult, clusters: Indices | None = None) -> Baseline | None:
    """A survival model's baseline hazard, or None if its family has an intercept instead."""
    X = model.design.X[:, model.fit.columns]
    return model.design.family.baseline(as_fitted(model).rows, X, clusters)


def _small_sample_factor(n_clusters: int) -> float:
    """The factor that widens a normal interval to Student's, for so few clusters."""
    freedom = max(n_clusters - 1, 1)
    return np.sqrt(n_clusters / freedom) * stats.t.ppf((1 + COVERAGE) / 2, freedom) / _NORMAL
