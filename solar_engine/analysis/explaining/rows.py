"""The rows of the table of terms, as arrays, so that 100,000 of them cost little."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from solar_engine.problem.terms import Term, Terms
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.caching import remembered


@dataclass(frozen=True)
class Row:
    """One row of the table of terms: a whole term, or one of its columns, such as a level."""

    number: int
    name: str
    term: Term
    span: range  # its columns of the matrix

    def __index__(self) -> int:
        return self.number

    @property
    def is_level(self) -> bool:
        return self.span != self.term.span

    @property
    def has_levels(self) -> bool:
        return self.term.has_levels and not self.is_level


class Rows:
    """The numbering of the table's rows: first the matrix's columns, then the compound terms.

    A term with one column shares that column's row. A compound term has several columns, as a
    category or a curve does, or none, as a shrunk or an absorbed category does.
    """

    def __init__(self, terms: Terms) -> None:
        self._terms, self.n_columns = terms, len(terms.owners)
        widths = np.bincount(terms.owners, minlength=len(terms))
        starts, compound = np.cumsum(widths) - widths, np.flatnonzero(widths != 1)
        self._starts, self._is_filled = starts[widths > 0], widths > 0
        self.of_terms: Indices = starts.copy()  # the row of each term
        self.of_terms[compound] = self.n_columns + np.arange(len(compound))
        self.owners: Indices = np.append(terms.owners, compound)  # the term of each row
        self.wholes: Indices = self.of_terms[self.owners]  # the row of each row's term
        self.is_term: Mask = self.wholes == np.arange(len(self))
        self.has_columns: Mask = self._is_filled[self.owners]
        curves = [position for position in compound.tolist() if terms[position].spline_columns]
        self.is_part_of_curve: Mask = np.isin(self.owners, curves) & ~self.is_term

    def __len__(self) -> int:
        return len(self.owners)

    def __getitem__(self, number: int) -> Row:
        number, term = int(number), self._terms[self.owners[number]]
        if self.is_term[number]:
            return Row(number, term.name, term, term.span)
        return Row(number, self._terms.labels[number], term, range(number, number + 1))

    def at(self, numbers: Iterable[int]) -> list[Row]:
        return [self[number] for number in numbers]

    def of_term(self, term: Term) -> Row:
        """The row of a term that has columns."""
        return self[self.wholes[term.span[0]]]

    def from_columns(self, values: Floats, combine: np.ufunc | None) -> Floats:
        """A value for each row, given one for each column.

        A compound term gets those of its columns, reduced by `combine`; without either, NaN.
        """
        spread = np.full(len(self), np.nan)
        spread[: self.n_columns] = values
        if combine:
            spread[self.of_terms[self._is_filled]] = combine.reduceat(values, self._starts)
        return spread

    def holding(self, columns: Indices) -> Mask:
        """Which rows have any of these columns."""
        holds = np.zeros(len(self), dtype=bool)
        holds[columns] = holds[self.wholes[columns]] = True
        return holds


@remembered
def rows_of(terms: Terms) -> Rows:
    return Rows(terms)
