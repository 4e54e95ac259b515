"""Solar CV's search, from the cut of its path to the set of highest posterior probability."""

from functools import partial

import numpy as np

from solar_engine.problem.folds import Folds
from solar_engine.runtime.arrays import Indices
from solar_engine.runtime.threads import thread_map
from solar_engine.selectors.solar.blocks import block_members
from solar_engine.selectors.solar.candidates import closest_to_residuals, correlations_of
from solar_engine.selectors.solar.l0_path import L0Path
from solar_engine.selectors.solar.unequal_noise import robust_to_unequal_noise
from solar_engine.solvers.subsets.posterior_search import Pool, climb

_SEARCH_ALL_UP_TO = 300  # columns
_FROM_THE_RANKING, _FROM_THE_RESIDUALS, _MOST_WIDENINGS = 200, 50, 5
_FEWEST_TO_JUDGE = 15  # rows


def refine(
    folds: Folds, path: L0Path, threads: int, *, is_independent: bool
) -> tuple[Indices, Indices]:
    """Search for the most probable set; return it, and the columns that join only as a block.

    The search starts from the cut of the average path and of each split's own path. The score
    depends on the data alone, so a seed matters only if it misses the best set.
    """
    problem = folds.problem
    if problem.effective_rows < min(_FEWEST_TO_JUDGE + len(problem.controls), problem.n_rows / 2):
        return path.selection, path.ranking[:0]  # a few rows have nearly all the weight
    if not is_independent:
        # The score treats rows as independent, and only the validation knows better.
        best, pool = _search(folds, path.selection, [path.selection], threads)
        return robust_to_unequal_noise(folds.whole, best, pool), best[:0]
    if problem.n_columns <= _SEARCH_ALL_UP_TO:
        candidates = np.arange(problem.n_columns)
    else:
        candidates = path.ranking[: max(_FROM_THE_RANKING, 2 * path.size)]
    starts = [path.selection, *(order[: path.size] for order in path.orders)]
    best, pool = _search(folds, candidates, starts, threads)
    for _ in range(_MOST_WIDENINGS):
        if len(candidates) == problem.n_columns:
            break
        candidates = np.union1d(candidates, closest_to_residuals(folds, best, _FROM_THE_RESIDUALS))
        earlier, (best, pool) = best, _search(folds, candidates, [best], threads)
        if np.array_equal(earlier, best):
            break
    best = robust_to_unequal_noise(folds.whole, best, pool)
    return best, block_members(folds, best)


def _search(
    folds: Folds, candidates: Indices, starts: list[Indices], threads: int
) -> tuple[Indices, Pool]:
    problem, groups = folds.problem, folds.problem.column_groups
    columns = groups.completed(np.setdiff1d(candidates, problem.controls))
    n_rows = problem.n_rows - problem.n_forced
    pool = Pool(
        correlations=correlations_of(folds, columns),
        starts=groups.ends(columns),
        n_rows=n_rows,
        most_columns=max(0, int(n_rows / 2)),
        n_units=groups.count_besides(problem.controls),
    )
    if len(columns) == 0 or pool.correlations[-1, -1] == 0:
        return columns[:0], pool
    leaders = groups.leaders[columns[pool.starts[:-1]]]
    masks = {}
    for start in map(groups.completed, starts):
        mask = np.isin(leaders, groups.leaders[groups.up_to(start, pool.most_columns)])
        masks[mask.tobytes()] = mask
    found = thread_map(partial(climb, pool), masks.values(), threads)
    lowest = min(score for _, score in found)
    best = next(mask for mask, score in found if score <= lowest + 1e-6)
    return columns[np.repeat(best, np.diff(pool.starts))], pool
