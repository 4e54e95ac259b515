"""Effects that are spread over a block of correlated columns."""

import numpy as np
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from solar_engine.problem.folds import Folds
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.selectors.solar.candidates import closest_to_residuals, correlations_of

_MOST_RELATED = 200
_FEWEST_PICKS, _MOST_COLUMNS_A_PICK = 3, 8


def block_members(folds: Folds, selected: Indices) -> Indices:
    """The other columns of each block whose plain average beats the picks made from it.

    When many such columns each have a small effect, a few stand in for the rest. Their average,
    with one coefficient, then fits better than those few with one each. If the few were the whole
    story, it could hardly do so.
    """
    problem = folds.problem
    if len(selected) < _FEWEST_PICKS:
        return selected[:0]
    related = closest_to_residuals(folds, selected[:0], _MOST_RELATED)
    columns = np.setdiff1d(np.union1d(selected, related), problem.controls)
    correlations = correlations_of(folds, columns)
    is_selected = np.isin(columns, selected)
    picks = np.eye(len(columns), len(columns) + 1)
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
        fits = 2 * (np.count_nonzero(is_added | is_selected) + len(block)) <= problem.n_rows
        if fits and not is_added[block].any():
            is_added[block] = True
    return problem.column_groups.completed(columns[is_added & ~is_selected])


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
