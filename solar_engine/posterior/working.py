"""The weighted least-squares problem that stands for any family's likelihood near a pilot fit."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import sparse
from scipy.linalg import orth

from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.caching import cached
from solar_engine.solvers.newton import Likelihood

SPANNED = 1e-6  # of a column's length
_FLATTEST = 1e-12  # a row's curvature, as a share of the largest
_LEAST_UNFITTED = 0.01  # 1 less a leverage
_RETREAT = 2  # standard errors


@dataclass(frozen=True, eq=False)
class Working:
    """A problem's rows with the weights and the response of one step of reweighted least squares.

    For a numeric outcome those are the problem's own.
    """

    problem: Problem
    pilot: Indices  # the columns of the pilot fit, besides the controls
    roots: Floats  # of the rows' weights
    response: Floats  # times `roots`
    noise: float = 0.0  # the variance of `response`; 0 if each model estimates its own

    @classmethod
    def near(cls, problem: Problem, pilot: Indices) -> Self:
        """The quadratic approximation of the likelihood near the fit of the `pilot` columns.

        At the fit itself, a strong effect flattens the likelihood and so looks uncertain (Hauck and
        Donner, 1977). So it is taken a little way back towards the model of the controls alone.
        """
        family = problem.family
        if family.is_least_squares:
            block = problem.block(problem.rows, pilot[:0])
            return cls(problem, pilot, block[:, 0], block[:, 1])
        rows = Likelihood.of(problem, np.append(problem.controls, pilot))
        places = np.arange(rows.X.shape[1])
        best, null = (
            rows.maximum(places < count, rows.start, has_prior=True)
            for count in (len(places), len(problem.controls) + 1)
        )
        dispersion = family.dispersion(rows.y, best.eta, rows.weights, len(places))
        error = np.sqrt(len(pilot) * dispersion / max(null.loss - best.loss, 1e-300))
        eta = best.eta + min(_RETREAT * error, 1) * (null.eta - best.eta)
        gradient, curvature = family.derivatives(rows.y, eta, rows.weights)
        roots = np.sqrt(np.maximum(curvature, _FLATTEST * curvature.max() or 1.0))
        found = cls(problem, pilot, roots, roots * (eta - rows.offset) - gradient / roots)
        # How much more a null column's score varies than its information says.
        return replace(found, noise=float(np.average(found.errors**2, weights=roots**2)))

    def block(self, columns: Indices) -> Floats:
        """The weighted intercept, these columns and the response."""
        block = self.problem.block(self.problem.rows, columns)
        block *= (self.roots / block[:, 0])[:, np.newaxis]
        block[:, -1] = self.response
        return block

    @cached
    def errors(self) -> Floats:
        """Each row's residual from a fit of the pilot columns to the other rows."""
        basis = basis_of(self.block(np.append(self.problem.controls, self.pilot))[:, :-1])
        unfitted = np.maximum(1 - np.einsum("ij,ij->i", basis, basis), _LEAST_UNFITTED)
        return (self.response - basis @ (self.response @ basis)) / unfitted

    def decorrelated(self) -> Floats:
        """The block of all columns, less so much of each group's mean that rows are unrelated."""
        problem = self.problem
        block = self.block(np.arange(problem.n_columns))
        if problem.row_groups is None:
            return block
        groups = np.unique(problem.row_groups[problem.rows], return_inverse=True)[1]
        sizes, share = np.bincount(groups), _intraclass_correlation(self.errors, groups)
        members = sparse.csr_array((np.ones(len(groups)), (groups, np.arange(len(groups)))))
        parts = (1 - 1 / np.sqrt(1 + sizes * share / (1 - share))) / sizes
        block -= (parts[:, np.newaxis] * (members @ block))[groups]
        block /= np.sqrt(1 - share)
        return block


def _intraclass_correlation(errors: Floats, groups: Indices) -> float:
    sizes, sums, squares = np.bincount(groups), np.bincount(groups, errors), errors @ errors
    if len(sizes) == len(errors) or not squares:
        return 0.0
    within = (squares - sums @ (sums / sizes)) / (len(errors) - len(sizes))
    return float(np.clip(1 - within * len(errors) / squares, 0.0, 0.999))


def basis_of(columns: Floats) -> Floats:
    """Orthonormal columns that span these."""
    return orth(columns / np.maximum(np.linalg.norm(columns, axis=0), 1e-300), SPANNED)
