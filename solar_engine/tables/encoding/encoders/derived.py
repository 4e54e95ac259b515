"""Columns of the design matrix that are made of earlier ones: roots, squares and products."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.tables.encoding.encoders.quantity import check_domain


@dataclass(frozen=True)
class Derived:
    """The square root of one encoded column, or the product of two."""

    kind: Literal["root", "product"]
    parents: tuple[int, ...]

    def name(self, names: Sequence[str]) -> str:
        first, last = names[self.parents[0]], names[self.parents[-1]]
        if self.kind == "root":
            return f"sqrt({first})"
        return f"{first}²" if self.parents[0] == self.parents[-1] else f"{first} × {last}"

    def among(self, owners: Indices) -> "Derived":
        """This root or product as one of whole terms, given the term that owns each column."""
        return Derived(self.kind, tuple(int(owners[parent]) for parent in self.parents))

    def compute(self, X: Floats, names: Sequence[str]) -> Floats:
        values = X[:, self.parents[0]]
        if self.kind == "product":
            return values * X[:, self.parents[1]]
        check_domain(values, values < 0, "square root", names[self.parents[0]])
        return np.sqrt(values)
