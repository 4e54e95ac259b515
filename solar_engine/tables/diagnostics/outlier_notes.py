"""What the user is told about outliers, and the ways to deal with them."""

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
    """One warning on all the predictors' outliers that the user has not accepted, if any."""
    accepted = set(design.plan.choices.include)
    found = outliers_among(design, [x for x in design.plan.predictors if x not in accepted])
    if not found:
        return []
    names = [outliers.column for outliers in found]
    count = sum(len(outliers.rows) for outliers in found)
    if count == 1:
        gist = f"{quoted(names[0])} has an outlier: {_places(design, found[0])}."
        detail = f"Most of its values lie from {_bulk(found[0])}. One such cell"
    else:
        gist = f"There are {count:,} outliers in {named(names, _MOST_COLUMNS)}."
        detail = f"{_inventory(design, found)} A few such cells"
    detail += " can decide what is selected."
    if (n_far := sum(outliers.n_far for outliers in found)) > count:
        detail += f" A cap also pulls in {counted(n_far - count, 'less extreme value')}."
    codes = {outliers.column: outliers.values.tolist() for outliers in found}
    can_blank = sum(len(set(values)) for values in codes.values()) <= _MOST_CODES
    can_blank &= len(design.y) - count >= FEWEST_ROWS
    can_blank &= design.plan.choices.computed.keys().isdisjoint(codes)  # a code is the file's
    ways = [
        Remedy("Cap outliers", add={"cap": names}, is_recommended=True),
        *([remedies.as_missing("Treat outliers as missing", codes)] if can_blank else []),
        Remedy("Leave outliers in", add={"include": names}),
    ]
    return [Message.warning("outliers", gist, detail, ways, columns=names)]


def accepted_notes(design: Design) -> list[Message]:
    """A note on the outliers that the user chose to keep, for a reader of the report."""
    included = set(design.plan.choices.include)
    if not (found := outliers_among(design, [x for x in design.plan.predictors if x in included])):
        return []
    text = f"Outliers were left in, by choice. {_inventory(design, found)}"
    return [Message.note("outliers-kept", text, columns=(outliers.column for outliers in found))]


def reading_notes(table: Table, design: Design) -> list[Message]:
    """The messages from reading the file, without a second warning about the same cells.

    A doubt about a missing code such as 999 becomes a note if that value is capped, or is warned of
    as an outlier.
    """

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
    """Sentences that give each column's usual range and its outliers."""
    sentences = [
        f"{quoted(outliers.column)} is mostly {_bulk(outliers)}, but {_places(design, outliers)}."
        for outliers in found[:_MOST_COLUMNS]
    ]
    if rest := found[_MOST_COLUMNS:]:
        sentences.append(f"There are more in {named(outliers.column for outliers in rest)}.")
    return " ".join(sentences)


def _places(design: Design, outliers: Outliers) -> str:
    """A phrase with a column's furthest outlier, and the data rows that lead to the others."""
    rows = [f"{row + 1:,}" for row in design.plan.rows[outliers.rows]]
    furthest = _short(outliers.values[0], abs(outliers.values[0]), _CELL_DIGITS)
    start = "as far out as " if np.ptp(outliers.values) else ""
    return f"{start}{furthest} in data row{'s' * (len(rows) > 1)} {listed(rows, _MOST_CELLS)}"


def _bulk(outliers: Outliers) -> str:
    bulk = outliers.bulk
    return " to ".join(_short(end, bulk.width, _BULK_DIGITS) for end in (bulk.low, bulk.high))


def _short(value: float, size: float, digits: int) -> str:
    """A value as text, with the decimals that give `size` so many significant digits.

    A whole number stays as it is.
    """
    decimals = digits - 1 - math.floor(math.log10(size or 1))
    return figure(round(float(value), max(decimals, 0)) or 0)
