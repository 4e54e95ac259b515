"""The terms and the response in the standard form that the sampler takes."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from solar_engine.posterior.working import SPANNED, Working, basis_of
from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.caching import cached

MOST_CACHED = 2**23  # entries of the Gram matrix, if it is larger than the data


def owners_of(problem: Problem) -> Indices:
    """For each column, the position of its term. Columns that enter together share the first's."""
    return problem.terms.owners[problem.column_groups.leaders]


@dataclass(frozen=True, eq=False)
class Linear:
    """The candidate terms and the response, with the intercept and the controls regressed out.

    Each term's columns are orthogonal, and scaled so that all coefficients have one prior. A term's
    place is its index in `terms`.
    """

    columns: Floats  # one in each row, and then the response at unit length
    starts: Indices  # each term's first column, and then the number of columns
    terms: Indices  # the position of each among the problem's; those of one column come first
    freedom: int  # the rows, less the intercepts and the controls
    noise: float  # its variance; 0 if each model estimates its own

    @classmethod
    def of(cls, working: Working) -> Self:
        problem, block = working.problem, working.decorrelated().T
        lengths = np.linalg.norm(block, axis=1)
        forced = basis_of(block[np.append(0, problem.controls + 1)].T)
        block -= block @ forced @ forced.T
        left = np.linalg.norm(block, axis=1)
        varies = left > SPANNED * lengths
        block *= (varies / np.maximum(left, 1e-300))[:, np.newaxis]
        free = np.flatnonzero(varies[1:-1])
        owners = owners_of(problem)[free]
        counts = np.bincount(owners)
        is_single, several = counts[owners] == 1, np.flatnonzero(counts > 1)
        bases = [basis_of(block[free[owners == term] + 1].T).T for term in several]
        # A term of many columns is expected to explain more than one does, but not in proportion.
        parts = [block[free[is_single] + 1], *(x / len(x) ** 0.25 for x in bases), block[-1:]]
        return cls(
            np.ascontiguousarray(np.vstack(parts)),
            np.cumsum([0, *[1] * len(parts[0]), *map(len, bases)], dtype=np.intp),
            np.append(owners[is_single], several),
            len(problem.rows) - problem.n_forced,
            working.noise / max(left[-1] ** 2, 1e-300),
        )

    @cached
    def sizes(self) -> Indices:
        return np.diff(self.starts)

    @cached
    def full_gram(self) -> Floats | None:
        """The products of all pairs of `columns`, unless they would take too much memory."""
        is_small = len(self.columns) ** 2 <= max(MOST_CACHED, self.columns.size)
        return self.columns @ self.columns.T if is_small else None

    def gram(self, first: Indices, second: Indices) -> Floats:
        """The products of some rows of `columns` with others."""
        if self.full_gram is None:
            return self.columns[first] @ self.columns[second].T
        return self.full_gram[np.ix_(first, second)]

    def places_of(self, terms: Indices) -> Indices:
        """The places of some of the problem's terms, in their order. An absent one is skipped."""
        places = np.full(max(self.terms.max(initial=0), terms.max(initial=0)) + 1, -1, np.intp)
        places[self.terms] = np.arange(len(self.terms))
        return places[terms][places[terms] >= 0]

    def columns_of(self, places: Indices) -> Indices:
        """The rows of `columns` that hold the terms at these places."""
        sizes = self.sizes[places]
        return np.arange(sizes.sum()) + np.repeat(self.starts[places + 1] - sizes.cumsum(), sizes)

    def correlations(self, term: int, terms: Indices) -> Floats:
        """The largest canonical correlation of one of the problem's terms with each of others."""
        own, others = self.places_of(np.array([term])), self.places_of(terms)
        sizes = self.sizes[others]
        products = self.gram(self.columns_of(own), self.columns_of(others))
        products *= (self.sizes[own] * np.repeat(sizes, sizes)) ** 0.25
        firsts = sizes.cumsum() - sizes
        found = np.sqrt(np.add.reduceat(np.sum(products**2, axis=0), firsts))
        for j in np.flatnonzero(sizes > 1) if len(products) > 1 else ():
            found[j] = np.linalg.norm(products[:, firsts[j] : firsts[j] + sizes[j]], 2)
        return found
