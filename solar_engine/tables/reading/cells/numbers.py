"""Parsing a column of cells as numbers."""

import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.tables.reading.cells.flags import without_flags
from solar_engine.tables.reading.cells.missing import NUMBER_MARKS, is_missing
from solar_engine.tables.reading.cells.phrases import MOST_LEVELS, Phrases, phrases_in
from solar_engine.tables.reading.cells.spelling import EITHER_WAY, Number, number_in
from solar_engine.tables.reading.cells.unit_sizes import size_of
from solar_engine.tables.reading.grid import STORED, Cells, distinct, matching

FEW = 0.05  # the share of stray cells that raises no doubt
HEAD_CELLS = 100
PLAIN = re.compile(r"[-+0-9.,eE]*")
DASHED = re.compile("[0-9]-")  # dates, which would fail the cast slowly
CODE_LETTER = re.compile("[a-fA-Z]")  # beside bare numbers, 12b is a code and has no unit
AS_FLOAT = pc.CastOptions.safe(pa.float64())
NO_CELLS = np.zeros(0, bool)


@dataclass
class Numbers:
    """A column read as numbers, with the evidence on its marks, signs and unit."""

    values: Floats
    proven: set[str] = field(default_factory=set)  # the decimal marks that some cell needs
    open_marks: dict[str, Mask] = field(default_factory=dict)  # cells like 1.234, by their mark
    strays: Mask = field(default_factory=NO_CELLS.copy)
    units: list[str] = field(default_factory=list)  # the one that was read, then any others
    has_bare_numbers: bool = False
    is_plain: bool = False  # written as a program would, with a point
    is_spelled: bool = False  # parsed cell by cell, so it may have thousands marks and units
    flags: list[str] = field(default_factory=list)  # that some numbers had after them
    in_brackets: Mask = field(default_factory=NO_CELLS.copy)  # negative, unless settled otherwise
    is_bracketed: bool = False  # every number is, and no word explains it
    phrases: Phrases | None = None  # the pattern that the cells were read by

    @property
    def may_be_long_codes(self) -> bool:
        """Whether a float may have rounded the values. A short first one spares the search."""
        return bool(not self.values[0] < 1e15 and np.fmax.reduce(self.values) >= 2**53)

    @property
    def unit(self) -> str | None:
        return self.phrases.unit if self.phrases else next(iter(self.units), None)

    def under(self, decimal: str) -> Floats:
        """The values when `decimal` is the decimal mark, so that the other sets off thousands."""
        values = self.values
        for mark, cells in self.open_marks.items():
            if mark != decimal:
                values = np.where(cells, np.round(values * 1000), values)
        return values

    def outweigh_strays(self, cells: Cells) -> bool:
        """Whether this is a column of numbers with stray words, rather than categories."""
        n_strays = int(self.strays.sum())
        if not n_strays:
            return True
        numbers = self.values[~np.isnan(self.values)]
        if n_strays <= max(FEW * len(numbers), min(2, len(numbers) // 3)):
            return True
        if len(self.units) > 1 or len(np.unique(numbers)) <= MOST_LEVELS:
            return False
        return n_strays <= len(numbers) or len(cells.filter(self.strays).unique()) <= 3


def plain_numbers(cells: Cells) -> Numbers | None:
    """Parse bare numbers with one decimal mark quickly; None if any cell is something else."""
    first = cells.slice(0, 8).to_pylist()
    known = "".join(cell for cell in first if cell not in NUMBER_MARKS)
    if not PLAIN.fullmatch(known) or DASHED.search(" ".join(first)):
        return None
    if "," not in known and NUMBER_MARKS.isdisjoint(first):
        values = _cast(cells)
        if values is not None:
            return _with_points(values, cells, first)
    present = pc.if_else(is_missing(cells), None, cells)
    if "," not in known and (values := _cast(present)) is not None:
        return _with_points(values, cells, first)
    if pc.any(pc.match_substring(present, ".")).as_py():
        return None
    if (values := _cast(pc.replace_substring(present, ",", "."))) is None:
        return None
    numbers = Numbers(values)
    weigh_mark(numbers, cells, ",")
    return numbers


def _with_points(values: Floats, cells: Cells, first: list[str]) -> Numbers:
    numbers = Numbers(values, is_plain=True)
    if any(cell.endswith("0") and cell[-4:-3] == "." for cell in first) and looks_grouped(cells):
        weigh_mark(numbers, cells, ".")
    return numbers


def looks_grouped(cells: Cells) -> bool:
    """Whether 87.000 stands beside 500. A program that pads decimals would write 500.000."""
    head = cells.slice(0, HEAD_CELLS)
    is_padded = matching(head, r"\.[0-9]{2}0(?:[^0-9]|$)")
    is_short = matching(head, r"^[^0-9.]*[1-9][0-9]{1,2}[^0-9.]*$")
    is_grouped = matching(head, rf"^[^0-9.]*{EITHER_WAY}[^0-9.]*$")
    return bool(is_padded.sum() > 1 and is_short.any() and not (is_padded & ~is_grouped).any())


def _cast(cells: Cells) -> Floats | None:
    try:
        return pc.call_function("cast", [cells], AS_FLOAT).to_numpy()
    except pa.ArrowInvalid:
        return None


def weigh_mark(numbers: Numbers, cells: Cells, mark: str) -> None:
    """Record whether some cell proves `mark` the decimal mark, or else which are ambiguous."""
    first = (number_in(cell) for cell in cells.slice(0, 8).to_pylist() if mark in cell)
    if any(number and number.proves for number in first):
        numbers.proven = {mark}
        return
    marked = pc.match_substring(cells, mark).to_numpy() & ~np.isnan(numbers.values)
    if marked.any():
        marked &= ~pc.ends_with(cells, STORED).to_numpy()
        if (marked & ~matching(cells, f"^[-+]?{EITHER_WAY}$")).any():
            numbers.proven = {mark}
        elif marked.any():
            numbers.open_marks = {mark: marked}


def spelled_numbers(cells: Cells, *, is_declared: bool = False) -> tuple[Numbers, Phrases | None]:
    """Parse cells that may have units or words, and give any uncertain fuller reading too.

    That reading is taken if the column `is_declared` to hold numbers.
    """
    numbers = _cell_by_cell(cells)
    numbers.in_brackets = matching(cells, r"^[^\d]*\(.*\d.*\)") & (numbers.values <= 0)
    is_negative = not (numbers.values > 0).any()  # brackets around every number may be no sign
    if not (numbers.strays.any() or numbers.flags or is_negative or _has_size(numbers.units)):
        return numbers, None
    is_other = ~numbers.in_brackets & ~is_missing(cells)
    numbers.is_bracketed = bool(numbers.in_brackets.any() and not is_other.any())
    texts, codes = distinct(cells)
    counts = zip(texts, np.bincount(codes).tolist(), strict=True)
    phrases = phrases_in({text: count for text, count in counts if text not in NUMBER_MARKS})
    if not phrases:
        return numbers, None
    phrased = _gathered([phrases.numbers.get(text) for text in texts], texts, codes)
    if phrased.strays.sum() > numbers.strays.sum():
        return numbers, None
    phrased.phrases = phrases
    phrased.in_brackets, phrased.is_bracketed = numbers.in_brackets, numbers.is_bracketed
    return (phrased, None) if phrases.is_certain or is_declared else (numbers, phrases)


def _cell_by_cell(cells: Cells) -> Numbers:
    """Parse numbers with thousands marks, signs and one unit, reading each different cell once."""
    cells, flags = without_flags(cells)
    texts, codes = distinct(cells)
    found = [number_in(text) for text in texts]
    counts: Counter[str] = Counter()
    for number, count in zip(found, np.bincount(codes).tolist(), strict=True):
        if number:
            counts[number.unit] += count
    n_bare = counts.pop("", 0)
    if not n_bare and _are_labels(found, len(cells)):
        found, counts = [None] * len(found), Counter()
    units = [unit for unit, _ in counts.most_common()]
    unit = units[0] if units else ""
    if not _suits_bare(unit) and n_bare > FEW * counts[unit]:
        unit = ""
    bare_is_alike = _suits_bare(unit)
    if len(units) > 1 and counts[unit] <= FEW * n_bare:
        unit = ""
    taken = {unit, ""} if bare_is_alike else {unit}
    numbers = _gathered([x if x and x.unit in taken else None for x in found], texts, codes)
    numbers.units, numbers.flags = units if unit else [], flags
    numbers.has_bare_numbers = bool(n_bare) and bare_is_alike
    return numbers


def _gathered(found: list[Number | None], texts: list[str], codes: Indices) -> Numbers:
    """Assemble a whole column from the number found in each of its different cells."""
    read = [number or Number(np.nan) for number in found]
    values = np.array([number.value for number in read], float)
    marks = np.array([number.open_mark for number in read], str)
    strays = np.isnan(values) & np.array([text not in NUMBER_MARKS for text in texts], bool)
    return Numbers(
        values[codes],
        proven={number.proves for number in read} - {""},
        open_marks={mark: (marks == mark)[codes] for mark in ".," if mark in marks},
        strays=strays[codes],
        is_spelled=True,
    )


def _has_size(units: list[str]) -> bool:
    return any(size_of(word)[0] > 1 for unit in units for word in unit.split())


def _suits_bare(unit: str) -> bool:
    """Whether a bare number may be taken to have this unit, as 40 may beside “45 minutes”."""
    return not (_has_size([unit]) or CODE_LETTER.fullmatch(unit.rpartition(" ")[2]))


def _are_labels(found: list[Number | None], n_cells: int) -> bool:
    """Whether cells are labels like “1. White”: they repeat, and each word has one small number."""
    numbered = {number.unit: number.value for number in found if number}
    is_few = 1 < len(numbered) == len(list(filter(None, found))) <= n_cells / 3
    return is_few and all(x.isalpha() and k in range(MOST_LEVELS) for x, k in numbered.items())
