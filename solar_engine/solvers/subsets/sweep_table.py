"""The sweep operator (Goodnight, 1979), compiled: a column is swept into a model, or out again.

Each sweep changes the whole table, but a search reads little more than its diagonal and its last
row. So only those are kept up to date, and the rest catches up in one matrix product now and then.
"""

from typing import NamedTuple

import numpy as np

from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.compiling import kernel

_MOST_DELAYED = 32


class Table(NamedTuple):
    """A swept correlation matrix, the response last. A swept column has a negative diagonal."""

    diagonal: Floats
    last_row: Floats
    base: Floats  # the table is base - shares[:n_delayed].T @ rows[:n_delayed]
    shares: Floats
    rows: Floats
    n_delayed: Indices  # one number


@kernel
def new_table(correlations: Floats) -> Table:
    size = len(correlations)
    shares, rows = np.empty((_MOST_DELAYED, size)), np.empty((_MOST_DELAYED, size))
    count = np.zeros(1, dtype=np.intp)
    return Table(
        np.diag(correlations), correlations[-1].copy(), correlations.copy(), shares, rows, count
    )


@kernel
def read_row(table: Table, column: int, out: Floats) -> None:
    base, shares, rows, i = table.base, table.shares, table.rows, np.uintp(column)
    for j in range(len(out)):
        out[j] = base[i, j]
    for k in range(table.n_delayed[0]):
        share = shares[k, i]
        for j in range(len(out)):
            out[j] -= share * rows[k, j]


@kernel
def catch_up(table: Table) -> None:
    count, base = table.n_delayed[0], table.base
    if count:
        change = table.shares[:count].T @ table.rows[:count]
        for i in range(len(base)):
            for j in range(len(base)):
                base[i, j] -= change[i, j]
        table.n_delayed[0] = 0


@kernel
def sweep(table: Table, column: int) -> None:
    if table.n_delayed[0] == _MOST_DELAYED:
        catch_up(table)
    count, diagonal, last_row, base = table.n_delayed[0], table.diagonal, table.last_row, table.base
    row, share = table.rows[count], table.shares[count]
    read_row(table, column, row)
    pivot = row[column]
    # With its own row and column cleared, one outer product gives those too.
    row[column] = -np.sign(pivot)
    diagonal[column] = last_row[column] = 0.0
    for j in range(len(row)):
        base[column, j] = base[j, column] = 0.0
    for k in range(count):
        table.shares[k, column] = table.rows[k, column] = 0.0
    inverse, response = 1 / pivot, row[-1]
    for j in range(len(row)):
        share[j] = row[j] * inverse
        diagonal[j] -= share[j] * row[j]
        last_row[j] -= share[j] * response
    table.n_delayed[0] = count + 1
