"""A problem that holds no rows, only the moments of the cells into which its rows fall."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.linalg import norm

from solar_engine.errors import InputError
from solar_engine.problem.base import BaseProblem
from solar_engine.problem.column_groups import ColumnGroups
from solar_engine.problem.moments.grams import restricted
from solar_engine.problem.moments.moments import Moments
from solar_engine.problem.terms import ColumnTerms, Terms
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.caching import cached


@dataclass(frozen=True, kw_only=True)
class CellProblem(BaseProblem):
    """Explain a number by least squares, from the moments of disjoint sets of rows: the cells.

    Each side of a split is a set of cells. A seed draws the same splits as it does for a `Problem`
    whose `row_groups` are the cells, in the same order.
    """

    cells: tuple[Moments, ...]  # each about the problem's shift
    used: Indices
    are_rows_independent: bool

    @classmethod
    def of(
        cls,
        cells: Sequence[Moments],
        *,
        controls: Sequence[int] = (),
        terms: Terms | None = None,
        column_groups: Sequence[Sequence[int]] = (),
        are_rows_independent: bool = True,
    ) -> Self:
        """The problem of these cells, whatever their shifts. Empty cells play no part.

        Rows are not independent if they come in groups, each of which must then lie in one cell.
        """
        used = np.flatnonzero([cell.count for cell in cells])
        if len(used) == 0 or len({len(cell.shift) for cell in cells}) > 1:
            raise InputError("The cells must hold some rows, and all have the same columns.")
        # Not the mean: one outlier would pull that far from the folds that lack it.
        shift = np.median([cell.means for cell in cells if cell.count], axis=0)
        groups = ColumnGroups.of(len(shift) - 1, column_groups)
        return cls(
            cells=tuple(cell.about(shift) for cell in cells),
            used=used,
            are_rows_independent=are_rows_independent,
            shift=shift,
            controls=groups.sorted_with_mates(controls),
            terms=ColumnTerms(len(shift) - 1) if terms is None else terms,
            column_groups=groups,
        )

    @property
    def units(self) -> Indices:
        return self.used

    @cached
    def row_counts(self) -> Indices:
        return np.array([cell.count for cell in self.cells])

    @cached
    def weights(self) -> Floats:
        return np.array([cell.weight for cell in self.cells])

    @property
    def has_whole_weights(self) -> bool:
        return all(cell.has_whole_weights for cell in self.cells)

    @property
    def effective_rows(self) -> float:
        weight_norm = norm([self.cells[cell].weight_norm for cell in self.used])
        return float(self.weights[self.used].sum() / weight_norm) ** 2

    @property
    def clusters(self) -> Indices:
        return np.arange(len(self.cells))

    @property
    def has_exchangeable_rows(self) -> bool:
        return self.are_rows_independent and self.splits is None

    def on_rows(self, rows: Mask) -> Self:
        return replace(self, used=np.flatnonzero(rows), splits=None)

    def gram(self, units: Indices, columns: Indices) -> Floats:
        total = np.zeros((len(columns) + 2, len(columns) + 2))
        for cell in units:
            total += restricted(self.cells[cell].products, columns)
        return total
