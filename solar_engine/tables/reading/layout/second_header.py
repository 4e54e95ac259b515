"""Rows under the names that say more about the columns: units, years, formats or questions."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from solar_engine.tables.reading.cells.dates import date_parts
from solar_engine.tables.reading.cells.missing import NUMBER_MARKS
from solar_engine.tables.reading.cells.spelling import number_in
from solar_engine.tables.reading.layout.header import Sample, are_years, is_value

QUESTION = re.compile(r"[?{]|( \S+){3}")  # or a tool's record of one
UNIT = re.compile(r"[(\[{].*[)\]}]|units?:?|[-=_:+ ]*", re.IGNORECASE)


def is_second_header(sample: Sample, index: int) -> bool | None:
    """Whether a row under the header is unlike the data in every column. None if it may be."""
    if index >= len(sample.rows) - 1:
        return False
    row, later = sample.rows[index], sample.rows[index + 1 :]
    if all(re.fullmatch(r"[-=_:+]*", cell) for cell in row):
        return True  # a rule
    if _is_unlike_the_answers(sample, index):
        return True
    columns = list(zip(*later, strict=True))
    filled = [j for j in sample.value_columns if row[j] not in NUMBER_MARKS]
    odd = [j for j in filled if _is_of_another_kind(row[j], columns[j])]
    labels = [j for j in range(len(row)) if j not in sample.value_columns]
    has_label = any(
        not (UNIT.fullmatch(row[j]) or row[j] in NUMBER_MARKS)
        and not (is_value(row[j]) and _is_of_another_kind(row[j], columns[j]))
        for j in labels
    )
    lacks_label = not has_label and any(all(columns[j][2:]) for j in labels)
    if plain := [j for j in filled if j not in odd]:
        if odd and len(later) > 5 and all(_lies_outside(row[j], columns[j][2:]) for j in plain):
            return not has_label or None
        is_heading = [_is_heading([x[j] for j in plain]) for x in (row, *later[2:])]
        if not is_heading[0] or sum(is_heading[1:]) > len(later) / 10:
            return None if len(odd) > len(plain) * (1 if lacks_label else 2) else False
        n_odd = len(odd) + sum(_lies_outside(row[j], columns[j][2:]) for j in plain)
        if lacks_label and sum(are_years([row[j]]) for j in plain) > 2 and len(later) > 5:
            return True
        if len(filled) < 2 or n_odd < len(filled) / 2:
            return None if lacks_label and (n_odd or len(plain) > 1) else False
        return lacks_label or (n_odd > 2 and len(later) > 5) or None
    words = [row[j] for j in odd if not number_in(row[j])]
    if not words:  # a unit may be written in the first row of data alone
        return bool(odd) and not has_label and (any(row[j] for j in labels) or None)
    # Beside a label, a word or two such as “absent” may well be an observation.
    are_units = all(UNIT.fullmatch(word) or word.count(" ") > 1 for word in words)
    return not has_label or len(set(words)) > 2 or are_units or (None if len(odd) > 1 else False)


def _is_of_another_kind(cell: str, below: Sequence[str]) -> bool:
    """Whether a cell differs in kind from all below: by its word, its unit, or being a date."""

    def kind(text: str) -> str:
        if number := number_in(text):
            return f"in {number.unit}" if number.unit[-1:].isalpha() else "a number"
        return "a date" if date_parts(text) else text

    return kind(cell) not in map(kind, below)


def _is_heading(cells: list[str]) -> bool:
    """Whether some values are all years, or count the columns as (1), (2), (3) do."""
    counted = [int(cell.strip("()-")) for cell in cells if re.fullmatch(r"[(-]?\d\d?\)?", cell)]
    is_count = len(counted) == len(cells) > 2 and set(np.diff(counted)) == {1} and counted[0] < 5
    return is_count or all(are_years([cell]) for cell in cells)


def _lies_outside(cell: str, below: Sequence[str]) -> bool:
    """Whether a number is beyond those below by half their range, or is under half the least."""
    given, *values = (x.value if (x := number_in(text)) else np.nan for text in (cell, *below, ""))
    low, high = float(np.fmin.reduce(values)), float(np.fmax.reduce(values))
    margin = (high - low) / 2
    return given > high + margin or given < low - min(margin, abs(low) / 2)


def _is_unlike_the_answers(sample: Sample, index: int) -> bool:
    """Whether a row is a survey tool's “Response” or questions, over a few repeated answers."""
    row, later = sample.rows[index], sample.rows[index + 1 :]
    if len(later) < 10 or any(map(is_value, row)):
        return False
    if "Response" in row and not row[0]:
        return True
    strangers = []
    for cell, column in zip(row, zip(*later, strict=True), strict=True):
        answers = [x for x in column[2:] if x]  # past any further rows of the header
        if cell and 0 < len(set(answers)) <= len(answers) / 3:
            strangers.append(cell not in answers)
    cells = list(filter(None, row))
    is_worded = len(set(cells)) < len(cells) or any(QUESTION.search(cell) for cell in cells)
    return len(strangers) >= 2 and all(strangers) and is_worded


def joined(upper: list[str], lower: list[str], *, prefer_upper: bool) -> list[str]:
    """Names from two header rows. The preferred row serves alone where its name is enough."""
    main = upper if prefer_upper else lower
    counts = Counter(main)
    names, group = [], ""
    for position, (above, below) in enumerate(zip(upper, lower, strict=True)):
        group = above or (group if below else "")
        spans = position + 1 < len(upper) and not upper[position + 1] and lower[position + 1]
        enough = main[position] and counts[main[position]] == 1 and not (prefer_upper and spans)
        names.append(main[position] if enough else f"{group} {below}".strip())
    return names
