"""The columns of a design whose values repeat, and so may be labels."""

from dataclasses import dataclass

import numpy as np

from solar_engine.columns import Column
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.caching import cached
from solar_engine.tables.design import Design
from solar_engine.tables.diagnostics.grouping.partition import Partition, smoothness
from solar_engine.tables.diagnostics.grouping.quick_fit import quick_fit, strongest_columns
from solar_engine.tables.study import roles

FEWEST_LEVELS = 10  # with fewer, a category serves better than groups
SMOOTH = 0.5  # a correlation between adjacent levels
_MOST_COLUMNS = 120  # from each end of a wide table, where labels stand
_UNBROKEN = 0.8  # of the whole numbers in a range
_FEWEST_CHANGES = 4  # an indicator of one value, or of a range, changes twice at most


@dataclass(frozen=True, eq=False)
class Label:
    """A column of text or whole numbers in which most rows share their value with another."""

    column: Column
    rows: Partition
    is_number: bool  # nothing but its values can tell it from a quantity
    is_identifier: bool  # it would be left out of the predictors, as such or for its rare levels

    @property
    def name(self) -> str:
        return self.column.name

    @property
    def is_years(self) -> bool:
        """Whether its values could be years, in four digits or, if consecutive, in two."""
        low, high = self.column.present.min(), self.column.present.max()
        is_short = low >= 50 and high < 100 and self.density == 1
        return bool(is_short or (low >= 1800 and high <= 2100))

    @property
    def is_serial(self) -> bool:
        """Whether its values count up from 0 or 1, with hardly a gap."""
        return self.column.present.min() in (0, 1) and self.density > _UNBROKEN

    @property
    def is_scale(self) -> bool:
        """Whether its values lie as a quantity's do: in equal long steps, or in a smooth heap."""
        rows = self.rows
        steps = np.diff(self.column.values[rows.firsts[rows.repeats]])
        is_heap = not rows.is_balanced and smoothness(rows.counts[rows.repeats]) >= SMOOTH
        return bool(is_heap or steps.min() == steps.max() > 1)

    @property
    def density(self) -> float:
        """The share of the whole numbers in its range that occur: 1 if they are consecutive."""
        present = self.column.present
        n_values = len(self.rows.counts) - (len(self.column.values) - len(present))
        return float(n_values / (np.ptp(present) + 1))


@dataclass(frozen=True, eq=False)
class Labels:
    """A design's possible labels, and the residuals and predictors by which they are judged."""

    design: Design

    @cached
    def all(self) -> list[Label]:
        design, choices = self.design, self.design.plan.choices
        names = [*filter(None, [choices.split_by]), *self.predictors]
        columns = {name: design.columns[name] for name in names} | design.unused
        labels = []
        for column in columns.values():
            is_declared = column.name in choices.grouping
            if not (is_declared or roles.could_be_labels(column)):
                continue
            rows = Partition.of(column.values)
            if rows.size > 1 and rows.share_repeated >= 0.5:
                reason = roles.reason_to_leave_out(column)
                is_identifier = reason in (roles.IDENTIFIER, roles.ONLY_RARE)
                is_number = column.kind == "number" and not (is_identifier or is_declared)
                labels.append(Label(column, rows, is_number, is_identifier))
        return labels

    @cached
    def predictors(self) -> list[str]:
        """The predictors that are looked at: all, or in a wide table those at its ends."""
        names = self.design.plan.predictors
        return list(dict.fromkeys([*names[:_MOST_COLUMNS], *names[-_MOST_COLUMNS:]]))

    @cached
    def values(self) -> Floats:
        """The values of `predictors`, with a column for each."""
        return np.array([self.design.columns[name].values for name in self.predictors]).T

    @cached
    def unfitted(self) -> list[Label]:
        """The labels that the quick fit leaves out, so that its residuals show their effects."""
        grouping = self.design.plan.choices.grouping
        return [
            label
            for label in self.all
            if not label.is_number
            and (label.rows.size >= FEWEST_LEVELS or label.name in grouping or label.is_identifier)
        ]

    @cached
    def fitted_columns(self) -> Floats:
        return strongest_columns(self.design, [label.name for label in self.unfitted])

    @cached
    def residuals(self) -> Floats:
        return quick_fit(self.design, self.fitted_columns).residuals

    def constant_within(self, rows: Partition, among: Indices | slice = slice(None)) -> list[str]:
        """The predictors that are constant within each level of a partition of the rows `among`."""
        return [self.predictors[j] for j in np.flatnonzero(rows.constants(self.values[among]))]

    def is_attribute(self, name: str, label: Label) -> bool:
        """Whether a predictor that is constant within a label's levels describes them.

        A school's size does. Another spelling of the label does not, and nor does a function of
        a number, such as its square or a band, which changes smoothly or seldom along it.
        """
        column = self.design.columns[name]
        by_level = column.values[label.rows.firsts[label.rows.repeats]]
        by_level = by_level[~np.isnan(by_level)]
        distinct, ranks = np.unique(by_level, return_inverse=True)
        if name == label.name or len(distinct) < 2:
            return False
        is_code = column.kind == "category" or np.ptp(distinct) == len(distinct) - 1
        if is_code and len(distinct) == len(by_level):
            return False
        changes = int(np.count_nonzero(np.diff(by_level)))
        return not label.is_number or (
            changes >= max(_FEWEST_CHANGES, len(by_level) / 10) and smoothness(ranks) < SMOOTH
        )
