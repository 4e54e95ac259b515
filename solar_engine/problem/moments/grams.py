"""What follows from the Gram matrix of a block `[1, X, y]`, wherever that came from."""

import numpy as np

from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.compiling import kernel

# A column is spanned by others once they leave it less than this share of its sum of squares.
SPANNED = 1e-10


@kernel
def restricted(moments: Floats, columns: Indices) -> Floats:
    """The Gram matrix of the block with these columns, cut from that of the block with all."""
    places = np.zeros(len(columns) + 2, dtype=np.uintp)
    for i in range(len(columns)):
        places[i + 1] = columns[i] + 1
    places[-1] = len(moments) - 1
    part = np.empty((len(places), len(places)))
    for i in range(len(places)):
        for j in range(len(places)):
            part[i, j] = moments[places[i], places[j]]
    return part


def variances_of(moments: Floats) -> Floats:
    """The variance of each column after the intercept in a Gram matrix; 0 for a constant one."""
    squares, offsets = moments.diagonal()[1:] / moments[0, 0], moments[0, 1:] / moments[0, 0]
    return np.where(squares - offsets**2 > SPANNED * squares, squares - offsets**2, 0.0)


def partial_correlations(moments: Floats, n_controls: int) -> Floats:
    """The correlations of a Gram matrix's later columns, given its intercept and controls.

    A column that those span has correlations of 0, also with itself.
    """
    lengths = np.sqrt(np.where(moments.diagonal() > 0, moments.diagonal(), 1.0))
    scaled = moments / np.outer(lengths, lengths)
    forced, rest = slice(n_controls + 1), slice(n_controls + 1, None)
    inverse = np.linalg.pinv(scaled[forced, forced], rcond=SPANNED, hermitian=True)
    left = scaled[rest, rest] - scaled[rest, forced] @ inverse @ scaled[forced, rest]
    lengths = np.sqrt(np.where(left.diagonal() > SPANNED, left.diagonal(), np.inf))
    return left / np.outer(lengths, lengths)
