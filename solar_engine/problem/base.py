"""What selecting by least squares needs of a problem, whether or not its rows are at hand."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np

from solar_engine.families import LEAST_SQUARES, Family
from solar_engine.problem.column_groups import ColumnGroups
from solar_engine.problem.terms import Terms
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.caching import cached


class Splits(NamedTuple):
    """The training and test sides of several splits, as masks of shape (splits, all units)."""

    train: Mask
    test: Mask

    def rows(self) -> list[tuple[Indices, Indices]]:
        return [(np.flatnonzero(a), np.flatnonzero(b)) for a, b in zip(*self, strict=True)]


class RowStep(StrEnum):
    """A step that moments alone cannot do. Its value says what follows from skipping it."""

    UNEQUAL_NOISE = (
        "Solar CV took the noise to be equal in all rows, so it may keep a variable that only "
        "sits on the noisiest ones."
    )
    REFINEMENT = "Some columns of a fit are nearly collinear, so its last digits are uncertain."
    POWERS = (
        "A column lies far from zero. Any powers or products of it were not centred, and may be "
        "taken for copies of one another."
    )


@dataclass(frozen=True, kw_only=True)
class BaseProblem(ABC):
    """Columns to select among, units to split, and the Gram matrix of any set of those units.

    A unit is what a mask marks: one row of a `Problem`, or one cell of a `CellProblem`. A Gram
    matrix is B'B for the block B = `[1, X - shift, y - shift]`, each row times the root of its
    weight. Solvers treat the intercept as a first column, and never centre `X` itself. The shift is
    a typical value of each column, so that sums of squares lose no digits to a large mean.
    """

    shift: Floats  # of each column of X, then of y
    controls: Indices  # columns that are in every model
    terms: Terms
    column_groups: ColumnGroups
    family: Family = LEAST_SQUARES
    is_ordered: bool = False  # validate on the latest rows
    splits: Splits | None = None  # the user's own, in place of any that we would draw
    # The steps left out so far for want of rows. Problems derived from this one add to it too.
    skipped: set[RowStep] = field(default_factory=set)
    memo: dict[bytes, Any] = field(default_factory=dict, init=False)  # a copy starts with none

    @property
    @abstractmethod
    def units(self) -> Indices:
        """The positions of the units that are in use."""

    @property
    @abstractmethod
    def row_counts(self) -> Indices:
        """The number of rows in each unit."""

    @property
    @abstractmethod
    def weights(self) -> Floats:
        """The total weight of each unit."""

    @property
    @abstractmethod
    def has_whole_weights(self) -> bool:
        """Whether every row's weight is a whole number, and so may stand for copies of the row."""

    @property
    @abstractmethod
    def effective_rows(self) -> float:
        """Kish's effective sample size, which does not depend on the scale of the weights."""

    @property
    @abstractmethod
    def clusters(self) -> Indices | None:
        """A label for each unit, such that no random split divides those with one label."""

    @property
    @abstractmethod
    def has_exchangeable_rows(self) -> bool:
        """Whether nothing, such as groups, an order or given splits, says that rows are related."""

    @abstractmethod
    def on_rows(self, rows: Mask) -> Self:
        """The same problem, using only the marked units. It shares this one's data."""

    @abstractmethod
    def gram(self, units: Indices, columns: Indices) -> Floats:
        """The Gram matrix of the intercept, these columns and the response, over these units."""

    def count_rows(self, mask: Mask) -> int:
        """The number of rows in the marked units."""
        return int(self.row_counts @ mask)

    @property
    def n_rows(self) -> int:
        """The number of rows to fit: all of them, or the training rows of a fold or resample."""
        return self.count_rows(self.in_play)

    @property
    def n_informative(self) -> int:
        """The count, of rows or of events, that limits how many columns can be fitted."""
        return self.n_rows

    @property
    def n_forced(self) -> int:
        """The number of coefficients that every model fits: the controls and the intercepts."""
        return len(self.controls) + 1

    @cached
    def n_columns(self) -> int:
        return len(self.shift) - 1

    @property
    def in_play(self) -> Mask:
        """A mask of the units that are in use."""
        mask = np.zeros(len(self.weights), dtype=bool)
        mask[self.units] = True
        return mask

    @property
    def has_users_groups(self) -> bool:
        """Whether any columns enter together besides the spline columns of a curve."""
        if self.column_groups.are_single:
            return False
        spline_columns = ColumnGroups.of(
            self.n_columns, [term.spline_columns for term in self.terms.curves]
        )
        return not np.array_equal(spline_columns.leaders, self.column_groups.leaders)

    def without_column_groups(self) -> Self:
        return replace(self, column_groups=ColumnGroups.of(self.n_columns))


AnyProblem = TypeVar("AnyProblem", bound=BaseProblem)
