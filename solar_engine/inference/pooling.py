"""Rubin's rules: the tests of one regression, from its fits to several imputations of the data."""

from collections.abc import Sequence

import numpy as np

from solar_engine.inference.regression import Regression, Spread
from solar_engine.runtime.arrays import Floats, Indices


def pooled(regressions: Sequence[Regression]) -> Regression:
    """One regression that pools these fits of the same columns. A single fit is its own pool."""
    return regressions[0] if len(regressions) == 1 else PooledRegression(regressions)


class PooledRegression(Regression):
    """The mean of several fits, whose variance includes that between them (Rubin, 1987).

    All are expressed in the first fit's basis, which also says what can be tested.
    """

    def __init__(self, fits: Sequence[Regression]) -> None:
        first = fits[0]
        vars(self).update(vars(first))
        self._fits = fits
        self.separating = np.unique(np.concatenate([fit.separating for fit in fits]))
        # A direction of the first fit is a contrast of coefficients, and so one of each other fit.
        contrasts = np.linalg.pinv(first._directions).T / _inverse(first._lengths[1:], np.inf)
        self._maps = [(fit._directions.T / fit._lengths[1:]) @ contrasts for fit in fits]
        each = np.array([fit._fitted @ x for fit, x in zip(fits, self._maps, strict=True)])
        self._fitted = each.mean(axis=0)
        self._deviations = each - self._fitted

    @property
    def has_rows_to_spare(self) -> bool:
        return all(fit.has_rows_to_spare for fit in self._fits)

    def final_tests(self, positions: Indices, alpha: float) -> Floats:
        return self.t_tests(positions, alpha)

    def _spreads(self, directions: Floats, is_joint: bool) -> list[Spread]:
        each = [
            fit._spreads(to_own @ directions, is_joint)
            for fit, to_own in zip(self._fits, self._maps, strict=True)
        ]
        deviations = self._deviations @ directions
        return [_rubin(way, deviations, is_joint) for way in zip(*each, strict=True)]


def _inverse(values: Floats, unknown: float) -> Floats:
    return np.where(np.isinf(values), unknown, 1 / values)[:, np.newaxis]


def _rubin(spreads: Sequence[Spread], deviations: Floats, is_joint: bool) -> Spread:
    """The total covariance, with the degrees of freedom of Barnard and Rubin (1999)."""
    m = len(deviations)
    within, complete = (np.mean(part, axis=0) for part in zip(*spreads, strict=True))
    between = (1 + 1 / m) * deviations.T @ deviations / (m - 1)
    total = within + between
    if is_joint:
        share, complete = np.trace(between) / max(np.trace(total), 1e-300), complete[:1]
    else:
        share = between.diagonal() / np.maximum(total.diagonal(), 1e-300)
    observed = np.maximum((complete + 1) / (complete + 3) * complete * (1 - share), 1e-9)
    return total, np.maximum(1 / (share**2 / (m - 1) + 1 / observed), 1.0)
