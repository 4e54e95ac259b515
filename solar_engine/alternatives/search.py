"""Searching for the best models of each size, by annealing and single swaps."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from solar_engine.alternatives.annealing import UNFIT, anneal, unexplained_shares
from solar_engine.alternatives.scores import LOW_SCORE, Scoring, score_columns
from solar_engine.errors import InputError
from solar_engine.problem.moments.grams import SPANNED, partial_correlations
from solar_engine.problem.problem import Problem
from solar_engine.problem.splits import child_seeds
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.dask_workers import spread_map
from solar_engine.solvers.refit import refit

MOST_OF_A_SIZE = 100
# The paper's schedule assumes noise of variance 1, so it is multiplied by that variance.
_TEMPERATURES = np.repeat(10 * 0.7 ** np.arange(1, 21), 200)
_MODELS_TO_POLISH = 10
_NEIGHBOURS = 3


@dataclass(frozen=True)
class _Pool:
    columns: Indices
    correlations: Floats
    scores: Floats
    parents: Indices
    temperatures: Floats


def search(
    problem: Problem,
    sizes: Sequence[int],
    rng: np.random.Generator,
    *,
    scoring: Scoring = "paper",
    n_starts: int = 3,
    required: Sequence[int] = (),
    barred: Sequence[int] = (),
    parents: Mapping[int, Sequence[int]] | None = None,
    around: Sequence[int] = (),
    threads: int = 1,
) -> tuple[pd.DataFrame, Indices]:
    """Find the best models of each size, and return them with the candidate columns.

    The models are a table of `size`, `columns` and `mse`, best first within a size.

    A required column counts towards the size. The problem's controls do not, and are not listed.
    The model `around`, cut or grown to each size, is tried too.
    """
    required = sorted(set(required) - set(problem.controls))
    controls = np.union1d(problem.controls, required).astype(np.intp)
    parents = {c: pair for c, pair in (parents or {}).items() if not set(pair) & set(controls)}
    if set(controls) & set(barred):
        raise InputError("A variable cannot be both required and barred.")
    if set(required) & set(parents):
        raise InputError("To require an interaction, also require one of its two variables.")
    if max(sizes) + len(problem.controls) + 2 > len(problem.rows):
        raise InputError(
            f"{len(problem.rows)} rows are too few for models of {max(sizes)} variables."
        )
    X = problem.X
    if len(barred):  # a constant column can never enter
        X = X.copy()
        X[:, list(barred)] = problem.shift[list(barred)]
        X.flags.writeable = False
    problem = replace(problem.without_column_groups(), X=X, controls=controls)

    scores, noise = score_columns(problem, scoring, max(sizes), rng, threads)
    around = sorted(set(around) - set(controls) - set(barred))
    close = np.setdiff1d(_with_neighbours(problem, around), controls)
    scores[close] = np.maximum(scores[close], LOW_SCORE)
    for child, pair in parents.items():
        if scores[child]:
            scores[list(pair)] = np.maximum(scores[list(pair)], LOW_SCORE)
    scores[list(barred)] = 0.0
    residuals = problem.y - refit(problem, controls[:0]).predict(X)
    total = float(np.average(residuals**2, weights=problem.weights))
    pool = _pool(problem, scores, parents, max(noise / (total or 1.0), 1e-6))

    free_sizes = [size - len(required) for size in sorted(set(sizes)) if size >= len(required)]
    tasks = list(zip(free_sizes, child_seeds(rng, len(free_sizes)), strict=True))
    known = np.searchsorted(pool.columns, around)
    found = spread_map(lambda task: _best_models(pool, *task, n_starts, known), tasks, threads)
    rows = [
        (
            len(model) + len(required),
            tuple(sorted([*required, *pool.columns[model].tolist()])),
            share * total,
        )
        for models, shares in found
        for model, share in zip(models, shares, strict=True)
    ]
    if not rows:
        raise InputError(
            "No model has the sizes asked for: too few variables, or too many required."
        )
    return pd.DataFrame(rows, columns=["size", "columns", "mse"]), pool.columns


def _with_neighbours(problem: Problem, columns: list[int]) -> Indices:
    """These columns and those most correlated with each, which a lasso tends to leave out."""
    centred = problem.X[:, columns] - problem.X[:, columns].mean(axis=0)
    closeness = np.abs(centred.T @ problem.X) / problem.spreads
    closest = np.argsort(-closeness, axis=1)[:, : _NEIGHBOURS + 1]
    return np.union1d(columns, closest[np.isfinite(problem.spreads[closest])]).astype(np.intp)


def _pool(
    problem: Problem, scores: Floats, parents: Mapping[int, Sequence[int]], noise: float
) -> _Pool:
    columns = np.flatnonzero(scores)
    place = {column: index for index, column in enumerate(columns.tolist())}
    # A barred parent gets a number that no model holds.
    pairs = [
        [place.get(x, len(columns)) for x in parents[c]] if c in parents else [-1, -1]
        for c in place
    ]
    moments = problem.gram(problem.rows, np.concatenate([problem.controls, columns]))
    correlations = partial_correlations(moments, len(problem.controls))
    pairs_array = np.array(pairs, dtype=np.intp).reshape(-1, 2)
    return _Pool(columns, correlations, scores[columns], pairs_array, noise * _TEMPERATURES)


def _best_models(
    pool: _Pool, size: int, seed: int, n_starts: int, known: Indices
) -> tuple[Indices, Floats]:
    if size == 0:
        return np.empty((1, 0), dtype=np.intp), np.ones(1)
    rng = np.random.default_rng(seed)
    best = np.empty((0, size), dtype=np.intp), np.empty(0)
    if len(known) and size <= len(pool.scores):
        best = _merged(pool, best, _resized(pool, known, size)[np.newaxis])
    for _ in range(n_starts):
        start = _random_model(pool, size, rng)
        if len(start) == size:
            draws = rng.random((len(pool.temperatures), 3))
            proposals, shares, _ = anneal(
                pool.correlations, pool.scores, pool.parents, start, pool.temperatures, draws
            )
            best = _merged(pool, best, start[np.newaxis])
            for batch in _batches(shares):
                if shares[batch[0]] > _to_beat(best):
                    break
                best = _merged(pool, best, proposals[batch])

    # Annealing can pass a good model by, so every single swap of the leaders is tried too.
    polished: set[bytes] = set()
    while fresh := [m for m in best[0][:_MODELS_TO_POLISH] if m.tobytes() not in polished]:
        polished.update(model.tobytes() for model in fresh)
        leaders = np.array(fresh)
        swapped = np.array([_swapped_shares(pool.correlations, model) for model in leaders])
        for batch in _batches(swapped.ravel()):
            if swapped.flat[batch[0]] > _to_beat(best):
                break
            leader, place, column = np.unravel_index(batch, swapped.shape)
            models = leaders[leader]
            models[np.arange(len(batch)), place] = column
            best = _merged(pool, best, models)
    return best


def _batches(shares: Floats) -> list[Indices]:
    """The positions of the usable models in batches, best first, so most need no second look."""
    order = np.argsort(shares)[: np.count_nonzero(shares < UNFIT)]
    return [order[at : at + MOST_OF_A_SIZE] for at in range(0, len(order), MOST_OF_A_SIZE)]


def _to_beat(best: tuple[Indices, Floats]) -> float:
    return best[1][-1] + SPANNED if len(best[1]) == MOST_OF_A_SIZE else UNFIT


def _swapped_shares(correlations: Floats, model: Indices) -> Floats:
    """1 - R² with each place of the model given to each candidate, all from one inverse."""
    inverse = np.linalg.inv(correlations[np.ix_(model, model)])
    slopes = inverse @ correlations[model]
    freed = slopes / np.sqrt(inverse.diagonal())[:, np.newaxis]
    left = correlations.diagonal() - np.sum(correlations[model] * slopes, axis=0) + freed**2
    shared = correlations[-1] - correlations[model, -1] @ slopes + freed * freed[:, -1:]
    is_new = left[:, :-1] > SPANNED
    gains = shared[:, :-1] ** 2 / np.where(is_new, left[:, :-1], 1.0)
    return np.where(is_new, left[:, -1:] - gains, UNFIT)


def _resized(pool: _Pool, model: Indices, size: int) -> Indices:
    """The model grown or cut to `size`, by the best single addition or removal at each step."""
    while len(model) != size:
        if len(model) > size:
            steps = [np.delete(model, place) for place in range(len(model))]
        else:
            steps = [np.append(model, column) for column in range(len(pool.scores))]
        model = steps[unexplained_shares(pool.correlations, np.array(steps), pool.parents).argmin()]
    return model


def _random_model(pool: _Pool, size: int, rng: np.random.Generator) -> Indices:
    """A model of `size` candidates, drawn by score; smaller if they allow none of that size."""
    model = np.arange(0)
    order = np.argsort(rng.exponential(size=len(pool.scores)) / pool.scores)
    for column in np.tile(order, 2):  # an interaction gets a second turn, after its parents
        longer = np.append(model, column)
        if (
            len(model) < size
            and unexplained_shares(pool.correlations, longer[np.newaxis], pool.parents) < UNFIT
        ):
            model = longer
    return model


def _merged(pool: _Pool, best: tuple[Indices, Floats], models: Indices) -> tuple[Indices, Floats]:
    known = {model.tobytes() for model in best[0]}
    new = {model.tobytes(): model for model in np.sort(models, axis=1)}
    models = np.vstack([best[0], *(model for key, model in new.items() if key not in known)])
    added = unexplained_shares(pool.correlations, models[len(known) :], pool.parents)
    shares = np.append(best[1], added)
    order = np.lexsort([*models.T[::-1], shares.round(12)])[:MOST_OF_A_SIZE]
    order = order[shares[order] < UNFIT]
    return models[order], shares[order]
