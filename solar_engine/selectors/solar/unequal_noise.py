"""Dropping the columns that only look good because they sit on the noisiest rows."""

import numpy as np

from solar_engine.problem.base import RowStep
from solar_engine.problem.folds import Part
from solar_engine.problem.moments.grams import partial_correlations
from solar_engine.problem.problem import Problem, rows_or_skip
from solar_engine.problem.standardized import inverse_root
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.solvers.subsets.posterior_search import Pool, posterior_score

_CLEARLY_HIGHER = 1.5  # a robust variance over the classical one; below this it is mostly chance
_TRIMMED = 0.002  # of the rows
_FITTED_EXACTLY = 1 - 1e-6  # a leverage


def robust_to_unequal_noise(whole: Part, selected: Indices, pool: Pool) -> Indices:
    """The selected columns, less those that owe their place to rows with more noise.

    A column or group is dropped if it fails the posterior score once its gain is divided by the
    ratio of its HC3 variance (MacKinnon and White, 1985) to the classical one. That also serves
    weights, whether they stand for precision or for sampling. Without rows, all are kept.
    """
    if not len(selected) or not (problem := rows_or_skip(whole.problem, RowStep.UNEQUAL_NOISE)):
        return selected
    kept = selected
    while len(kept) and len(fewer := _weeded(problem, whole, kept, pool)) < len(kept):
        kept = fewer
    while len(dropped := selected[~np.isin(selected, kept)]):
        if len(unit := _wrongly_dropped(problem, whole, kept, dropped, pool)) == 0:
            break
        kept = np.append(kept, unit)
    return kept


def _wrongly_dropped(
    problem: Problem, whole: Part, kept: Indices, dropped: Indices, pool: Pool
) -> Indices:
    """The dropped column or group, if any, that passes a robust score test and so should return.

    A house with 46 bathrooms lies far off any line in bathrooms. That inflates HC3, although it
    does nothing to make bathrooms look important.
    """
    groups = problem.column_groups
    columns = np.concatenate([problem.controls, kept, dropped])
    moments, size = whole.gram(columns), len(columns) - len(dropped) + 1
    root = inverse_root(moments[:size, :size])
    slopes = root @ (root.T @ moments[:size, size:])
    left = moments[size:, size:] - moments[size:, :size] @ slopes
    residuals = (
        x[:, size:] - x[:, :size] @ slopes for _, x in problem.blocks(problem.rows, columns)
    )
    scores = np.vstack([x[:, :-1] * x[:, -1:] for x in residuals])
    forced = inverse_root(moments[: len(problem.controls) + 1, : len(problem.controls) + 1])
    total = moments[-1, -1] - np.sum((moments[-1, : len(forced)] @ forced) ** 2)
    n_units = len(groups.ends(kept)) - 1
    best, lowest = dropped[:0], posterior_score(pool, left[-1, -1] / total, len(kept), n_units)
    for own in map(slice, (ends := groups.ends(dropped))[:-1], ends[1:]):
        root = inverse_root(left[own, own])
        robust = _trimmed_statistic(scores[:, own] @ root) * left[-1, -1] / whole.n_rows
        gain = min(np.sum((left[-1, own] @ root) ** 2), robust)
        unexplained = (left[-1, -1] - gain) / total
        score = posterior_score(pool, unexplained, len(kept) + root.shape[1], n_units + 1)
        if score < lowest:
            best, lowest = dropped[own], score
    return best


def _trimmed_statistic(scores: Floats) -> float:
    """A robust score statistic from the rows' scores, which is chi-squared under no effect.

    It is the larger of those with and without the few rows that dominate its variance.
    """
    sizes = np.einsum("ij,ij->i", scores, scores)
    usual = sizes <= np.quantile(sizes, 1 - _TRIMMED, method="higher")
    ratios = (
        np.sum(scores[x].sum(axis=0) ** 2) / max(sizes[x].sum(), 1e-300) for x in (usual, ...)
    )
    return scores.shape[1] * float(max(ratios))


def _weeded(problem: Problem, whole: Part, selected: Indices, pool: Pool) -> Indices:
    """The selected columns that survive one round of robust drops, by one model's residuals."""
    n_forced, columns = len(problem.controls) + 1, np.concatenate([problem.controls, selected])
    moments = whole.gram(columns)
    noise = _noise_moments(problem, columns, moments)
    if noise is None:
        return selected
    # From here on, in terms of what the controls leave of each column, at unit length.
    root = inverse_root(moments[:n_forced, :n_forced])
    left = np.vstack([-root @ (root.T @ moments[:n_forced, n_forced:-1]), np.eye(len(selected))])
    left /= np.sqrt(np.maximum(np.einsum("ij,ij->j", left, moments[:-1, :-1] @ left), 1e-300))
    noise, correlations = left.T @ noise @ left, partial_correlations(moments, n_forced - 1)
    inside = np.arange(len(selected))
    while len(inside):
        root = inverse_root(correlations[np.ix_(inside, inside)])
        inverse = root @ root.T
        slopes = inverse @ correlations[inside, -1]
        unexplained = 1 - slopes @ correlations[inside, -1]
        robust = inverse @ noise[np.ix_(inside, inside)] @ inverse
        ends = problem.column_groups.ends(selected[inside])
        gains, excesses = _by_unit(ends, slopes, inverse, robust)
        is_suspect = excesses > _CLEARLY_HIGHER
        if not is_suspect.any() and len(inside) == len(selected):
            break
        gains = gains / np.where(is_suspect, excesses, 1.0)
        scores = [
            posterior_score(pool, unexplained + gain, len(inside) - size, len(gains) - 1)
            for gain, size in zip(gains.tolist(), np.diff(ends).tolist(), strict=True)
        ]
        worst = int(np.argmin(scores))
        if scores[worst] >= posterior_score(pool, unexplained, len(inside), len(gains)):
            break
        inside = np.delete(inside, slice(ends[worst], ends[worst + 1]))
    return selected[inside]


def _by_unit(
    ends: Indices, slopes: Floats, inverse: Floats, robust: Floats
) -> tuple[Floats, Floats]:
    """What each column or group adds to the fit, and its robust variance over its classical one."""
    diagonal = np.maximum(inverse.diagonal(), 1e-300)
    gains, excesses = (slopes**2 / diagonal)[ends[:-1]], (robust.diagonal() / diagonal)[ends[:-1]]
    for unit in np.flatnonzero(np.diff(ends) > 1):
        own = slice(ends[unit], ends[unit + 1])
        root = inverse_root(inverse[own, own])
        gains[unit] = np.sum((slopes[own] @ root) ** 2)
        excesses[unit] = np.trace(root.T @ robust[own, own] @ root) / max(root.shape[1], 1)
    return gains, excesses


def _noise_moments(problem: Problem, columns: Indices, moments: Floats) -> Floats | None:
    """The Gram matrix of [1, X] with rows weighted by their relative noise: HC3's meat.

    None if the fit is exact.
    """
    root = inverse_root(moments[:-1, :-1])
    fitted = moments[-1, :-1] @ root
    rss, freedom = moments[-1, -1] - fitted @ fitted, problem.n_rows - root.shape[1]
    if rss <= 1e-10 * moments[-1, -1] or freedom <= 0:
        return None
    total = np.zeros_like(moments[:-1, :-1])
    for _, block in problem.blocks(problem.rows, columns):
        basis = block[:, :-1] @ root
        leverage = np.einsum("ij,ij->i", basis, basis)
        errors = (block[:, -1] - basis @ fitted) / np.maximum(1 - leverage, 1e-9)
        errors = np.where(leverage < _FITTED_EXACTLY, errors / np.sqrt(rss / freedom), 1.0)
        scaled = block[:, :-1] * errors[:, np.newaxis]
        total += scaled.T @ scaled
    return total
