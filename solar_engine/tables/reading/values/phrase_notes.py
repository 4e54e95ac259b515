"""What the user is told about a column that was, or could be, read by its cells' pattern."""

import numpy as np
import pyarrow.compute as pc

from solar_engine.tables import remedies
from solar_engine.tables.reading.cells.missing import NUMBER_MARKS
from solar_engine.tables.reading.cells.numbers import Numbers
from solar_engine.tables.reading.cells.phrases import Phrases
from solar_engine.tables.reading.grid import Cells, levels_of
from solar_engine.tables.reading.table import Log
from solar_engine.wording import figure, named, quoted


def offer_phrases(name: str, cells: Cells, phrases: Phrases, log: Log) -> None:
    """Warn that a column kept as text may hold numbers among its words, and offer that reading."""
    cell = max(phrases.numbers, key=len)
    others = [x for x in levels_of(cells).to_pylist() if x not in phrases.numbers]
    others = [x for x in others if x not in NUMBER_MARKS]
    log.doubt(
        "numbers-in-phrases",
        f"{quoted(name)} was kept as text, but may hold {phrases.manner}, so that "
        f"{quoted(cell)} is {figure(phrases.numbers[cell].value)}.",
        f"As a number, {named(others, 3)} would be missing." if others else "",
        *(remedies.read_as(kind, [name]) for kind in ("number", "category")),
        columns=[name],
    )


def note_phrases(name: str, cells: Cells, numbers: Numbers, log: Log, *, is_declared: bool) -> None:
    """Say how a column was read by its pattern, with an example.

    Brackets around every number get a doubt, since no other cell shows what they mean.
    """
    if not (numbers.phrases or numbers.is_bracketed):
        return
    is_read = ~np.isnan(numbers.values)
    row = int((pc.utf8_length(cells).to_numpy() * is_read).argmax())
    manner = numbers.phrases.manner if numbers.phrases else "negative numbers"
    sentence = (
        f"Read {quoted(name)} as {manner}, so {quoted(cells[row])} is "
        f"{figure(numbers.values[row])}."
    )
    as_labels = remedies.read_as("category", [name])
    if numbers.is_bracketed and not is_declared:
        advice = "In accounts, brackets mean minus. If the sign is wrong, correct the cells."
        log.doubt(
            "all-in-brackets",
            sentence,
            advice,
            remedies.read_as("number", [name]),
            as_labels,
            columns=[name],
        )
    else:
        log.note("read-from-phrases", sentence, "", as_labels, columns=[name])
