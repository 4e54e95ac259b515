"""The baseline hazard, which turns a relative hazard into a chance of surviving."""

import numpy as np

from solar_engine.families.checks import PredictedRows
from solar_engine.families.cox.risk_sets import RiskSets
from solar_engine.families.horizon import NO_HAZARD, Baseline
from solar_engine.runtime.arrays import Floats, Indices

_MOST_TIMES = 250  # evenly spread, and as many again that are closer at first


def baseline_hazard(rows: PredictedRows, X: Floats, clusters: Indices | None) -> Baseline:
    """Estimate the baseline cumulative hazard and its variance, for a model with columns `X`."""
    y, eta, weights, _ = rows
    sets = RiskSets.of(y, eta, weights, X)
    times, steps = np.sort(y.values[y.events & (weights > 0)]), sets.hazards[::-1]
    ends = np.flatnonzero(np.diff(times, append=np.inf))
    if len(ends) > 2 * _MOST_TIMES:
        ranks = [spaced(1, len(ends), _MOST_TIMES) for spaced in (np.linspace, np.geomspace)]
        ends = ends[np.unique(np.round(ranks).astype(np.intp)) - 1]
    hazards = np.cumsum(steps)[ends]
    centres = np.cumsum(steps[:, np.newaxis] * sets.means[::-1], axis=0)[ends]
    variances = np.cumsum(steps**2)[ends] / hazards**2
    if clusters is not None:
        residuals = weights * (y.events - sets.expected)
        variances *= max(np.sum(np.bincount(clusters, residuals) ** 2) / np.sum(residuals**2), 1)
    return Baseline(
        np.append(-1.0, times[ends].round(12)),
        np.append(NO_HAZARD, np.log(hazards) - eta[weights > 0].max()),
        np.append(0.0, variances),
        (centres / hazards[:, np.newaxis])[[0, *range(len(ends))]],
    )
