"""Leaving rows out, each time with a note and a way to put them back."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from solar_engine.messages import Remedy
from solar_engine.runtime.arrays import Indices, Mask
from solar_engine.tables.reading.grid import Grid
from solar_engine.tables.reading.table import Log
from solar_engine.wording import counted, quoted

_MOST_OFFERED = 200


@dataclass
class RowFilter:
    """Keeps track of which rows of a grid are data, and spares those that the user put back."""

    grid: Grid
    keep: Mask
    put_back: Collection[int]  # by the user, as row numbers
    log: Log

    def drop(self, code: str, rows: Indices, what: str, *, may_be_data: bool = True) -> None:
        if len(rows := self._undecided(rows)):
            self.keep[rows] = False
            self.note(code, rows, what, *(putting_back(self.grid, rows) if may_be_data else []))

    def doubt(self, code: str, rows: Indices, reason: str) -> None:
        if len(rows := self._undecided(rows)):
            doubt_rows(code, self.grid, rows, reason, self.log)

    def _undecided(self, rows: Indices) -> Indices:
        return rows[self.keep[rows] & ~np.isin(self.grid.row_numbers[rows], list(self.put_back))]

    def note(self, code: str, rows: Indices, what: str, *remedies: Remedy) -> None:
        self.log.note(
            code,
            f"Left out {counted(len(rows), 'row')} {what} ({self.grid.row_list(rows)}): "
            f"{quoted(self.grid.text_of(rows[0]))}.",
            "",
            *remedies,
        )


def doubt_rows(code: str, grid: Grid, rows: Indices | Mask, reason: str, log: Log) -> None:
    """Warn that some rows were kept though they may be no data, and offer both ways."""
    ways = *leaving_out(grid, rows), *putting_back(grid, rows, "Keep {}")
    log.doubt(code, f"Kept {described(grid, rows)}, {reason}.", "", *ways)


def described(grid: Grid, rows: Indices | Mask) -> str:
    """A phrase that numbers some rows and quotes the first."""
    text = quoted(grid.text_of(int(np.arange(len(grid))[rows][0])), 40)
    return f"{grid.row_list(rows)} ({text})"


def putting_back(grid: Grid, rows: Indices | Mask, label: str = "Put back {}") -> list[Remedy]:
    """The remedy that reads some rows as data, unless they are too many to list."""
    return _remedies(label, "keep_rows", grid, rows)


def leaving_out(grid: Grid, rows: Indices | Mask) -> list[Remedy]:
    """The remedy that leaves some rows out, unless they are too many to list."""
    return _remedies("Leave out {}", "skip_rows", grid, rows)


def _remedies(label: str, option: str, grid: Grid, rows: Indices | Mask) -> list[Remedy]:
    numbers = grid.row_numbers[rows].tolist()
    which = grid.row_list(rows) if len(numbers) < 3 else f"these {len(numbers):,} rows"
    remedy = Remedy(label.format(which), reading={option: numbers})
    return [remedy] if len(numbers) <= _MOST_OFFERED else []
