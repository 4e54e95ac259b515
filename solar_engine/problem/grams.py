"""Cross-products of a problem's blocks, without ever copying all of its rows."""

from collections.abc import Iterator

import numpy as np

from solar_engine.problem.problem import SPANNED, Problem, check_magnitude
from solar_engine.problem.sparse_columns import SparseColumns, add_products, assembled
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.compiling import kernel

_CELLS_IN_CACHE = 2**15


def blocks(problem: Problem, rows: Indices, columns: Indices) -> Iterator[tuple[Indices, Floats]]:
    """The block of these rows and columns, a few rows at a time."""
    step = max(512, _CELLS_IN_CACHE // (len(columns) + 2))
    for start in range(0, len(rows), step):
        yield rows[start : start + step], problem.block(rows[start : start + step], columns)


def gram(problem: Problem, rows: Indices, columns: Indices) -> Floats:
    """B'B for the block B = [1, X[rows, columns], y]."""
    sparse = problem.sparse
    if sparse is not None and sparse.saves_time_for(len(columns)):
        return restricted(_sparse_gram(problem, rows, sparse), columns)
    total = np.zeros((len(columns) + 2, len(columns) + 2))
    for _, block in blocks(problem, rows, columns):
        total += block.T @ block
    return total


def _sparse_gram(problem: Problem, rows: Indices, sparse: SparseColumns) -> Floats:
    width, count = len(sparse.others) + 2, len(sparse.columns)
    dense, with_block, among = (
        np.zeros((width, width)),
        np.zeros((count, width)),
        np.zeros((count, count)),
    )
    for piece, block in blocks(problem, rows, sparse.others):
        dense += block.T @ block
        add_products(sparse, piece, block, with_block, among)
    check_magnitude(np.sqrt(among.diagonal().max()))
    return assembled(sparse, dense, with_block, among)


@kernel
def restricted(moments: Floats, columns: Indices) -> Floats:
    """From the Gram matrix of the block with all columns, that of the block with these."""
    places = np.zeros(len(columns) + 2, dtype=np.uintp)
    for i in range(len(columns)):
        places[i + 1] = columns[i] + 1
    places[-1] = len(moments) - 1
    part = np.empty((len(places), len(places)))
    for i in range(len(places)):
        for j in range(len(places)):
            part[i, j] = moments[places[i], places[j]]
    return part


def partial_correlations(moments: Floats, n_controls: int) -> Floats:
    """Of the columns after the intercept and the controls, given those; 0 for a spanned column."""
    lengths = np.sqrt(np.where(moments.diagonal() > 0, moments.diagonal(), 1.0))
    scaled = moments / np.outer(lengths, lengths)
    forced, rest = slice(n_controls + 1), slice(n_controls + 1, None)
    inverse = np.linalg.pinv(scaled[forced, forced], rcond=SPANNED, hermitian=True)
    left = scaled[rest, rest] - scaled[rest, forced] @ inverse @ scaled[forced, rest]
    lengths = np.sqrt(np.where(left.diagonal() > SPANNED, left.diagonal(), np.inf))
    return left / np.outer(lengths, lengths)
