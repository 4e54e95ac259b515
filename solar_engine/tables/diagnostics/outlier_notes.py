"""What the user is told about wild values, and the ways to deal with them."""

import math

import numpy as np

from solar_engine.messages import Message, Remedy
from solar_engine.tables import remedies
from solar_engine.tables.design import Design
from solar_engine.tables.diagnostics.outliers import Outliers, outliers_among
from solar_engine.tables.reading import Table
from solar_engine.tables.study.plan import FEWEST_ROWS
from solar_engine.wording import counted, figure, listed, named, quoted

_MOST_COLUMNS, _MOST_CELLS = 3, 4  # that are spelled out
_BULK_DIGITS, _CELL_DIGITS = 2, 6  # a code such as 9999.99 must stay as it is
_MOST_CODES = 100


def outlier_warnings(design: Design) -> list[Message]:
    """One for the whole table."""
    accepted = set(design.plan.choices.include)
    found = outliers_among(design, [x for x in design.plan.predictors if x not in accepted])
    if not found:
        return []
    names, count = [cells.column for cells in found], sum(len(cells.rows) for cells in found)
    if count == 1:
        gist = f"{quoted(names[0])} has a wild value: {_places(design, found[0])}."
        detail = f"Most of its values lie from {_bulk(found[0])}. One such cell"
    else:
        gist = f"There are {count:,} wild values in {named(names, _MOST_COLUMNS)}."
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
    return [Message.warning("outliers", gist, detail, ways, columns=names)]


def accepted_notes(design: Design) -> list[Message]:
    """A note on the outliers that the user chose to keep, for a reader of the report."""
    included = set(design.plan.choices.include)
    if not (found := outliers_among(design, [x for x in design.plan.predictors if x in included])):
        return []
    text = f"Wild values were left in, by choice. {_inventory(design, found)}"
    return [Message.note("outliers-kept", text, columns=(cells.column for cells in found))]


def reading_notes(table: Table, design: Design) -> list[Message]:
    """The table's notes. A doubt about a code such as 999 is a note if that is an outlier too."""

    def is_covered(name: str, codes: list[str]) -> bool:
        if name not in design.plan.predictors or design.columns[name].kind != "number":
            return False
        values, encoder = np.array(codes, dtype=float), design.encoding.term_of(name).learnt
        if encoder.is_capped:
            return bool(np.all(encoder.capped(values) != values))
        return any(np.isin(values, x.values).all() for x in outliers_among(design, [name]))

    def is_open(doubt: Message) -> bool:
        ways = (way.reading.get("missing_codes", {}) for way in doubt.remedies)
        coded = [pair for codes in ways for pair in codes.items()]
        return not coded or not all(is_covered(*pair) for pair in coded)

    return [x if is_open(x) else x.replaced(severity="note") for x in table.notes]


def _inventory(design: Design, found: list[Outliers]) -> str:
    sentences = [
        f"{quoted(cells.column)} is mostly {_bulk(cells)}, but {_places(design, cells)}."
        for cells in found[:_MOST_COLUMNS]
    ]
    if rest := found[_MOST_COLUMNS:]:
        sentences.append(f"There are more in {named(cells.column for cells in rest)}.")
    return " ".join(sentences)


def _places(design: Design, cells: Outliers) -> str:
    """Only the furthest value is given; the rows lead to the others."""
    rows = [f"{row + 1:,}" for row in design.plan.rows[cells.rows]]
    furthest = _short(cells.values[0], abs(cells.values[0]), _CELL_DIGITS)
    start = "as far out as " if np.ptp(cells.values) else ""
    return f"{start}{furthest} in data row{'s' * (len(rows) > 1)} {listed(rows, _MOST_CELLS)}"


def _bulk(cells: Outliers) -> str:
    bulk = cells.bulk
    return " to ".join(_short(end, bulk.width, _BULK_DIGITS) for end in (bulk.low, bulk.high))


def _short(value: float, size: float, digits: int) -> str:
    """With the decimals that give `size` so many digits. A whole number stays as it is."""
    decimals = digits - 1 - math.floor(math.log10(size or 1))
    return figure(round(float(value), max(decimals, 0)) or 0)
