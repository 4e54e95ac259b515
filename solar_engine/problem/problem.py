"""A regression problem with its rows, and the shifted blocks of them that the solvers work on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from solar_engine.errors import InputError
from solar_engine.families import LEAST_SQUARES, Family
from solar_engine.families.response import Response
from solar_engine.problem.base import BaseProblem, RowStep
from solar_engine.problem.column_groups import ColumnGroups
from solar_engine.problem.copies import standard_deviations
from solar_engine.problem.moments.grams import restricted
from solar_engine.problem.moments.sparse_columns import (
    SparseColumns,
    add_products,
    assembled,
    sparse_columns,
)
from solar_engine.problem.terms import ColumnTerms, Terms
from solar_engine.runtime.arrays import Floats, Indices, Mask, cache_aligned
from solar_engine.runtime.caching import cached
from solar_engine.runtime.compiling import kernel

# Values this close, relatively, differ only by rounding, as 0.1 + 0.2 and 0.3 do.
ROUNDING = 1e-15
_TOO_LARGE = 1e140
_VALUES_IN_CACHE = 2**15


@dataclass(frozen=True, kw_only=True)
class Problem(BaseProblem):
    """A problem with its rows: explain the `response` by the columns of `X`, using `rows`."""

    X: Floats
    response: Response
    root_weights: Floats
    rows: Indices
    row_groups: Indices | None  # a label for each row; no split divides a group
    offset: Floats | None = None  # a known part of the linear predictor: the log of an exposure
    absorbed: Indices | None = None  # each row's level of a category whose means were taken out
    shrunk: Indices | None = None  # (categories, rows): levels whose random intercepts were removed
    times: Floats | None = None  # of ordered rows; those of one time stay on one side

    @classmethod
    def of(
        cls,
        X: ArrayLike,
        y: ArrayLike | Response,
        *,
        weights: Floats | None = None,
        controls: Sequence[int] = (),
        terms: Terms | None = None,
        family: Family = LEAST_SQUARES,
        column_groups: Sequence[Sequence[int]] = (),
        row_groups: Indices | None = None,
        is_ordered: bool = False,
    ) -> Self:
        """The problem of finite arrays of shapes (n, p) and (n,). Rows of weight 0 play no part."""
        X, response = _frozen(X), _frozen_response(y)
        n, p = X.shape
        rows = np.arange(n) if weights is None else np.flatnonzero(weights)
        root_weights = np.ones(n) if weights is None else np.sqrt(weights)
        groups = ColumnGroups.of(p, column_groups)
        return cls(
            X=X,
            response=response,
            root_weights=root_weights,
            shift=_typical(X, response.values, rows),
            rows=rows,
            controls=groups.sorted_with_mates(controls),
            terms=ColumnTerms(p) if terms is None else terms,
            family=family,
            column_groups=groups,
            row_groups=row_groups,
            is_ordered=is_ordered,
        )

    def on_rows(self, rows: Mask) -> Self:
        return self._with_the_same_matrix(rows=np.flatnonzero(rows), splits=None)

    def _with_the_same_matrix(self, **changes: Any) -> Self:
        other = replace(self, **changes)
        vars(other)["sparse"] = self.sparse
        return other

    def with_data(self, X: Floats, y: Floats | Response) -> Self:
        """The same problem with other values in its rows and columns."""
        X, response = _frozen(X), _frozen_response(y)
        return replace(self, X=X, response=response, shift=_typical(X, response.values, self.rows))

    def with_numeric_response(self, y: Floats) -> Self:
        """The problem of explaining `y` by least squares, from the same rows and columns."""
        shift = np.append(self.shift[:-1], _typical(self.X[:, :0], y, self.rows))
        return self._with_the_same_matrix(
            response=_frozen_response(y), shift=shift, family=LEAST_SQUARES, offset=None
        )

    def with_offset(self, eta: Floats) -> Floats:
        """The linear predictor `eta` plus the problem's offset, if it has one."""
        return eta if self.offset is None else eta + self.offset

    def only(self, rows: Indices) -> Self:
        """The problem as if the table had only these rows. Unlike `on_rows`, this copies them."""
        X, response = _frozen(self.X[rows]), _frozen_response(self.response[rows])
        return replace(
            self,
            X=X,
            response=response,
            root_weights=self.root_weights[rows],
            shift=_typical(X, response.values, np.arange(len(rows))),
            rows=np.arange(len(rows)),
            row_groups=None if self.row_groups is None else self.row_groups[rows],
            offset=None if self.offset is None else self.offset[rows],
            absorbed=None if self.absorbed is None else self.absorbed[rows],
            shrunk=None if self.shrunk is None else self.shrunk[:, rows],
            times=None if self.times is None else self.times[rows],
            splits=None,
        )

    def repeated(self, copies: Floats) -> Self:
        """The problem with so many copies of each row, held as weights so no split parts them."""
        weighted = self._with_the_same_matrix(root_weights=self.root_weights * np.sqrt(copies))
        return weighted.on_rows(self.in_play & (copies > 0))

    @property
    def units(self) -> Indices:
        return self.rows

    @cached
    def row_counts(self) -> Indices:
        return np.ones(len(self.y), dtype=np.intp)

    def count_rows(self, mask: Mask) -> int:
        return int(np.count_nonzero(mask))

    @property
    def n_rows(self) -> int:
        return len(self.rows)

    @property
    def clusters(self) -> Indices | None:
        # Once a level's mean is taken out, its rows give one another away.
        return self.absorbed if self.row_groups is None else self.row_groups

    @cached
    def n_forced(self) -> int:
        n_intercepts = 1 if self.absorbed is None else len(np.unique(self.absorbed[self.rows]))
        return len(self.controls) + n_intercepts

    @property
    def has_exchangeable_rows(self) -> bool:
        return self.row_groups is None and not self.is_ordered and self.splits is None

    @cached
    def weights(self) -> Floats:
        return self.root_weights**2

    @property
    def has_whole_weights(self) -> bool:
        return bool((np.abs(self.weights - self.weights.round()) <= 1e-9 * self.weights).all())

    @cached
    def sparse(self) -> SparseColumns | None:
        return sparse_columns(self.X, self.shift[:-1], ROUNDING)

    @cached
    def spreads(self) -> Floats:
        """Each column's standard deviation over all rows; infinite if it is constant."""
        spreads = standard_deviations(self.X)
        return np.where(spreads > 100 * ROUNDING * np.abs(self.shift[:-1]), spreads, np.inf)

    @cached
    def effective_rows(self) -> float:
        weights = self.weights[self.rows] / self.weights.max()
        return float(weights.sum() ** 2 / (weights @ weights))

    @cached
    def n_informative(self) -> int:
        return self.family.n_informative(self.response[self.rows])

    @property
    def y(self) -> Floats:
        """The values of the response, without whatever else its family observes."""
        return self.response.values

    def block(self, rows: Indices, columns: Indices) -> Floats:
        """The weighted block `[1, X - shift, y - shift]` of these rows and columns."""
        return self._filled(rows, columns, np.empty((1, len(rows), len(columns) + 2)))[0]

    def blocks(self, rows: Indices, columns: Indices) -> Iterator[tuple[Indices, Floats]]:
        """The block of these rows and columns in pieces, each with its rows, to spare memory."""
        step = max(512, _VALUES_IN_CACHE // (len(columns) + 2))
        for start in range(0, len(rows), step):
            yield rows[start : start + step], self.block(rows[start : start + step], columns)

    def gram(self, units: Indices, columns: Indices) -> Floats:
        if self.sparse is not None and self.sparse.saves_time_for(len(columns)):
            return restricted(self._sparse_gram(units, self.sparse), columns)
        total = np.zeros((len(columns) + 2, len(columns) + 2))
        for _, block in self.blocks(units, columns):
            total += block.T @ block
        return total

    def _sparse_gram(self, rows: Indices, sparse: SparseColumns) -> Floats:
        width, count = len(sparse.others) + 2, len(sparse.columns)
        dense, among = np.zeros((width, width)), np.zeros((count, count))
        with_block = np.zeros((count, width))
        for piece, block in self.blocks(rows, sparse.others):
            dense += block.T @ block
            add_products(sparse, piece, block, with_block, among)
        _check_magnitude(np.sqrt(among.diagonal().max()))
        return assembled(sparse, dense, with_block, among)

    def panels(self, rows: Indices, columns: Indices, width: int) -> Floats:
        """The block of these rows and columns, cut into panels of `width`; zeros fill the last."""
        shape = (-(-(len(columns) + 2) // width), len(rows), width)
        return self._filled(rows, columns, cache_aligned(shape))

    def _filled(self, rows: Indices, columns: Indices, panels: Floats) -> Floats:
        _check_magnitude(
            _gather(self.X, self.y, self.root_weights, self.shift, rows, columns, panels)
        )
        return panels


def rows_or_refuse(problem: BaseProblem, what: str) -> Problem:
    """The problem with its rows. If it has only moments, an error that says `what` needs rows."""
    if not isinstance(problem, Problem):
        raise InputError(f"{what} needs the rows of the table, and only their moments are at hand.")
    return problem


def rows_or_skip(problem: BaseProblem, step: RowStep) -> Problem | None:
    """The problem with its rows. If it has only moments, None, and `step` is noted as skipped."""
    if isinstance(problem, Problem):
        return problem
    problem.skipped.add(step)
    return None


def _check_magnitude(magnitude: float) -> None:
    if not magnitude < _TOO_LARGE:
        raise ValueError(f"Values near {_TOO_LARGE:.0e} or beyond are too large to compute with.")


def _typical(X: Floats, y: Floats, rows: Indices) -> Floats:
    """A typical value of each column and of the response: the median of three rows."""
    three = rows[[len(rows) // 4, len(rows) // 2, 3 * len(rows) // 4]]
    a, b, c = np.column_stack([X[three], y[three]])
    return np.maximum(np.minimum(a, b), np.minimum(np.maximum(a, b), c))


def _frozen(values: ArrayLike) -> Floats:
    """A read-only, contiguous view of the values, so that each kernel compiles for one type."""
    view = np.ascontiguousarray(values, dtype=np.float64).view()
    view.flags.writeable = False
    return view


def _frozen_response(y: ArrayLike | Response) -> Response:
    return replace(y, values=_frozen(y.values)) if isinstance(y, Response) else Response(_frozen(y))


@kernel
def _shifted(value: float, shift: float) -> float:
    difference = value - shift
    return difference if abs(difference) > ROUNDING * abs(shift) else 0.0


@kernel
def _gather(
    X: Floats,
    y: Floats,
    root_weights: Floats,
    shift: Floats,
    rows: Indices,
    columns: Indices,
    panels: Floats,
) -> float:
    """Copy a 1, these columns of `X`, and `y` into `panels`, for each of these rows.

    Each value has its column's `shift` subtracted, and is multiplied by its row's root weight.
    Returns the sum of the absolute values, by which the caller detects an overflow.
    """
    n_panels, _, width = panels.shape
    p = len(columns)
    in_file_order = p == X.shape[1] and np.all(columns == np.arange(p))
    shifts = shift[columns]
    line = np.zeros(n_panels * width)
    magnitude = 0.0
    for position in range(len(rows)):
        row = rows[position]
        weight = root_weights[row]
        if in_file_order:  # without the look-up, this loop runs on vector instructions
            for j in range(p):
                line[j + 1] = weight * _shifted(X[row, j], shifts[j])
        else:
            for j in range(p):
                line[j + 1] = weight * _shifted(X[row, np.uintp(columns[j])], shifts[j])
        line[0] = weight
        line[p + 1] = weight * _shifted(y[row], shift[-1])
        for panel in range(n_panels):
            for j in range(width):  # unsigned: no test for wrap-around
                panels[panel, position, j] = line[np.uintp(panel * width + j)]
        for j in range(p + 2):
            magnitude += abs(line[j])
    return magnitude
