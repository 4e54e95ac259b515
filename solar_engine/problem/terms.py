"""The variables as the user knows them, and their columns in the matrix."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from solar_engine.runtime.arrays import Indices
from solar_engine.runtime.caching import cached


@dataclass(frozen=True, slots=True)
class Term:
    """A number, a curve, a category with all its levels, or a product."""

    name: str
    sources: tuple[str, ...]  # the table's columns that it is made of
    span: range  # its columns of the matrix
    labels: tuple[str, ...]  # their names
    # What it took from the training rows, and needs for encoding others.
    learnt: Any = field(default=None, hash=False)
    # For each of its columns that is computed from others, those columns of the matrix: the two
    # factors of a product, the one under a root, or the straight line of a spline column.
    parents: Mapping[int, tuple[int, ...]] = field(default_factory=dict, hash=False)

    @property
    def is_derived(self) -> bool:
        """Whether it is a square, a root or a product of other terms."""
        return self.span.start in self.parents

    @property
    def spline_columns(self) -> range:
        """The columns that let a curve bend: all but the first, which is its straight line."""
        return self.span[1:] if self.parents and not self.is_derived else range(0)

    @property
    def has_levels(self) -> bool:
        """Whether it has several columns that each mean something by themselves, as levels do."""
        return len(self.span) > 1 and not self.spline_columns

    @property
    def straight(self) -> range:
        """Its columns but for any spline columns."""
        return self.span[: len(self.span) - len(self.spline_columns)]


class Terms:
    """The terms of one matrix, in the order of its columns."""

    def __init__(self, terms: Iterable[Term]) -> None:
        self._terms = list(terms)

    def __iter__(self) -> Iterator[Term]:
        return iter(self._terms)

    def __len__(self) -> int:
        return len(self._terms)

    def __getitem__(self, position: int) -> Term:
        return self._terms[position]

    @cached
    def labels(self) -> list[str]:
        """The name of each column of the matrix."""
        return [label for term in self for label in term.labels]

    @cached
    def owners(self) -> Indices:
        """For each column of the matrix, the position of its term."""
        return np.repeat(np.arange(len(self)), [len(term.span) for term in self])

    @cached
    def parents(self) -> dict[int, tuple[int, ...]]:
        """For each column of the matrix that is computed from others, those others."""
        return {column: own for term in self for column, own in term.parents.items()}

    def of_column(self, column: int) -> Term:
        return self[self.owners[column]]

    @cached
    def curves(self) -> list[Term]:
        return [term for term in self if term.spline_columns]

    def with_lines(self, columns: Indices) -> Indices:
        """The given columns, after the straight line of each spline column that lacks its own."""
        present = set(columns.tolist()) if self.curves else set()
        lines = [x.span[0] for x in self.curves if not present.isdisjoint(x.parents)]
        lacking = np.array([line for line in lines if line not in present], dtype=np.intp)
        return np.concatenate([lacking, columns])


class ColumnTerms(Terms):
    """The terms of a bare matrix: one for each column, made only if someone asks for them."""

    def __init__(self, n_columns: int, names: Iterable[object] | None = None) -> None:
        self._n_columns, self._names = n_columns, names
        vars(self).update(curves=[], parents={})

    @cached
    def _terms(self) -> list[Term]:
        names = (f"x{j}" for j in range(self._n_columns)) if self._names is None else self._names
        return [Term(x, (x,), range(j, j + 1), (x,)) for j, x in enumerate(map(str, names))]
