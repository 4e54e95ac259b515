"""Sets of columns that enter and leave a model together."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from solar_engine.runtime.arrays import Indices


@dataclass(frozen=True)
class ColumnGroups:
    """A partition of the columns into groups that enter together. Most are alone in theirs."""

    leaders: Indices  # for each column, the first one of its group
    are_single: bool

    @classmethod
    def of(cls, n_columns: int, groups: Sequence[Sequence[int]] = ()) -> Self:
        """The partition with these groups, and every other column alone. Overlapping ones merge."""
        leaders = np.arange(n_columns)
        for group in filter(len, groups):
            joined = np.isin(leaders, leaders[list(group)])
            leaders[joined] = leaders[joined].min()
        return cls(leaders, all(len(group) <= 1 for group in groups))

    def completed(self, columns: Indices) -> Indices:
        """These columns and all that enter with them, group after group in the same order."""
        if self.are_single:
            return columns
        place = np.full(len(self.leaders), len(columns))
        np.minimum.at(place, self.leaders[columns], np.arange(len(columns)))
        places = place[self.leaders]
        return np.argsort(places, kind="stable")[: np.count_nonzero(places < len(columns))]

    def sorted_with_mates(self, columns: Sequence[int]) -> Indices:
        """These columns and all that enter with them, once each and in rising order."""
        return np.sort(self.completed(np.array(sorted(set(columns)), dtype=np.intp)))

    def most_columns_in(self, n_groups: int) -> int:
        """The most columns that any `n_groups` groups hold."""
        if self.are_single:
            return n_groups
        return int(np.sort(np.bincount(self.leaders))[::-1][:n_groups].sum())

    def count_besides(self, columns: Indices) -> int:
        """The number of groups outside these columns, which are whole groups."""
        is_leader = self.leaders == np.arange(len(self.leaders))
        return int(np.count_nonzero(is_leader) - np.count_nonzero(is_leader[columns]))

    def up_to(self, order: Indices, n_columns: int) -> Indices:
        """The columns of the first groups of `order`, as far as those fit into `n_columns`."""
        ends = self.ends(order)
        return order[: ends[ends <= n_columns][-1]]

    def first(self, order: Indices, n_groups: int) -> Indices:
        """The columns of the first `n_groups` groups of `order`."""
        return order[: n_groups if self.are_single else self.ends(order)[: n_groups + 1][-1]]

    def ends(self, order: Indices) -> Indices:
        """The lengths at which `order` can be cut without dividing a group, starting with 0."""
        if self.are_single:
            return np.arange(len(order) + 1)
        return np.flatnonzero(np.diff(self.leaders[order], prepend=-1, append=-2))
