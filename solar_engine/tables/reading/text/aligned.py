"""Columns that line up on the page, where cells may be empty or hold several words."""

import re
from itertools import pairwise

import numpy as np

from solar_engine.tables.reading.grid import Grid, grid_of
from solar_engine.tables.reading.table import Log

_MOST_CHARACTERS = 50_000_000


def by_position(content: bytes, words: Grid, log: Log) -> Grid | None:
    """Cut lines into columns where they line up; None if `words`, split at spaces, is better."""
    if b"\t" in content or b'"' in content or len(content) > _MOST_CHARACTERS:
        return None
    lines = content.decode().replace("\r", "").split("\n")
    padded = [i for i, line in enumerate(lines) if "  " in line.strip() and line[0] != "#"]
    if len(padded) < len(words) / 2:
        return None
    first, end = padded[0], padded[-1] + 1
    is_header = first and not lines[first - 1].startswith("#")
    if is_header and words.widths[first - 1] >= np.median(words.widths[first:end]):
        first -= 1  # a header whose names fill their columns
    length = max(map(len, lines[first:end]))
    if len(set(words.widths[first:end]) - {0}) < 2 or length * end > _MOST_CHARACTERS:
        return None
    letters = np.array([line.ljust(length) for line in lines[first:end]]).view(np.uint32)
    inked = letters.reshape(-1, length) != ord(" ")
    starts = np.flatnonzero(np.diff(inked.any(axis=0).astype(int), prepend=0) == 1)
    # A span with no name over it, or nothing under its name, goes on from the one before.
    cuts = [
        int(start)
        for start, stop in pairwise([*starts, length])
        if start == starts[0] or (inked[0, start:stop].any() and inked[1:, start:stop].any())
    ]
    rows = [[line[a:b].strip() for a, b in pairwise([*cuts, None])] for line in lines]
    if len(cuts) < 2 or any(
        re.search(r"  |^[-\d.,]+ [-\d.,]+$", cell) for row in rows[first:end] for cell in row
    ):
        return None
    log.note(
        "aligned-columns",
        "Found the columns by how they line up, since rows differ in their number of words.",
    )
    for index, line in enumerate(lines):
        if not first <= index < end and words.widths[min(index, len(words) - 1)] != len(cuts):
            rows[index] = [line]
        elif not first <= index < end:
            rows[index] = line.split()
    return grid_of(rows)
