"""All that Newton's steps need to know of a family's loss, compiled."""

from typing import NamedTuple

import numpy as np

from solar_engine.families.event_order import EventOrder
from solar_engine.families.risk_sets import WIDEST
from solar_engine.runtime.arrays import Floats
from solar_engine.runtime.compiling import kernel

BINOMIAL, POISSON, COX = range(3)
KINDS = {"binomial": BINOMIAL, "poisson": POISSON, "cox": COX}

_LARGEST_LOG = 200.0
_FLATTEST = 1e-12  # a row's curvature, as a share of the mean


class Outcome(NamedTuple):
    """Rows beyond those of `y` stand for a normal prior: each has the loss eta^2 / 2."""

    kind: int
    y: Floats
    weights: Floats
    offset: Floats
    order: EventOrder  # of survival times, whose rows must be in it already


class Derivatives(NamedTuple):
    """Of half the deviance, in each row's linear predictor."""

    residuals: Floats  # the gradient, with its sign turned
    curvatures: Floats
    shares: Floats  # for survival times: a row's part of the risk of all rows up to it


@kernel
def _exp(x: float) -> float:
    """To 12 digits within +-300. Unlike the library's, a loop of these runs on vector registers."""
    t = x * (1 / 1024)
    high = 1 / 40320 + t * (1 / 362880 + t * (1 / 3628800 + t * (1 / 39916800 + t / 479001600)))
    middle = 1 / 24 + t * (1 / 120 + t * (1 / 720 + t * (1 / 5040 + t * high)))
    value = 1 + t * (1 + t * (1 / 2 + t * (1 / 6 + t * middle)))
    for _ in range(10):
        value *= value
    return value


@kernel
def differentiate(outcome: Outcome, eta: Floats, out: Derivatives) -> None:
    """`eta` is without the offset."""
    y, weights, offset = outcome.y, outcome.weights, outcome.offset
    residuals, curvatures = out.residuals, out.curvatures
    if outcome.kind == BINOMIAL:
        for i in range(len(y)):
            sign = 2 * y[i] - 1
            odds = _exp(min(max(sign * (eta[i] + offset[i]), -_LARGEST_LOG), _LARGEST_LOG))
            missed = 1 / (1 + odds)  # the chance of what did not happen keeps its digits
            residuals[i] = weights[i] * sign * missed
            curvatures[i] = weights[i] * missed * (odds * missed)
    elif outcome.kind == POISSON:
        for i in range(len(y)):
            mean = _exp(min(max(eta[i] + offset[i], -_LARGEST_LOG), _LARGEST_LOG))
            residuals[i], curvatures[i] = weights[i] * (y[i] - mean), weights[i] * mean
    else:
        _differentiate_cox(outcome, eta, out)
    for i in range(len(y), len(eta)):
        residuals[i], curvatures[i] = -eta[i], 1.0


@kernel
def _differentiate_cox(outcome: Outcome, eta: Floats, out: Derivatives) -> None:
    y, weights, order, n = outcome.y, outcome.weights, outcome.order, len(outcome.y)
    residuals, risks, shares = out
    highest = eta[0]
    for i in range(n):
        highest = max(highest, eta[i])
    for i in range(n):
        risks[i] = weights[i] * _exp(max(eta[i] - highest, -WIDEST))
    sums, hazards, total = np.empty(n + 1), np.zeros(n + 1), 0.0
    sums[0] = 0.0
    for i in range(n):
        total += risks[i]
        sums[i + 1] = total
    starts, ends, gone, step_weights = order.starts, order.ends, order.gone, order.weights
    for step in range(len(gone)):
        start, end, part = np.uintp(starts[step]), np.uintp(ends[step]), gone[step]
        hazard = step_weights[step] / ((1 - part) * sums[end] + part * sums[start])
        hazards[start] += part * hazard
        hazards[end] += (1 - part) * hazard
    total = 0.0
    for i in range(n, 0, -1):
        total += hazards[np.uintp(i)]
        hazards[np.uintp(i)] = total
    for i in range(n):
        shares[i], expected = risks[i] / sums[i + 1], risks[i] * hazards[i + 1]
        residuals[i] = weights[i] * (y[i] > 0) - expected
        risks[i] = expected * (1 - shares[i])  # the curvatures take their place


class Metric(NamedTuple):
    """Turns columns into those of the least-squares problem that is closest to the loss.

    For survival times, each row is first taken from the mean of the rows before it, by risk. That
    is Welford's way to a sum of squares, and gives all risk sets' at once; exactly, if none tie.
    """

    roots: Floats  # of the curvatures
    shares: Floats  # empty for other outcomes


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
    """Those whose product with a weighed column is that of `residuals` with the column itself."""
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
