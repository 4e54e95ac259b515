"""Survival times in order, for working out the partial likelihood of many fits."""

from typing import NamedTuple

import numpy as np

from solar_engine.families.cox.survival import Survival
from solar_engine.runtime.arrays import Floats, Indices


class EventOrder(NamedTuple):
    """Rows sorted by falling time, the censored first among ties, with a step for each event.

    By Efron's rule, a step's risk set is the rows before `ends`, less a share `gone` of the tied
    events, which begin at `starts`.
    """

    rows: Indices  # those with a weight above 0
    events: Indices  # (steps,) positions in `rows`, as are `starts` and `ends`
    starts: Indices
    ends: Indices
    gone: Floats
    weights: Floats  # (steps,) the mean weight of the tied events

    @classmethod
    def of(cls, y: Survival, weights: Floats) -> "EventOrder":
        rows = np.flatnonzero(weights)
        rows = rows[np.lexsort([y.events[rows], -y.values[rows]])]
        events = np.flatnonzero(y.events[rows])
        is_first = np.diff(y.values[rows[events]], prepend=-1.0) != 0
        time = np.cumsum(is_first) - 1
        starts, n_tied = events[is_first][time], np.bincount(time)[time]
        mean_weights = np.bincount(time, weights[rows[events]])[time] / n_tied
        return cls(rows, events, starts, starts + n_tied, (events - starts) / n_tied, mean_weights)

    def totals(self, values: Floats) -> Floats:
        """Sum `values`, of shape (sorted rows, fits), over each step's risk set."""
        sums = np.zeros((len(values) + 1, values.shape[1]))
        np.cumsum(values, axis=0, out=sums[1:])
        if not self.gone.any():
            return sums[self.ends]
        gone = self.gone[:, np.newaxis]
        return (1 - gone) * sums[self.ends] + gone * sums[self.starts]
