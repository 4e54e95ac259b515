"""Bias-reduced sandwich variances, and their degrees of freedom (Bell and McCaffrey, 2002).

All is in terms of an orthonormal basis Q of the model's columns. An estimate is a direction d in
it: row i weighs Q[i] @ d in the estimate, and the classical variance is |d|^2 times the noise's.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from solar_engine.runtime.arrays import Floats, Indices

_FITTED_EXACTLY = 1 - 1e-6  # a leverage
_EXACT_FREEDOM_UP_TO = 3e8  # multiplications


@dataclass(frozen=True)
class Sandwich:
    """A sandwich variance for noise that is independent between clusters, or in HC3, rows."""

    basis: Floats
    # The basis, enlarged for how closely the fit follows each cluster.
    adjusted: Floats | LinearOperator
    inflation: Floats  # (rows,) of a row's expected share in the estimated variance
    members: sparse.csr_array | None  # (clusters, rows)
    alone: Floats  # directions that a single cluster decides, so that no residual shows its noise

    @classmethod
    def hc3(cls, basis: Floats, absorbed_leverage: Floats | float = 0.0) -> Self:
        leverage = np.einsum("ij,ij->i", basis, basis) + absorbed_leverage
        is_exact = leverage >= _FITTED_EXACTLY
        inflation = np.where(is_exact, 0.0, 1 / np.maximum(1 - leverage, 1e-9))
        return cls(basis, basis * inflation[:, np.newaxis], inflation, None, basis[is_exact])

    @classmethod
    def cr2(cls, basis: Floats, clusters: Indices) -> Self:
        """The CR2 sandwich: each cluster's rows times (I - H) ** -0.5, with H their leverages."""
        n = len(basis)
        members = sparse.csr_array((np.ones(n), (clusters, np.arange(n))))
        adjusted, alone = basis.copy(), [basis[:0]]
        for rows in np.split(members.indices, members.indptr[1:-1]):
            own = basis[rows]
            if len(rows) <= basis.shape[1]:
                leverages, vectors = np.linalg.eigh(own @ own.T)
                directions = vectors.T @ own
                adjusted[rows] = vectors * _enlargement(leverages) @ directions
            else:
                leverages, vectors = np.linalg.eigh(own.T @ own)
                directions = vectors.T
                adjusted[rows] = own @ (vectors * _enlargement(leverages) @ directions)
            alone.append(directions[leverages >= _FITTED_EXACTLY])
        return cls(basis, adjusted, np.ones(n), members, np.vstack(alone))

    def tempered(self) -> Self:
        """The sandwich halfway between HC3 and HC2, for tests of many columns. CR2 stays as it is.

        HC3 makes such a test far too strict. HC2 is too lax where extreme rows are also noisy.
        """
        if self.members is not None:
            return self
        factors = aslinearoperator(sparse.diags_array(self.inflation**0.75))
        adjusted = factors @ aslinearoperator(self.basis)  # which copies nothing
        return replace(self, adjusted=adjusted, inflation=np.sqrt(self.inflation))

    def summed(self, by_row: Floats) -> Floats:
        return by_row if self.members is None else self.members @ by_row

    def freedom(self, weights: Floats, adjusted: Floats, *, is_joint: bool = False) -> Floats:
        """Satterthwaite's degrees of freedom for each column of `weights`, or for their sum.

        A column of `weights` is basis @ d, for an estimate's direction d. The noise is taken to be
        equal. A joint test, or a large model, gets a close lower bound.
        """
        expected = self.summed(weights**2 * self.inflation[:, np.newaxis])
        sizes = self.summed(adjusted**2)
        if is_joint:
            expected, sizes = expected.sum(axis=1, keepdims=True), sizes.sum(axis=1, keepdims=True)
        squares = np.einsum("ij,ij->j", sizes, expected)
        cost = self.basis.size * min(len(sizes), self.basis.shape[1]) * weights.shape[1]
        if not is_joint and cost <= _EXACT_FREEDOM_UP_TO:
            for index, column in enumerate(adjusted.T):
                fitted = self.summed(self.basis * column[:, np.newaxis])
                crossed = fitted.T @ fitted if len(fitted) > fitted.shape[1] else fitted @ fitted.T
                between = np.sum(crossed**2) - np.sum(np.einsum("ij,ij->i", fitted, fitted) ** 2)
                squares[index] = np.sum(expected[:, index] ** 2) + between
        return np.maximum(expected.sum(axis=0) ** 2 / np.maximum(squares, 1e-300), 1.0)


def _enlargement(leverages: Floats) -> Floats:
    return np.where(leverages < _FITTED_EXACTLY, np.maximum(1 - leverages, 1e-9) ** -0.5, 0.0)
