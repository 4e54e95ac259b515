"""How unsure a predicted chance, expected count or survival is, with the variables as given."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import stats

from solar_engine.analysis.intervals import COVERAGE
from solar_engine.analysis.results import MethodResult
from solar_engine.families import COX
from solar_engine.families.risk_sets import RiskSets
from solar_engine.inference.double_selection import for_testing
from solar_engine.inference.regression import kind_of_errors
from solar_engine.problem.standardized import inverse_root
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.solvers.newton import Likelihood

NO_HAZARD = -40.0  # a logarithm
_NORMAL = stats.norm.ppf((1 + COVERAGE) / 2)
_MOST_TIMES = 250  # evenly spread, and as many again that are closer at first


@dataclass(frozen=True)
class Baseline:
    """The cumulative hazard at a linear predictor of 0, from each of its `times` on."""

    times: Floats  # the first is before all events
    log_hazards: Floats
    variances: Floats  # of those, if the coefficients were known
    centres: Floats  # (times, columns) the row for which the coefficients add no variance

    def __post_init__(self) -> None:
        parts = self.times, self.log_hazards, self.variances, self.centres
        if len(set(map(len, parts))) > 1 or not len(self.times):
            raise ValueError("the parts of a baseline hazard do not agree")

    @classmethod
    def of(cls, model: MethodResult, clusters: Indices | None = None) -> Self:
        problem, eta = model.design.as_given, model.linear_predictor
        y, weights = problem.y, problem.weights
        sets = RiskSets.of(y, eta, weights, problem.X[:, model.fit.columns])
        times, steps = np.sort(y[(y > 0) & (weights > 0)]), sets.hazards[::-1]
        ends = np.flatnonzero(np.diff(times, append=np.inf))
        if len(ends) > 2 * _MOST_TIMES:
            ranks = [spaced(1, len(ends), _MOST_TIMES) for spaced in (np.linspace, np.geomspace)]
            ends = ends[np.unique(np.round(ranks).astype(np.intp)) - 1]
        hazards = np.cumsum(steps)[ends]
        centres = np.cumsum(steps[:, np.newaxis] * sets.means[::-1], axis=0)[ends]
        variances = np.cumsum(steps**2)[ends] / hazards**2
        if clusters is not None:
            residuals = weights * COX.residuals(y, eta, weights)
            variances *= max(
                np.sum(np.bincount(clusters, residuals) ** 2) / np.sum(residuals**2), 1
            )
        return cls(
            np.append(-1.0, times[ends].round(12)),
            np.append(NO_HAZARD, np.log(hazards) - eta[weights > 0].max()),
            np.append(0.0, variances),
            (centres / hazards[:, np.newaxis])[[0, *range(len(ends))]],
        )

    def places(self, times: Floats | float) -> Indices:
        return np.maximum(np.searchsorted(self.times, times, side="right") - 1, 0)


@dataclass(frozen=True)
class Confidence:
    root: Floats  # of the covariance of the intercept and the coefficients
    baseline: Baseline | None  # for a survival time, in place of the intercept

    @classmethod
    def of(cls, model: MethodResult) -> Self:
        """The model's own covariance, or a sandwich in the directions where that is larger."""
        problem = for_testing(model.design.as_given, model.fit.columns)
        rows, family = Likelihood.of(problem, model.fit.columns), problem.family
        given = rows.y, model.linear_predictor[problem.rows], rows.weights
        information = rows.expansion(given[1], rows.X)[1]
        if model.method.selector._shrinks or len(model.separating):
            information += np.diag(rows.prior)
        root, clusters = inverse_root(information), problem.row_groups
        if kind_of_errors("auto", problem) != "classical":
            scores = family.scores(*given, rows.X) @ root
            if clusters is not None:
                totals = np.zeros((clusters.max() + 1, scores.shape[1]))
                np.add.at(totals, clusters[problem.rows], scores)
                scores = totals * _for_few(len(np.unique(clusters)))
            excesses, directions = np.linalg.eigh(scores.T @ scores)
            floor = np.fmax(family.scale(*given, rows.X.shape[1]), 1.0)
            root = root @ directions * np.sqrt(np.maximum(excesses, floor))
        slopes = root[1:] / rows.scales[:, np.newaxis]
        root = np.vstack([root[0] - rows.means @ slopes, slopes])
        return cls(root, Baseline.of(model, clusters) if family is COX else None)

    def bounds(self, eta: Floats, X: Floats, horizons: Floats) -> Floats:
        """Rows of the estimate and its two bounds: log odds, log counts or log cumulative hazards.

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


def _for_few(n_clusters: int) -> float:
    """Widens a normal interval to Student's."""
    freedom = max(n_clusters - 1, 1)
    return np.sqrt(n_clusters / freedom) * stats.t.ppf((1 + COVERAGE) / 2, freedom) / _NORMAL
