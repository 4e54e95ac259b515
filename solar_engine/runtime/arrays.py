"""Names for the array types in signatures, and arrays for the kernels to fill."""

import math

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Seed = int | np.random.Generator | np.random.RandomState | None


def cache_aligned(shape: tuple[int, ...]) -> Floats:
    """An empty array that starts on a cache line. A vector load across two takes twice as long."""
    memory = np.empty(math.prod(shape) + 7)
    start = -memory.ctypes.data % 64 // 8
    return memory[start : start + len(memory) - 7].reshape(shape)
