"""Cells of a sheet that are merged downwards, and so show one value for several rows."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solar_engine.tables.reading.grid import Grid, is_filled
from solar_engine.tables.reading.layout.layout import find_table
from solar_engine.tables.reading.options import Options
from solar_engine.tables.reading.table import Log
from solar_engine.tables.reading.workbooks.surveying import Merge
from solar_engine.wording import counted


def filled_down(grid: Grid, merges: Sequence[Merge], options: Options, log: Log) -> Grid:
    """The whole sheet's grid, with each merged value in every row of data that it spans."""
    merges = [x for x in merges if x.top < min(x.bottom, len(grid) - 1)]
    if not merges:
        return grid
    layout = find_table(grid, options, Log())
    filled = np.array([is_filled(cells) for cells in grid.columns])
    # A row with nothing of its own only makes the one above it taller.
    is_data = filled.any(axis=0) & (grid.row_numbers >= layout.body.row_numbers[0])
    headed = np.flatnonzero(filled[:, : layout.header_row].any(axis=1))
    width = headed[-1] + 1 if len(headed) else len(filled)  # further right stand remarks
    sources: dict[int, np.ndarray] = {}
    n_filled = 0
    for top, bottom, column in merges:
        if top >= layout.header_row and column < width and filled[column, top]:
            span = slice(top, bottom + 1)
            rows = top + np.flatnonzero(is_data[span] & ~filled[column, span])
            if column not in sources:
                sources[column] = np.arange(len(grid))
            sources[column][rows] = top
            n_filled += len(rows)
    if n_filled:
        log.note(
            "merged-cells",
            f"Filled {counted(n_filled, 'cell')} with the value that is merged down over them.",
        )
    columns = [x.take(sources[j]) if j in sources else x for j, x in enumerate(grid.columns)]
    return replace(grid, columns=columns)
