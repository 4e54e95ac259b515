"""Rubin's rules: the tests of one regression, from its fits to several imputations of the data."""

from collections.abc import Sequence
from copy import copy
from typing import Self

import numpy as np
from scipy import linalg

from solar_engine.inference.regression import P_VALUE, Regression, Spread
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.caching import cached

_SAME_DEPENDENCY = 1e-5  # what rounding leaves between two fits' copies of one


def pooled(regressions: Sequence[Regression]) -> Regression:
    """One regression that pools these fits of the same columns. A single fit is its own pool."""
    return regressions[0] if len(regressions) == 1 else PooledRegression(regressions)


class PooledRegression(Regression):
    """The mean of several fits, whose variance includes that between them (Rubin, 1987).

    All are expressed in the first fit's basis. What one of them cannot estimate has no test.
    """

    def __init__(self, fits: Sequence[Regression]) -> None:
        first = fits[0]
        vars(self).update(vars(first))
        self._fits = fits
        self.separating = np.unique(np.concatenate([fit.separating for fit in fits]))
        # Each fit scales its columns to length 1. A constant column has an infinite length.
        lengths = np.where(np.isinf(first._lengths), 1.0, first._lengths)[1:, np.newaxis]
        ratios = [lengths / np.nan_to_num(x._lengths[1:, np.newaxis], posinf=1.0) for x in fits]
        pairs = list(zip(fits, ratios, strict=True))
        # A direction of the first fit is a contrast of coefficients, and so one of each other fit.
        self._maps = [(fit._directions * ratio).T @ first._contrasts for fit, ratio in pairs]
        each = np.array([fit._fitted @ x for fit, x in zip(fits, self._maps, strict=True)])
        self._fitted = each.mean(axis=0)
        self._deviations = each - self._fitted
        dependencies = np.hstack([fit._dependencies * ratio for fit, ratio in pairs])
        if dependencies.size:
            self._dependencies = linalg.orth(dependencies, _SAME_DEPENDENCY)

    @property
    def has_rows_to_spare(self) -> bool:
        return all(fit.has_rows_to_spare for fit in self._fits)

    def final_tests(self, positions: Indices, alpha: float) -> Floats:
        """The statistics of `t_tests`, but where every fit separates, the fits' own most cautious.

        A Wald test of a coefficient that only a prior keeps finite has next to no power.
        """
        statistics = self.t_tests(positions, alpha)
        is_apart = self._always_separates(positions) & ~np.isnan(statistics[:, P_VALUE])
        if is_apart.any():
            each = np.array([fit.final_tests(positions[is_apart], alpha) for fit in self._fits])
            p_values, lower, upper = each[..., P_VALUE:].T
            cautious = np.column_stack([p_values.max(axis=1), lower.min(axis=1), upper.max(axis=1)])
            statistics[is_apart, P_VALUE:] = cautious
        return statistics

    def joint_p_value(self, positions: Indices) -> float:
        p_value = super().joint_p_value(positions)
        if self._always_separates(positions).any():
            return min(p_value, max(fit.joint_p_value(positions) for fit in self._fits))
        return p_value

    def _always_separates(self, positions: Indices) -> Mask:
        return np.all([np.isin(self.columns[positions], x.separating) for x in self._fits], axis=0)

    @cached
    def _alone(self) -> Floats:
        each = [fit._alone @ to_own for fit, to_own in zip(self._fits, self._maps, strict=True)]
        return np.vstack(each) / np.sqrt(len(each))

    def with_tempered_errors(self) -> Self:
        other = copy(self)
        other._fits = [fit.with_tempered_errors() for fit in self._fits]
        return other

    def _spreads(self, directions: Floats, is_joint: bool) -> list[Spread]:
        each = [
            fit._spreads(to_own @ directions, is_joint)
            for fit, to_own in zip(self._fits, self._maps, strict=True)
        ]
        deviations = self._deviations @ directions
        return [_rubin(way, deviations, is_joint) for way in zip(*each, strict=True)]


def _rubin(spreads: Sequence[Spread], deviations: Floats, is_joint: bool) -> Spread:
    """The total covariance, with the degrees of freedom of Barnard and Rubin (1999)."""
    m = len(deviations)
    within, complete = (np.mean(part, axis=0) for part in zip(*spreads, strict=True))
    between = (1 + 1 / m) * deviations.T @ deviations / (m - 1)
    total = within + between
    if is_joint:  # a joint test is scaled by the trace, whose variance gives Satterthwaite's rule
        size, complete = max(np.trace(total), 1e-300), complete[:1]
        share, squares = np.trace(between) / size, np.sum((between / size) ** 2)
    else:
        share = between.diagonal() / np.maximum(total.diagonal(), 1e-300)
        squares = share**2
    observed = np.maximum((complete + 1) / (complete + 3) * complete * (1 - share), 1e-9)
    return total, np.maximum(1 / (squares / (m - 1) + 1 / observed), 1.0)
