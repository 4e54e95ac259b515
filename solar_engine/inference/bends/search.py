"""Score tests of which columns bend. A curve that is fitted as a line flatters its correlates."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse, stats

from solar_engine.inference.double_selection import for_testing
from solar_engine.problem.problem import Problem
from solar_engine.problem.standardized import inverse_root
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.solvers.newton import maximum_likelihood, next_step

ROWS_A_SPLINE_COLUMN = 5  # or events, or groups for a column that describes those
_WITHIN_GROUPS = 0.05  # the most of such a column's variance
_LEVEL = 0.05  # of a clear bend anywhere in a table of straight lines
_FAINT = 0.5  # the p-value that suffices for a bend on which another estimate depends
_MOVE = 2.0  # standard errors
_ROUNDING = 1e-9


class Spline(NamedTuple):
    """A column that might bend, and the spline columns that would let it."""

    line: int
    columns: Indices


class Evidence(NamedTuple):
    """What adding one column's spline would do to a fit."""

    p_value: float  # that the column is straight
    move: float  # the most that another column's estimate would move, in its standard errors


_NONE = Evidence(1.0, 0.0)


def clear_level(n_terms: int) -> float:
    """The p-value under which a column bends, whatever it moves, in a table of so many terms."""
    return _LEVEL / n_terms


def find_bends(
    problem: Problem,
    model: Indices,
    splines: Mapping[str, Spline],
    level: float,
    room: int,
    fixed: Collection[str] = (),
) -> tuple[list[str], list[str]]:
    """The `splines` to add to the columns `model`, and those with a clear case that stay out.

    One is added if its p-value is under `level`, or if it would move another estimate far. The
    `fixed` ones stay out, and so do those for which `room`, a number of columns, does not suffice.
    """
    added: list[str] = []
    members = _members(problem)
    sizes = members.sum(axis=1)
    room_in_groups = sizes.sum() ** 2 / (sizes @ sizes) // ROWS_A_SPLINE_COLUMN  # by Kish's count
    while True:
        rest = {name: spline for name, spline in splines.items() if name not in added}
        found = score_tests(problem, model, rest)
        # A correlate of a curve seems to bend too. All enter, lest it alone take the credit.
        before = len(added)
        for name in sorted(found, key=found.__getitem__):
            (p_value, move), (line, columns) = found[name], splines[name]
            is_wanted = p_value <= level or (p_value <= _FAINT and move >= _MOVE)
            if not is_wanted or name in fixed or len(columns) > room:
                continue
            if _describes_groups(problem.X[problem.rows, line], members):
                if len(columns) > room_in_groups:
                    continue
                room_in_groups -= len(columns)
            added.append(name)
            model, room = np.union1d(model, [line, *columns]), room - len(columns)
        if len(added) == before:  # or else the new fit may show a bend that a larger one hid
            return [x for x in splines if x in added], [x for x in rest if found[x][0] <= level]


def score_tests(
    problem: Problem, model: Indices, splines: Mapping[str, Spline]
) -> dict[str, Evidence]:
    """The evidence for each spline beside the columns `model`, all from one fit of those.

    The tests allow for unequal noise, groups and time order, roughly as the final ones do.
    """
    if not splines:
        return {}
    try:
        problem = for_testing(replace(problem, controls=model[:0]), model)
    except ValueError:  # the rows have no order in time, as the final tests will say
        return dict.fromkeys(splines, _NONE)
    extra = np.concatenate([spline.columns for spline in splines.values()])
    X, Z, y, dispersion = _working_columns(problem, model, extra)
    directions = inverse_root(X.T @ X)
    basis = X @ directions
    residuals, explained = y - basis @ (y @ basis), basis.T @ Z
    n_free = len(y) - basis.shape[1] - problem.n_forced
    if np.linalg.norm(residuals) <= _ROUNDING * np.linalg.norm(y):
        return dict.fromkeys(splines, _NONE)
    lengths, left = np.linalg.norm(Z, axis=0), np.asfortranarray(Z - basis @ explained)
    directions /= np.maximum(np.linalg.norm(directions, axis=1, keepdims=True), 1e-300)
    members = _members(problem)
    found, stop = {}, 0
    for name, (line, columns) in splines.items():
        own = slice(stop, stop := stop + len(columns))
        scaled = left[:, own] / np.maximum(lengths[own], 1e-300)
        values, vectors = np.linalg.eigh(scaled.T @ scaled)
        root = vectors[:, values > _ROUNDING] / np.sqrt(values[values > _ROUNDING])
        if not 0 < root.shape[1] < n_free:  # the model has this curve already, or no rows to spare
            found[name] = _NONE
            continue
        p_value, t = _f_test(scaled @ root, residuals, n_free - root.shape[1], members, dispersion)
        moves = directions @ (explained[:, own] / np.maximum(lengths[own], 1e-300) @ root @ t)
        found[name] = Evidence(p_value, np.abs(moves[model != line]).max(initial=0.0))
    return found


def _working_columns(
    problem: Problem, model: Indices, extra: Indices
) -> tuple[Floats, Floats, Floats, float | None]:
    """The `model`, the `extra` columns and the response, weighted and centred for least squares.

    For a likelihood, the weights are the curvatures at its maximum, and the response the residuals.
    Its own dispersion comes last, as a few unlikely events can dominate those residuals' squares.
    """
    dispersion = None
    if not problem.family.is_least_squares:
        best = maximum_likelihood(problem, model)
        rows = best.likelihood
        dispersion = problem.family.dispersion(rows.y, best.solution.eta, rows.weights, len(model))
        problem = next_step(problem, best, _ROUNDING)
    block = problem.block(problem.rows, np.concatenate([model, extra]))
    roots, block = block[:, 0], block[:, 1:]
    block = block - np.outer(roots, roots @ block / (roots @ roots))
    return block[:, : len(model)], block[:, len(model) : -1], block[:, -1], dispersion


def _members(problem: Problem) -> sparse.csr_array:
    """The matrix that sums the rows of each cluster. An independent row is its own cluster."""
    n = len(problem.rows)
    labels = np.arange(n) if problem.clusters is None else problem.clusters[problem.rows]
    return sparse.csr_array((np.ones(n), (np.unique(labels, return_inverse=True)[1], np.arange(n))))


def _describes_groups(values: Floats, members: sparse.csr_array) -> bool:
    """Whether a column hardly varies within clusters, and so has only one value for each."""
    centred = values - values.mean()
    between = np.sum((members @ centred) ** 2 / members.sum(axis=1))
    return bool(between > (1 - _WITHIN_GROUPS) * (centred @ centred))


def _f_test(
    basis: Floats,
    residuals: Floats,
    n_free: int,
    members: sparse.csr_array,
    dispersion: float | None,
) -> tuple[float, Floats]:
    """Rao and Scott's p-value that orthonormal columns explain no residuals; and the t of each."""
    fitted = residuals @ basis
    scores = members @ (basis * (residuals - basis @ fitted)[:, np.newaxis])
    covariance = scores.T @ scores * len(residuals) / n_free
    explained, total = float(fitted @ fitted), float(residuals @ residuals)
    dispersion = dispersion or max(total - explained, _ROUNDING * total) / n_free
    classical = np.eye(len(fitted)) * dispersion
    if np.trace(covariance) < np.trace(classical):  # a few rows can look different and precise
        covariance = classical
    expected = np.trace(covariance)
    freedom = expected**2 / np.sum(covariance**2), min(n_free, max(len(scores) - 1, 1))
    p_value = stats.f.sf(explained / expected, *freedom)
    return float(p_value), fitted / np.sqrt(expected / len(fitted))
