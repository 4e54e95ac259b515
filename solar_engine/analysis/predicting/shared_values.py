"""The values that a category's level determines, as a suburb does its income and its council."""

import numpy as np
import pandas as pd

from solar_engine.columns import Column
from solar_engine.runtime.arrays import Indices
from solar_engine.runtime.caching import remembered
from solar_engine.tables.design import Design
from solar_engine.tables.encoding.encoders.indicators import Level

# By category, a table of lists: its own levels, and each shared column's value in them.
# A date is in years since 1970, and None is a missing value.
SharedValues = dict[str, dict[str, list[float | str | None]]]

_FEWEST_LEVELS = 5
_HARDLY = 0.05  # of the rows that differ from the commonest level of all


@remembered
def shared_values(design: Design) -> SharedValues:
    """For each category, the values of the other predictors that its levels determine.

    A column that two categories determine goes with the one of more levels.
    """
    columns = (design.columns[name] for name in design.plan.predictors)
    categories = {x.name: _coded(x) for x in columns if x.kind == "category"}
    shared: SharedValues = {}
    taken: set[str] = set()
    for name in sorted(categories, key=lambda name: -len(categories[name][1])):
        codes, levels = categories[name]
        if name in taken or len(levels) < _FEWEST_LEVELS:
            continue
        taken.add(name)
        table: dict[str, list[float | str | None]] = {}
        for other in (x for x in design.shared_within(name) if x not in taken):
            values = pd.Series(design.columns[other].values).groupby(codes)
            middles = values.quantile(0.5, interpolation="lower")
            table[other] = [_as_given(design.columns[other], x) for x in middles.tolist()]
        for other in (x for x in categories if x not in taken):
            inner, names = categories[other]
            if (commonest := _determined(codes, inner)) is not None:
                table[other] = [names[code] for code in commonest]
        if table:
            shared[name] = {name: list(levels), **table}
            taken.update(table)
    return shared


def _as_given(column: Column, value: float) -> float | str | None:
    if np.isnan(value):
        return None
    return column.levels[int(value) - 1] if column.is_scored else value


def _coded(column: Column) -> tuple[Indices, list[Level]]:
    """Each row's place among the levels that occur, and those levels."""
    present, codes = np.unique(np.nan_to_num(column.values, nan=-1), return_inverse=True)
    return codes, [None if code < 0 else column.levels[int(code)] for code in present]


def _determined(codes: Indices, others: Indices) -> Indices | None:
    """The commonest of `others` within each level of `codes`, if hardly any row has another."""
    width = others.max() + 1
    pairs, counts = np.unique(codes * width + others, return_counts=True)
    order = np.argsort(-counts, kind="stable")
    firsts = order[np.unique(pairs[order] // width, return_index=True)[1]]
    n_different = len(codes) - counts[firsts].sum()
    is_determined = n_different < _HARDLY * (len(codes) - np.bincount(others).max())
    return pairs[firsts] % width if is_determined else None
