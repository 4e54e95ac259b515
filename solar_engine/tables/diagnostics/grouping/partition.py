"""The rows that share each value of a column, and the analysis of variance between them."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from scipy import special

from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.caching import cached

_MOST_PAIRS = 200
_SLIPS = 0.05  # of the differences that unrelated rows would show: typing errors, and namesakes
_FEWEST_DIFFERENCES = 8  # with fewer to expect, a column can agree within the levels by chance


class Anova(NamedTuple):
    """How much some values differ between levels."""

    p_value: float
    correlation: float  # the intraclass correlation
    smoothness: float  # the correlation between the means of adjacent levels


@dataclass(frozen=True, eq=False)
class Partition:
    """The rows' levels, numbered in order of value. A row without a value has a level to itself."""

    codes: Indices
    counts: Indices

    @classmethod
    def of(cls, values: Floats) -> Self:
        codes, distinct = pd.factorize(values, sort=True)
        is_missing = codes < 0
        codes[is_missing] = len(distinct) + np.arange(np.count_nonzero(is_missing))
        return cls(codes, np.bincount(codes))

    @cached
    def repeats(self) -> Mask:
        """Which levels have more than one row."""
        return self.counts > 1

    @cached
    def size(self) -> int:
        """The number of levels that have more than one row."""
        return int(self.repeats.sum())

    @property
    def effective_size(self) -> float:
        """The number of equal levels in which two rows would meet as often."""
        return float(len(self.codes) ** 2 / (self.counts @ self.counts))

    @property
    def share_repeated(self) -> float:
        """The share of the rows whose level has another row."""
        return float(self.counts[self.repeats].sum() / len(self.codes))

    @property
    def is_balanced(self) -> bool:
        """Whether the levels are far more equal in size than a random draw would make them."""
        return bool(self.counts.var() < self.counts.mean() / 4)

    @cached
    def firsts(self) -> Indices:
        """One row of each level."""
        return self._order[np.cumsum(self.counts) - self.counts]

    def means(self, values: Floats) -> Floats:
        return np.bincount(self.codes, values) / self.counts

    def centred(self, values: Floats) -> Floats:
        """The values less the mean of their level."""
        return values - self.means(values)[self.codes]

    def constants(self, matrix: Floats) -> Mask:
        """Which columns differ between the levels and hardly ever within one, in a sample."""
        first, second = self._pairs
        strangers = np.random.default_rng(0).permutation(second)
        own = matrix[first]
        within, between = (np.sum(np.abs(own - matrix[x]) > 0, axis=0) for x in (second, strangers))
        return (between >= _FEWEST_DIFFERENCES) & (within <= _SLIPS * between)

    def lies_within(self, other: "Partition") -> bool:
        """Whether each level belongs to one level of the `other`, as a class does to a school."""
        astray = other.codes != other.codes[self.firsts][self.codes]
        astray &= other.repeats[other.codes] | ~other.repeats.any()
        chance = (len(self.codes) - len(self.counts)) * (1 - 1 / other.effective_size)
        return bool(astray.sum() <= _SLIPS * chance)

    def anova(self, values: Floats, n_fitted: int = 1) -> Anova:
        """Test whether residuals differ between levels, whose means have had `n_fitted` fitted.

        The noise is the plain mean of the levels' variances, and not the pooled one, so that a
        few noisy, small levels do not pass for an effect.
        """
        counts, means = self.counts[self.repeats], self.means(values)[self.repeats]
        squares = np.bincount(self.codes, self.centred(values) ** 2)[self.repeats]
        freedom = self.size - n_fitted * self.size / len(self.counts)
        between = counts @ (means - counts @ means / counts.sum()) ** 2 / max(freedom, 1)
        if freedom < 1 or not between > 1e-12:  # the residuals are standardised
            return Anova(1.0, 0.0, 0.0)
        noise = max(float(np.mean(squares / (counts - 1))), 1e-12)
        p_value = special.fdtrc(freedom, self.size**2 / np.sum(1 / (counts - 1)), between / noise)
        spread = max(between - noise, 0.0) / counts.mean()
        scores = means / np.sqrt(spread + noise / counts)
        ranks = np.argsort(np.argsort(scores))  # a curve may have one spike
        smooth = max(smoothness(scores), smoothness(ranks))
        return Anova(float(p_value), float(spread / (spread + noise)), smooth)

    @cached
    def _order(self) -> Indices:
        return np.argsort(self.codes.astype(np.min_scalar_type(len(self.counts))), kind="stable")

    @cached
    def _pairs(self) -> tuple[Indices, Indices]:
        """Random pairs of rows of one level. Regular ones could keep step with the file's order."""
        rng, codes = np.random.default_rng(0), self.codes[self._order]
        places = np.flatnonzero(self.repeats[codes])
        places = rng.choice(places, min(len(places), _MOST_PAIRS), replace=False)
        counts = self.counts[codes[places]]
        starts = (np.cumsum(self.counts) - self.counts)[codes[places]]
        partners = starts + (places - starts + rng.integers(1, counts)) % counts
        return self._order[places], self._order[partners]


def smoothness(series: Floats | Indices) -> float:
    """One less half of von Neumann's ratio: near 1 along a curve, and near 0 in a random order."""
    squares = np.sum((series - series.mean()) ** 2)
    return float(1 - np.sum(np.diff(series) ** 2) / (2 * squares)) if squares else 1.0
