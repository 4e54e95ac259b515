"""Which columns describe a place or a time, and not the case that is there."""

from collections.abc import Iterable

import numpy as np
from scipy import spatial, stats

from solar_engine.columns import Column
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.tables.tails import bulk_of

_REACH = 2  # widths of the bulk
_NEIGHBOUR = 5  # the very nearest may be the same house, sold again
_MOST_ROWS, _MOST_ASKED = 20_000, 2_000
_HARDLY = {"number": 0.1, "date": 0.1, "category": 0.25}  # of the difference between any two rows


def determined_by(points: Floats, rows: Indices, columns: Iterable[Column]) -> list[str]:
    """The columns that hardly differ between rows whose `points`, in space or time, are close."""
    order = np.random.default_rng(0).permutation(len(rows))[:_MOST_ROWS]  # it breaks ties
    if len(order) <= 2 * _NEIGHBOUR:
        return []
    points, rows = points[order], rows[order]
    asked = np.arange(min(len(rows), _MOST_ASKED))
    near = spatial.KDTree(points).query(points[asked], [_NEIGHBOUR + 1])[1][:, 0]

    def is_determined(column: Column) -> bool:
        ranks = stats.rankdata(np.nan_to_num(column.values[rows], nan=np.inf))
        steps = ranks[asked] - ranks[near]
        if column.kind != "category":
            return bool(np.mean(steps**2) < _HARDLY[column.kind] * 2 * ranks.var())
        shares = np.unique(ranks, return_counts=True)[1] / len(ranks)
        return bool(np.mean(steps != 0) < _HARDLY[column.kind] * (1 - shares @ shares))

    return [column.name for column in columns if is_determined(column)]


def is_near(values: Floats) -> Mask:
    """Which values lie near enough to their bulk to share a chart with it. No missing one does."""
    bulk = bulk_of(np.sort(values[~np.isnan(values)]))
    margin = _REACH * bulk.width or np.inf
    return (values >= bulk.low - margin) & (values <= bulk.high + margin)
