"""Whole groups that vanish from the analysis with the rows that are left out."""

from collections.abc import Iterable, Mapping

import numpy as np

from solar_engine.columns import Column
from solar_engine.messages import Message
from solar_engine.runtime.arrays import Indices
from solar_engine.tables import remedies
from solar_engine.wording import counted, named, quoted

_FEWEST_ROWS, _NEARLY_ALL, _BY_CHANCE = 3, 0.9, 1e-3
_MOST_CODES = 12  # a number with so few values may be a group too


def lost_group_warnings(
    columns: Mapping[str, Column],
    target: str,
    predictors: Iterable[str],
    groups: Iterable[str],
    rows: Indices,
) -> list[Message]:
    """A warning on the first of the `groups` columns with a level that `rows` all but lack."""
    is_lost = np.ones(len(next(iter(columns.values())).values), dtype=bool)
    is_lost[rows] = False
    if is_lost.sum() < _FEWEST_ROWS:
        return []
    for column in map(columns.__getitem__, groups):
        if not len(codes := _lost_levels(column, is_lost)):
            continue
        members = is_lost & np.isin(column.values, codes)
        if column.kind != "category" and members.sum() < is_lost.sum() / 4:
            continue
        levels = [column.levels[int(x)] if column.kind == "category" else f"{x:g}" for x in codes]
        causes = [x for x in predictors if columns[x].is_missing[members].mean() >= _NEARLY_ALL]
        causes = [name for name in causes if columns[name].kind != "category"]
        why = f" They lack {named(causes)}." if causes else ""
        if columns[target].is_missing[members].mean() >= _NEARLY_ALL:
            causes, why = [], f" They lack the response, {quoted(target)}."
        return [
            Message.warning(
                "lost-group",
                f"The rows where {quoted(column.name)} is {named(levels, 4)} were left out, all or "
                f"nearly all: {counted(int(members.sum()), 'row')}.{why}",
                "The results say nothing about them.",
                [remedies.leave_out(causes)] if causes else [],
                columns=[column.name, *(causes or [target])],
            )
        ]
    return []


def _lost_levels(column: Column, is_lost: np.ndarray) -> np.ndarray:
    is_known = ~column.is_missing
    if column.kind != "category" and len(np.unique(column.values[:200])) > _MOST_CODES:
        return np.zeros(0)
    values, codes = np.unique(column.values[is_known], return_inverse=True)
    totals, lost = np.bincount(codes), np.bincount(codes, is_lost[is_known])
    is_gone = (totals >= _FEWEST_ROWS) & (lost >= _NEARLY_ALL * totals)
    return values[is_gone & (len(values) * is_lost.mean() ** lost < _BY_CHANCE)]
