"""The one solver of penalised least squares: the lasso, the elastic net, SCAD and MCP.

On standardised data, each fit minimises

    RSS / (2 n) + alpha * sum(factor * (l1_ratio * |b| + (1 - l1_ratio) * b^2 / 2))

A group of columns is made orthonormal, and |b| is then its length times the root of its rank
(Yuan and Lin, 2006; Simon and Tibshirani, 2012).
"""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from scipy import sparse

from solar_engine.problem.copies import first_copies
from solar_engine.problem.fits import Coefficients
from solar_engine.problem.standardized import Standardized, inverse_root
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.caching import cached
from solar_engine.solvers.penalized import objective
from solar_engine.solvers.penalized.objective import Loss, UnitPenalty
from solar_engine.solvers.penalized.path import solve_path

# How far one move may still change a fit, as a share of its mean squared residual.
FOR_ERRORS, IN_FULL = 1e-10, 1e-18
_FOR_CONCAVE = 1e-14  # a small difference early on can lead to another local minimum
_N_PENALTIES = 100
_BARRED = 1e100  # a penalty factor
_SHAPES = {"lasso": objective.LASSO, "mcp": objective.MCP, "scad": objective.SCAD}


@dataclass(frozen=True)
class Penalty:
    shape: Literal["lasso", "mcp", "scad"] = "lasso"
    l1_ratio: float = 1.0
    gamma: float = 0.0  # MCP and SCAD stop growing at this multiple of alpha


LASSO = Penalty()


class PenalizedSolver:
    """The solver of penalised least-squares paths on one set of standardised, weighted rows."""

    def __init__(self, loss: Loss, basis: sparse.csc_array | None = None) -> None:
        self._loss = loss
        self._basis = basis  # with groups: the solver's columns, as combinations of the data's

    @classmethod
    def of(cls, data: Standardized) -> Self:
        p = data.problem.n_columns
        is_gram = data.has_gram or p <= data.n_rows
        matrix, response = data.gram if is_gram else (data.X.T, data.y)
        loss = Loss(
            matrix,
            response,
            is_gram,
            data.variances[-1],
            np.arange(p + 1),
            data.variances[1:-1],
        )
        return cls(*with_orthonormal_groups(loss, data))

    @classmethod
    def of_rows(cls, X: Floats, y: Floats) -> Self:
        """A solver for a bare matrix, whose columns may have any scales. It fits no intercept."""
        (n, p), columns = X.shape, np.ascontiguousarray(X.T)
        variances = np.einsum("ij,ij->i", columns, columns) / n
        return cls(Loss(columns, y.copy(), False, y @ y / n, np.arange(p + 1), variances))

    def grid(self, n_rows: int) -> Floats:
        """The falling grid of lasso penalties, as in glmnet. The first just empties the model."""
        loss = self._loss
        gradient = (
            loss.response if loss.is_gram else loss.matrix @ loss.response / len(loss.response)
        )
        sizes = np.add.reduceat(gradient**2, loss.starts[:-1]) / np.diff(loss.starts)
        largest = max(np.sqrt(sizes.max()), 1e-12) * (1 + 1e-9)
        return largest * np.geomspace(1, 0.01 if n_rows < len(gradient) else 1e-4, _N_PENALTIES)

    def path(
        self,
        alphas: Floats,
        penalty: Penalty = LASSO,
        *,
        factors: Floats | None = None,
        start: Floats | None = None,
        tolerance: float = FOR_ERRORS,
        until_saturated: bool = False,
    ) -> Coefficients:
        """The fits at falling `alphas`; with `until_saturated`, only while they still improve.

        A column's penalty is multiplied by its entry in `factors`: 0 leaves it free, and infinity
        bars it. A group takes its smallest. `start` is a first guess at the first fit.
        """
        columns, values = solve_path(
            self._loss,
            self._unit_penalty(penalty, factors),
            np.ascontiguousarray(alphas, dtype=np.float64),
            self._first_guess(start),
            tolerance if penalty.shape == "lasso" else min(tolerance, _FOR_CONCAVE),
            until_saturated,
        )
        return self._coefficients(columns, values)

    def _unit_penalty(self, penalty: Penalty, factors: Floats | None) -> UnitPenalty:
        by_unit = self._unit_factors(factors)
        if penalty.l1_ratio == 1 and self._basis is None:
            # The lasso may split a coefficient among copies at will; the first gets it all.
            firsts = self._first_copies
            is_later = (firsts != np.arange(len(firsts))) & (
                by_unit >= (1 - 1e-9) * by_unit[firsts]
            )
            by_unit[is_later] = _BARRED
        shape = _SHAPES[penalty.shape]
        return UnitPenalty(shape, float(penalty.gamma), float(penalty.l1_ratio), by_unit)

    def _first_guess(self, start: Floats | None) -> Floats:
        is_usable = self._basis is None
        return start.copy() if start is not None and is_usable else np.zeros(len(self._loss.matrix))

    def _coefficients(self, columns: Indices, values: Floats) -> Coefficients:
        """Turn coefficients of the solver's own columns into those of the data's columns."""
        if self._basis is not None:
            return Coefficients.of(self._basis[:, columns] @ values)
        in_order = np.argsort(columns)
        return Coefficients(columns[in_order], values[in_order])

    def _unit_factors(self, factors: Floats | None) -> Floats:
        if factors is None:
            return np.ones(len(self._loss.curvatures))
        if (basis := self._basis) is not None:
            factors = np.minimum.reduceat(
                factors[basis.indices], basis.indptr[self._loss.starts[:-1]]
            )
        return np.minimum(factors, _BARRED)

    @cached
    def _first_copies(self) -> Indices:
        return first_copies(self._loss.matrix.T)


def with_orthonormal_groups(loss: Loss, data: Standardized) -> tuple[Loss, sparse.csc_array | None]:
    """The loss with each column group made orthonormal, and that basis; None without groups."""
    groups = data.problem.column_groups
    if groups.are_single:
        return loss, None
    order = np.argsort(groups.leaders, kind="stable")
    roots = [
        inverse_root(data.correlations(members)) if len(members) > 1 else np.ones((1, 1))
        for members in np.split(order, groups.ends(order)[1:-1])
    ]
    roots = [root if root.size else np.ones((len(root), 1)) for root in roots]  # all constant here
    basis = sparse.csc_array(sparse.block_diag(roots, format="csr")[np.argsort(order)])
    matrix, response = basis.T @ loss.matrix, loss.response
    if loss.is_gram:
        matrix, response = basis.T @ matrix.T, basis.T @ response
    starts = np.cumsum([0, *(root.shape[1] for root in roots)])
    # What the controls leave of a group has at most unit variance in any direction.
    curvatures = loss.curvatures[order[groups.ends(order)[:-1]]]
    curvatures[[len(root) > 1 for root in roots]] = 1.0
    matrix = np.ascontiguousarray(matrix)
    return Loss(matrix, response, loss.is_gram, loss.mean_square, starts, curvatures), basis
