"""What the user is told about wild values, and the ways to deal with them."""

from collections.abc import Iterable

import numpy as np

from solar_engine.messages import Message, Remedy, message_of
from solar_engine.tables import remedies
from solar_engine.tables.design import Design
from solar_engine.tables.plan import FEWEST_ROWS
from solar_engine.tables.wild_values import WildCells, wild_cells
from solar_engine.wording import counted, figure, listed, named, quoted

_MOST_COLUMNS, _MOST_CELLS = 5, 4  # that are spelled out
_MOST_CODES = 100


def wild_warnings(design: Design) -> list[str]:
    """One for the whole table."""
    accepted = set(design.plan.choices.include)
    found = wild_cells(design, [x for x in design.plan.predictors if x not in accepted])
    if not found:
        return []
    names, count = [cells.column for cells in found], sum(len(cells.rows) for cells in found)
    if count == 1:
        gist = f"{quoted(names[0])} has a wild value: {_places(design, found[0])}."
        detail = f"Most of its values lie from {_bulk(found[0])}. One such cell"
    else:
        gist = f"There are {count:,} wild values in {named(names, 4)}."
        detail = f"{_inventory(design, found)} A few such cells"
    detail += " can decide what is selected."
    if (n_far := sum(cells.n_far for cells in found)) > count:
        detail += f" A cap also pulls in {counted(n_far - count, 'less extreme value')}."
    codes = {cells.column: cells.values.tolist() for cells in found}
    can_blank = sum(len(set(values)) for values in codes.values()) <= _MOST_CODES
    can_blank &= len(design.y) - count >= FEWEST_ROWS
    ways = [
        Remedy("Cap wild values", add={"cap": names}),
        *([remedies.as_missing("Treat wild values as missing", codes)] if can_blank else []),
        Remedy("Leave wild values in", add={"include": names}),
    ]
    return [Message(gist, detail, ways)]


def accepted_notes(design: Design) -> list[str]:
    """A reader of the report should know of them too."""
    included = set(design.plan.choices.include)
    found = wild_cells(design, [x for x in design.plan.predictors if x in included])
    return [f"Wild values were left in, by choice. {_inventory(design, found)}"] if found else []


def open_doubts(doubts: Iterable[str], design: Design) -> list[str]:
    """A doubt about a code such as 999 is a mere note if that is capped or named as wild."""

    def is_covered(name: str, codes: list[str]) -> bool:
        if name not in design.plan.predictors or design.columns[name].kind != "number":
            return False
        values, encoder = np.array(codes, dtype=float), design.encoding.term_of(name).learnt
        if encoder.is_capped:
            return bool(np.all(encoder.capped(values) != values))
        return any(np.isin(values, x.values).all() for x in wild_cells(design, [name]))

    def is_open(doubt: str) -> bool:
        ways = (way.reading.get("missing_codes", {}) for way in message_of(doubt).remedies)
        coded = [pair for codes in ways for pair in codes.items()]
        return not coded or not all(is_covered(*pair) for pair in coded)

    return list(filter(is_open, doubts))


def _inventory(design: Design, found: list[WildCells]) -> str:
    sentences = [
        f"{quoted(cells.column)} is mostly {_bulk(cells)}, but {_places(design, cells)}."
        for cells in found[:_MOST_COLUMNS]
    ]
    if rest := found[_MOST_COLUMNS:]:
        sentences.append(f"There are more in {named(cells.column for cells in rest)}.")
    return " ".join(sentences)


def _places(design: Design, cells: WildCells) -> str:
    rows_of: dict[float, list[str]] = {}
    for value, row in zip(cells.values, design.plan.rows[cells.rows], strict=True):
        rows_of.setdefault(value, []).append(f"{row + 1:,}")
    places = (
        f"{figure(value)} in data {'rows' if len(rows) > 1 else 'row'} {listed(rows, _MOST_CELLS)}"
        for value, rows in rows_of.items()
    )
    return listed(places, _MOST_CELLS)


def _bulk(cells: WildCells) -> str:
    return f"{figure(cells.bulk.low)} to {figure(cells.bulk.high)}"
