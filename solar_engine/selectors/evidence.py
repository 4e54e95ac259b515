"""What a method saw on the way to its model. The app draws each kind, whichever method made it."""

from dataclasses import dataclass

import numpy as np

from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.selectors.solar.l0_path import L0Path
from solar_engine.solvers.penalized.tuning import PenaltyPath


@dataclass(frozen=True)
class Frequencies:
    """How often resamples selected each column. Another threshold needs no refit."""

    counts: Indices  # (columns,)
    n_resamples: int
    threshold: float

    @classmethod
    def tally(cls, selections: list[Indices], n_columns: int, threshold: float) -> "Frequencies":
        counts = np.bincount(np.concatenate(selections), minlength=n_columns)
        return cls(counts, len(selections), threshold)

    @property
    def shares(self) -> Floats:
        return self.counts / self.n_resamples

    @property
    def ranking(self) -> Indices:
        """The columns that were ever selected, most often first."""
        return np.argsort(-self.counts, kind="stable")[: np.count_nonzero(self.counts)]

    @property
    def count_needed(self) -> int:
        # In floats 0.07 * 100 exceeds 7, and must still ask for 7.
        return max(1, int(np.ceil(self.threshold * self.n_resamples - 1e-9)))

    @property
    def selection(self) -> Indices:
        return self.ranking[: np.count_nonzero(self.counts >= self.count_needed)]


@dataclass(frozen=True)
class StabilityPath(Frequencies):
    """How often each column was among the first `most` to enter the lasso on a subsample."""

    orders: list[Indices]
    most: int
    n_candidates: int

    @property
    def expected_false(self) -> float:
        """The bound on the expected number of false selections (Meinshausen and Bühlmann, 2010).

        It is infinite unless the threshold is above a half.
        """
        margin = 2 * self.threshold - 1
        return self.most**2 / (margin * self.n_candidates) if margin > 0 else np.inf

    def shares_by_step(self) -> Floats:
        """How often each column has entered by each step, of shape (columns, 1 + most)."""
        entries = np.zeros((len(self.counts), self.most + 1))
        for order in self.orders:
            entries[order, np.arange(1, len(order) + 1)] += 1
        return entries.cumsum(axis=1) / self.n_resamples


@dataclass(frozen=True)
class TuningCurve:
    """A criterion, lower being better, at each value of what was tuned."""

    tuned: str  # such as "Variables in the model"
    values: Floats
    criterion: str  # such as "BIC"
    scores: Floats
    chosen: int  # a position in `values`
    standard_errors: Floats | None = None


@dataclass(frozen=True)
class PValues:
    """Each column's adjusted p-value, and the level that selects it."""

    adjusted: Floats  # (columns,) 1 where untested
    level: float

    @property
    def selection(self) -> Indices:
        order = np.argsort(self.adjusted, kind="stable")
        return order[self.adjusted[order] <= self.level]


Evidence = L0Path | Frequencies | PenaltyPath | TuningCurve | PValues
