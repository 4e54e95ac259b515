"""From the cut of a cross-validated path to the set of highest posterior probability."""

from functools import partial

import numpy as np
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from solar_engine.problem.folds import Folds
from solar_engine.problem.grams import partial_correlations
from solar_engine.problem.problem import Problem
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.threads import thread_map
from solar_engine.selectors.solar.l0_path import L0Path
from solar_engine.solvers.refit import refit
from solar_engine.solvers.subsets.posterior_search import Pool, climb

_SEARCH_ALL_UP_TO = 300  # columns
_FROM_THE_RANKING, _FROM_THE_RESIDUALS, _MOST_WIDENINGS = 200, 50, 5
_FEWEST_TO_JUDGE = 15  # rows
_FEWEST_PICKS, _MOST_COLUMNS_A_PICK = 3, 8


def refine(folds: Folds, path: L0Path, threads: int) -> Indices:
    """The best-scoring set found from the cut of the average path and of each split's own path.

    The score depends on the data alone, so a seed matters only if it misses the best set.
    """
    problem = folds.problem
    if problem.effective_rows < min(
        _FEWEST_TO_JUDGE + len(problem.controls), len(problem.rows) / 2
    ):
        return path.selection  # a few rows have nearly all the weight
    if not problem.has_exchangeable_rows:
        # The score treats rows as independent, and only the validation knows better.
        return _search(folds, path.selection, [path.selection], threads)
    if problem.n_columns <= _SEARCH_ALL_UP_TO:
        candidates = np.arange(problem.n_columns)
    else:
        candidates = path.ranking[: max(_FROM_THE_RANKING, 2 * path.size)]
    starts = [path.selection, *(order[: path.size] for order in path.orders)]
    best = _search(folds, candidates, starts, threads)
    for _ in range(_MOST_WIDENINGS):
        if len(candidates) == problem.n_columns:
            break
        candidates = np.union1d(
            candidates, _closest_to_residuals(problem, best, _FROM_THE_RESIDUALS)
        )
        earlier, best = best, _search(folds, candidates, [best], threads)
        if np.array_equal(earlier, best):
            break
    return _with_shared_blocks(folds, best)


def _search(folds: Folds, candidates: Indices, starts: list[Indices], threads: int) -> Indices:
    problem = folds.problem
    columns = problem.column_groups.completed(np.setdiff1d(candidates, problem.controls))
    free = np.setdiff1d(np.arange(problem.n_columns), problem.controls, assume_unique=True)
    n_forced = len(problem.controls) + 1
    n_rows = problem.effective_rows - n_forced
    pool = Pool(
        correlations=_correlations(folds, columns),
        starts=problem.column_groups.ends(columns),
        n_rows=n_rows,
        most_columns=max(0, int(min((len(problem.rows) - n_forced) / 2, n_rows - 1))),
        n_units=int(np.count_nonzero(problem.column_groups.leaders[free] == free)),
    )
    if len(columns) == 0 or pool.correlations[-1, -1] == 0:
        return columns[:0]
    leaders = problem.column_groups.leaders[columns[pool.starts[:-1]]]
    masks = {}
    for start in map(problem.column_groups.completed, starts):
        ends = problem.column_groups.ends(start)
        small_enough = start[: ends[ends <= pool.most_columns][-1]]
        mask = np.isin(leaders, problem.column_groups.leaders[small_enough])
        masks[mask.tobytes()] = mask
    found = thread_map(partial(climb, pool), masks.values(), threads)
    lowest = min(score for _, score in found)
    best = next(mask for mask, score in found if score <= lowest + 1e-6)
    return columns[np.repeat(best, np.diff(pool.starts))]


def _correlations(folds: Folds, columns: Indices) -> Floats:
    problem = folds.problem
    columns = np.concatenate([problem.controls, columns])
    return partial_correlations(folds.whole.gram(columns), len(problem.controls))


def _closest_to_residuals(problem: Problem, selected: Indices, count: int) -> Indices:
    """The columns most correlated with what `selected` leaves unexplained."""
    if problem.n_columns <= count:
        return np.arange(problem.n_columns)
    residuals = problem.y - refit(problem, selected).predict(problem.X)
    products = (residuals * problem.weights * problem.in_play) @ problem.X
    return np.sort(np.argpartition(-np.abs(products) / problem.spreads, count)[:count])


def _with_shared_blocks(folds: Folds, selected: Indices) -> Indices:
    """Add each block of correlated columns whose plain average beats the picks made from it.

    When many such columns each have a small effect, a few stand in for the rest. Their average,
    with one coefficient, then fits better than those few with one each. If the few were the whole
    story, it could hardly do so.
    """
    problem = folds.problem
    if len(selected) < _FEWEST_PICKS:
        return selected
    related = _closest_to_residuals(problem, selected[:0], _FROM_THE_RANKING)
    columns = np.setdiff1d(np.union1d(selected, related), problem.controls)
    correlations = _correlations(folds, columns)
    is_selected = np.isin(columns, selected)
    picks = np.eye(len(columns) + 1)[:-1]
    to_beat = _unexplained(correlations, picks[is_selected]) - 1e-9

    better = []
    for block in _blocks(correlations[:-1, :-1], is_selected):
        signs = np.sign(correlations[np.ix_(block, block)][np.argmax(is_selected[block])])
        others = np.setdiff1d(np.flatnonzero(is_selected), block, assume_unique=True)
        left = _unexplained(correlations, np.vstack([picks[others], signs @ picks[block]]))
        if left < to_beat:
            better.append((left, block))
    is_added = np.zeros(len(columns), dtype=bool)
    for _, block in sorted(better, key=lambda pair: pair[0]):
        fits = 2 * (np.count_nonzero(is_added | is_selected) + len(block)) <= len(problem.rows)
        if fits and not is_added[block].any():
            is_added[block] = True
    return problem.column_groups.completed(np.append(selected, columns[is_added & ~is_selected]))


def _blocks(correlations: Floats, is_selected: np.ndarray) -> list[Indices]:
    """The branches of an average-linkage tree that hold several picks, and not too much else."""
    distances = squareform(np.maximum(1 - np.abs(correlations), 0), checks=False)
    members, n_picks = [[j] for j in range(len(correlations))], is_selected.astype(int).tolist()
    for left, right in hierarchy.linkage(distances, "average")[:, :2].astype(int).tolist():
        members.append(members[left] + members[right])
        n_picks.append(n_picks[left] + n_picks[right])
    return [
        np.array(block)
        for block, picks in zip(members, n_picks, strict=True)
        if picks >= _FEWEST_PICKS and picks < len(block) <= _MOST_COLUMNS_A_PICK * picks
    ]


def _unexplained(correlations: Floats, combinations: Floats) -> float:
    """1 - R² of the response on some combinations of the columns, one a row."""
    crossed = combinations @ correlations
    moments = crossed @ combinations.T + 1e-10 * np.eye(len(combinations))
    return float(1 - crossed[:, -1] @ np.linalg.solve(moments, crossed[:, -1]))
