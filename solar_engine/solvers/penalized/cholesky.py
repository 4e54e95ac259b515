"""A lower Cholesky factor in the first `size` rows of a larger array, compiled."""

import numpy as np

from solar_engine.runtime.arrays import Floats
from solar_engine.runtime.compiling import kernel


@kernel
def forward(lower: Floats, values: Floats, size: int) -> None:
    for i in range(size):
        total = values[i]
        for j in range(i):
            total -= lower[i, j] * values[j]
        values[i] = total / lower[i, i]


@kernel
def backward(lower: Floats, values: Floats, size: int) -> None:
    for step in range(size):
        i = np.uintp(size - 1 - step)
        value = values[i] = values[i] / lower[i, i]
        for j in range(size - 1 - step):
            values[j] -= lower[i, j] * value


@kernel
def remove(lower: Floats, size: int, position: int) -> None:
    """Take a row and a column out of the factorised matrix, by plane rotations."""
    for i in range(position, size - 1):
        for j in range(i + 2):
            lower[i, j] = lower[i + 1, j]
    for j in range(position, size - 1):
        length = np.sqrt(lower[j, j] ** 2 + lower[j, j + 1] ** 2)
        cos, sin = lower[j, j] / length, lower[j, j + 1] / length
        for i in range(j, size - 1):
            left, right = lower[i, j], lower[i, j + 1]
            lower[i, j], lower[i, j + 1] = cos * left + sin * right, cos * right - sin * left
