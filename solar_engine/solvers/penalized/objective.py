"""What the penalised solver minimises, and the state of one fit, compiled.

A unit is a run of columns that enter together, usually one. The gradient is that of the fit: a
column's mean product with the residuals.
"""

from typing import NamedTuple

import numpy as np

from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.compiling import kernel

LASSO, MCP, SCAD = range(3)


class Loss(NamedTuple):
    """A least-squares loss, half the mean squared residual, held as rows or as a Gram matrix."""

    matrix: Floats  # X'X / n if `is_gram`, and otherwise X transposed
    response: Floats  # X'y / n if `is_gram`, and otherwise y
    is_gram: bool
    mean_square: float  # of y
    starts: Indices  # where each unit starts, and where the last one ends
    curvatures: Floats  # (units,) the mean square of a column, or a bound for a group's directions


class UnitPenalty(NamedTuple):
    """The penalty on each unit, which is a column or a group of columns.

    It is alpha * factor * (l1_ratio * sqrt(size) * |b| + (1 - l1_ratio) * |b|^2 / 2).
    MCP and SCAD flatten the first part, until it stops growing at `gamma` times its first slope.
    """

    shape: int
    gamma: float
    l1_ratio: float
    factors: Floats  # (units,)


class Fit(NamedTuple):
    """The coefficients of a penalised fit in progress, with its gradient or residuals."""

    values: Floats
    remainder: Floats  # the gradient beside a Gram matrix, and otherwise the residuals
    slopes: Floats  # (units,) of the penalty at zero, for an alpha of 1
    ridges: Floats  # (units,) likewise
    scratch: Floats


@kernel
def new_fit(loss: Loss, penalty: UnitPenalty, start: Floats) -> Fit:
    factors, l1_ratio = penalty.factors, penalty.l1_ratio
    slopes, ridges, remainder = np.empty(len(factors)), np.empty(len(factors)), loss.response.copy()
    for unit in range(len(factors)):
        slopes[unit] = factors[unit] * l1_ratio * np.sqrt(loss.starts[unit + 1] - loss.starts[unit])
        ridges[unit] = factors[unit] * (1 - l1_ratio)
    for j in range(len(start)):
        if start[j] != 0:
            shift(loss.matrix, remainder, j, start[j])
    return Fit(start.copy(), remainder, slopes, ridges, np.empty(len(start)))


@kernel
def threshold(size: float, curvature: float, slope: float, shape: int, gamma: float) -> float:
    """The b >= 0 that minimises curvature * b^2 / 2 - size * b + penalty(b)."""
    if size <= slope:
        return 0.0
    if shape == LASSO or (shape == SCAD and size <= slope * (1 + curvature)):
        return (size - slope) / curvature
    if size > gamma * slope * curvature:
        return size / curvature
    if shape == MCP:
        return (size - slope) / (curvature - 1 / gamma)
    return (size - gamma * slope / (gamma - 1)) / (curvature - 1 / (gamma - 1))


@kernel
def gradient(matrix: Floats, is_gram: bool, remainder: Floats, column: int) -> float:
    if is_gram:
        return remainder[column]
    total, j = 0.0, np.uintp(column)
    for i in range(len(remainder)):
        total += matrix[j, i] * remainder[i]
    return total / len(remainder)


@kernel
def shift(matrix: Floats, remainder: Floats, column: int, move: float) -> None:
    j = np.uintp(column)
    for i in range(len(remainder)):
        remainder[i] -= move * matrix[j, i]


@kernel
def unexplained(loss: Loss, fit: Fit) -> float:
    """The mean squared residual of a fit."""
    total = 0.0
    if not loss.is_gram:
        for i in range(len(fit.remainder)):
            total += fit.remainder[i] ** 2
        return total / len(fit.remainder)
    for j in range(len(fit.values)):
        total += fit.values[j] * (loss.response[j] + fit.remainder[j])
    return loss.mean_square - total
