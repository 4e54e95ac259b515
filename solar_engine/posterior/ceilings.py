"""Tests that limit a set's probability where the sampler's assumptions fail.

The sampler takes the noise to be equal and normal, and few terms to matter. Where the data speak
against that, a set keeps no more probability than a test without the assumption can support.
"""

from collections.abc import Sequence

import numpy as np
from scipy import stats
from scipy.special import expit

from solar_engine.inference.double_selection import rows_allow_all_columns
from solar_engine.inference.likelihood import regression_of
from solar_engine.posterior.chains import prior_odds
from solar_engine.posterior.linear import Linear, owners_of
from solar_engine.posterior.working import Working, basis_of
from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats, Indices

_CLEARLY_HIGHER = 1.5  # a robust variance over the assumed one; below this it is mostly chance
_REFUTED, _PASSES = 0.01, 0.05  # p-values
_RIDGE = 1e-9  # on correlations, so that copies can be inverted


def ceilings(problem: Problem, linear: Linear, sets: Sequence[Indices]) -> Floats:
    """The most probability that each set of terms can have, beside the leaders of the others.

    No prior turns a p-value into a Bayes factor above -1 / (e p log p) (Sellke, Bayarri and Berger,
    2001).
    """
    owners = owners_of(problem)
    leaders = [np.flatnonzero(owners == members[0]) for members in sets]
    robust = _with_unequal_noise if problem.row_groups is None else _with_related_rows
    p_values = robust(problem, leaders)
    if rows_allow_all_columns(problem):
        p_values = np.fmax(p_values, _beside_all_terms(linear, list(map(linear.places_of, sets))))
    logs = np.log(np.clip(np.nan_to_num(p_values), 1e-300, np.exp(-1)))
    odds = prior_odds(len(linear.terms))[: len(sets)][-1] * np.array(list(map(len, sets)))
    return np.asarray(expit(np.log(odds) - 1 - logs - np.log(-logs)))


def _with_related_rows(problem: Problem, leaders: list[Indices]) -> Floats:
    """Each term's p-value with clustered errors. One that rests on a single group gets 1."""
    columns = np.union1d(problem.controls, np.concatenate(leaders))
    regression = regression_of(problem, columns, "cluster")
    found = [regression.joint_p_value(np.searchsorted(columns, own)) for own in leaders]
    return np.nan_to_num(found, nan=1.0)


def _with_unequal_noise(problem: Problem, leaders: list[Indices]) -> Floats:
    """Each term's p-value by its HC3 variance, if that is clearly above the assumed one; or NaN."""
    pilot = np.concatenate(leaders)
    working = Working.near(problem, pilot)
    block = working.block(np.append(problem.controls, pilot))
    forced, block = basis_of(block[:, : -len(pilot) - 1]), block[:, -len(pilot) - 1 :]
    block -= forced @ (forced.T @ block)
    X, y = block[:, :-1] / np.maximum(np.linalg.norm(block[:, :-1], axis=0), 1e-300), block[:, -1]
    # A term's columns of this matrix span what the other terms leave of it.
    unique = X @ np.linalg.inv(X.T @ X + _RIDGE * np.eye(len(pilot)))
    freedom = max(len(y) - problem.n_forced - len(pilot), 1)
    assumed = working.noise or np.sum((y - X @ (y @ unique)) ** 2) / freedom
    p_values = np.full(len(leaders), np.nan)
    for i, part in enumerate(np.split(unique, np.cumsum(list(map(len, leaders)))[:-1], axis=1)):
        basis = basis_of(part)
        variance = working.errors**2 @ np.sum(basis**2, axis=1) / max(basis.shape[1], 1)
        if variance > _CLEARLY_HIGHER * assumed:
            p_values[i] = stats.chi2.sf(np.sum((y @ basis) ** 2) / variance, basis.shape[1])
    return p_values


def _beside_all_terms(linear: Linear, sets: list[Indices]) -> Floats:
    """Each set's p-value in the fit of all terms, if that fit refutes its effect; or else NaN.

    A column that stands in for many small effects loses its own once they are all there.
    """
    every = np.arange(len(linear.columns))
    whole = linear.gram(every, every)
    gram, products = whole[:-1, :-1] + _RIDGE * np.eye(len(whole) - 1), whole[-1, :-1]
    inverse = np.linalg.inv(gram)
    slopes = inverse @ products
    left = max(float(1 - slopes @ products), 1e-14)
    noise = linear.noise or left / max(linear.freedom - len(slopes), 1)
    leaders = linear.columns_of(np.concatenate([members[:1] for members in sets]))
    sparse = np.zeros(len(slopes))
    sparse[leaders] = np.linalg.solve(gram[np.ix_(leaders, leaders)], products[leaders])
    p_values = np.full(len(sets), np.nan)
    for i, own in enumerate(linear.columns_of(members) for members in sets):
        information = np.linalg.inv(inverse[np.ix_(own, own)])
        p_value = stats.chi2.sf(slopes[own] @ information @ slopes[own] / noise, len(own))
        direction = information @ sparse[own]
        error = np.sqrt(max(float(direction @ sparse[own]) * noise, 1e-300))
        shortfall = direction @ (sparse[own] - slopes[own]) / error
        if p_value > _PASSES and stats.norm.sf(shortfall) < _REFUTED:
            p_values[i] = p_value
    return p_values
