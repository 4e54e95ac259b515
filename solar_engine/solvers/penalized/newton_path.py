"""Penalised likelihoods along a falling grid of penalties, by proximal Newton steps, compiled."""

import numpy as np

from solar_engine.families.compiled import CompiledRows, Derivatives, Differentiate
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.callbacks import as_callback
from solar_engine.runtime.compiling import kernel
from solar_engine.solvers.penalized.metric import mean, metric_at
from solar_engine.solvers.penalized.objective import UnitPenalty
from solar_engine.solvers.penalized.working_set import (
    clear,
    extend,
    new_working_set,
    predict,
    proximal_step,
)

_MOST_STEPS = 100  # at one penalty. A fit that needs more is on its way to infinity
_OVERSHOT = 1.5  # the curvature met along a step, over the one assumed; the step is then halved
# A new curvature costs about so many steps, so it is taken once the old one has wasted as many.
_RENEWAL, _RENEWAL_A_COLUMN, _FIRST_STEP = 2.0, 0.1, 0.3
_INNER = 0.01  # the tolerance within a step, as a share of that between steps


def solve_newton_path(
    X: Floats,
    starts: Indices,
    differentiate: Differentiate,
    rows: CompiledRows,
    penalty: UnitPenalty,
    alphas: Floats,
    start: Floats,
    tolerance: float,
) -> Floats:
    """The penalised likelihood's coefficients at each of `alphas`, of shape (alphas, columns).

    Any cells of a column beyond the `rows` stand for a normal prior: each has the loss eta^2 / 2.
    """
    n, n_shares = X.shape[1], len(rows.values) if len(rows.risk_sets) else 0
    eta, at = np.empty(n), Derivatives(np.empty(n), np.empty(n), np.empty(n_shares))
    callback, alphas = (
        as_callback(differentiate, rows, eta, at),
        np.ascontiguousarray(alphas, float),
    )
    return _solve(callback, rows, eta, at, X, starts, penalty, alphas, start, tolerance)


@kernel
def _solve(
    differentiate: Differentiate,
    rows: CompiledRows,
    eta: Floats,
    at: Derivatives,
    X: Floats,
    starts: Indices,
    penalty: UnitPenalty,
    alphas: Floats,
    start: Floats,
    tolerance: float,
) -> Floats:
    p, n = X.shape
    path, values, before = np.empty((len(alphas), p)), start.copy(), start.copy()
    eta_before, residuals_before = np.empty(n), np.empty(n)
    _copy(np.dot(values, X), eta)
    differentiate(rows, eta, at)
    _differentiate_prior(len(rows.values), eta, at)
    gradient, wanted = np.dot(X, at.residuals), np.zeros(len(starts) - 1, dtype=np.bool_)
    work, metric = new_working_set(X, penalty, len(start[:0])), metric_at(at)
    stiffness, wasted, is_stale = 1.0, 0.0, False
    for step in range(len(alphas)):
        alpha = alphas[step]
        # The strong rule guesses which units will enter; the check below catches the rest.
        level = max(2 * alpha - alphas[max(step - 1, 0)], alpha / 2)
        size = _want(starts, penalty, values, gradient, level * n, wanted)
        if step > 1:
            share = min((alpha - alphas[step - 1]) / (alphas[step - 1] - alphas[step - 2]), 1.0)
            _extrapolate(values, path[step - 2], (1 + share) / 2)
        change, is_growing = 0.0, True
        for count in range(_MOST_STEPS):
            if count or step:
                predict(work, values, eta)
                differentiate(rows, eta, at)
                _differentiate_prior(len(rows.values), eta, at)
            if change > 0:
                seen = 0.0
                for i in range(n):
                    seen += (eta[i] - eta_before[i]) * (residuals_before[i] - at.residuals[i])
                ratio = seen / (n * change)
                if ratio > _OVERSHOT * stiffness:
                    for j in range(p):
                        values[j] = (values[j] + before[j]) / 2
                    change, is_stale = change / 2, True
                    continue
                stiffness = max(ratio, stiffness / 2)
                wasted += 1 if count > 1 else _FIRST_STEP
            if is_stale or wasted > _RENEWAL + _RENEWAL_A_COLUMN * work.counts[1]:
                size = _want(starts, penalty, values, gradient, level * n, wanted)
                clear(work)
                metric, stiffness, wasted, is_stale, is_growing = metric_at(at), 1.0, 0, False, True
            if is_growing:
                if _size(starts, wanted, work.holds) > len(work.columns):
                    size = _want(starts, penalty, values, gradient, level * n, wanted)
                    work = new_working_set(X, penalty, size)
                    metric, stiffness, wasted = metric_at(at), 1.0, 0
                extend(work, X, starts, penalty.factors, metric, wanted)
            settled = tolerance * _scale(at)
            _copy(values, before)
            _copy(eta, eta_before)
            _copy(at.residuals, residuals_before)
            change = proximal_step(
                work, metric, at.residuals, stiffness, alpha, values, _INNER * settled / stiffness
            )
            is_growing = False
            if change * stiffness <= settled:
                if work.counts[1] == p:
                    break
                np.dot(X, at.residuals, gradient)
                _want(starts, penalty, values, gradient, alpha * n, wanted)
                change, is_growing = 0.0, _size(starts, wanted, work.holds) > work.counts[1]
                if not is_growing:
                    break
        else:
            for later in range(step, len(alphas)):
                _copy(path[step - 1] if step else values, path[later])
            break
        _copy(values, path[step])
    return path


@kernel
def _differentiate_prior(first: int, eta: Floats, out: Derivatives) -> None:
    for i in range(first, len(eta)):
        out.residuals[i], out.curvatures[i] = -eta[i], 1.0


@kernel
def _want(
    starts: Indices, penalty: UnitPenalty, values: Floats, gradient: Floats, level: float, out: Mask
) -> int:
    """Mark the units that are in the fit, or would enter at this level; count their columns."""
    count = 0
    for unit in range(len(out)):
        first, last, square, is_in = np.uintp(starts[unit]), np.uintp(starts[unit + 1]), 0.0, False
        for j in range(first, last):
            square += gradient[j] ** 2
            is_in |= values[j] != 0
        slope, width = level * penalty.l1_ratio * penalty.factors[unit], np.intp(last - first)
        out[unit] = is_in or slope == 0 or np.sqrt(square / width) > slope
        count += width * out[unit]
    return count


@kernel
def _size(starts: Indices, some: Mask, others: Mask) -> int:
    """The number of columns in the units that either mask marks."""
    count = 0
    for unit in range(len(some)):
        count += (starts[unit + 1] - starts[unit]) * (some[unit] | others[unit])
    return count


@kernel
def _scale(at: Derivatives) -> float:
    """The scale on which a change of fit is judged: the mean curvature, or the noise if less."""
    curvature, noise = mean(at.curvatures), np.dot(at.residuals, at.residuals) / len(at.residuals)
    return min(curvature, max(noise / (curvature + 1e-200), 1e-8 * curvature))


@kernel
def _extrapolate(values: Floats, earlier: Floats, share: float) -> None:
    """Guess the next fit along the line through the last two, but not through zero."""
    for j in range(len(values)):
        further = values[j] + share * (values[j] - earlier[j])
        values[j] = further if further * values[j] > 0 else 0.0


@kernel
def _copy(values: Floats, out: Floats) -> None:
    """Copy `values` into `out`. Assigning to a slice takes long to compile, and is slower."""
    for i in range(len(values)):
        out[i] = values[i]
