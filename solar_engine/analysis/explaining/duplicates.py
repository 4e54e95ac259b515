"""Which other column could take a selected term's place."""

import numpy as np

from solar_engine.analysis.explaining.rows import rows_of
from solar_engine.runtime.arrays import Indices
from solar_engine.tables.design import Design

_NEAR_DUPLICATE = 0.95  # a correlation


def near_duplicates(design: Design, rows: Indices) -> list[str]:
    """For each of these rows' first columns, the name of the closest near-duplicate, or ""."""
    problem, names = design.problem, []
    columns = [row.span[0] for row in rows_of(design.terms).at(rows)]
    own = problem.X[:, columns] - problem.X[:, columns].mean(axis=0)
    own /= problem.spreads[columns] * len(own)
    products = own.T @ problem.X - np.outer(own.sum(axis=0), problem.shift[:-1])
    for column, closeness in zip(columns, np.abs(products) / problem.spreads, strict=True):
        sources = set(design.terms.of_column(column).sources)
        close = np.flatnonzero(closeness >= _NEAR_DUPLICATE).tolist()
        others = [j for j in close if sources.isdisjoint(design.terms.of_column(j).sources)]
        names.append(design.names[max(others, key=closeness.__getitem__)] if others else "")
    return names
