"""The least-squares problem that is closest to a family's loss, compiled."""

from typing import NamedTuple

import numpy as np

from solar_engine.families.compiled import Derivatives
from solar_engine.runtime.arrays import Floats
from solar_engine.runtime.compiling import kernel

_FLATTEST = 1e-12  # a row's curvature, as a share of the mean


class Metric(NamedTuple):
    """Turns columns into those of the least-squares problem that is closest to the loss.

    With risk sets, each row is first taken from the mean of the rows before it, by risk. That
    is Welford's way to a sum of squares, and gives all risk sets' at once; exactly, if none tie.
    """

    roots: Floats  # of the curvatures
    shares: Floats  # empty without risk sets


@kernel
def metric_at(at: Derivatives) -> Metric:
    roots, lowest = np.empty(len(at.curvatures)), _FLATTEST * mean(at.curvatures) + 1e-200
    for i in range(len(roots)):
        roots[i] = np.sqrt(max(at.curvatures[i], lowest))
    return Metric(roots, at.shares.copy())


@kernel
def weigh(metric: Metric, column: Floats, out: Floats) -> None:
    roots, shares, earlier = metric.roots, metric.shares, 0.0
    for i in range(len(roots)):
        out[i] = roots[i] * column[i]
    for i in range(len(shares)):
        out[i] -= roots[i] * earlier
        earlier = (1 - shares[i]) * earlier + shares[i] * column[i]


@kernel
def working_residuals(metric: Metric, residuals: Floats) -> Floats:
    """The response of the nearest least-squares problem, from the loss's `residuals`.

    Its product with a weighed column is that of `residuals` with the column itself.
    """
    out, shares, later = residuals.copy(), metric.shares, 0.0
    for i in range(len(shares) - 1, -1, -1):
        out[i] += shares[i] * later
        later += residuals[i]
    for i in range(len(out)):
        out[i] /= metric.roots[i]
    return out


@kernel
def mean(values: Floats) -> float:
    total = 0.0
    for i in range(len(values)):
        total += values[i]
    return total / len(values)
