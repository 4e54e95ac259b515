"""The ways that people and programs write “no value”."""

import re
from collections.abc import Iterable

import pyarrow as pa
import pyarrow.compute as pc

from solar_engine.runtime.arrays import Mask
from solar_engine.tables.reading.grid import Cells

SPREADSHEET_ERRORS = {
    *("#N/A", "#VALUE!", "#DIV/0!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"),
    *("#NV", "#WERT!", "#BEZUG!", "#ZAHL!", "#VALEUR!", "#NOMBRE!", "#NOM?", "#N/D", "#N/B"),
    *("#¡VALOR!", "#¡DIV/0!", "#¡REF!", "#VALOR!", "#VALORE!", "#WAARDE!", "#ERROR!", "#NA"),
}
# Missing in any column.
MARKS = frozenset(
    {"", "NA", "N/A", "n/a", "N/a", "n.a.", "N.A.", "<NA>", "NaN", "nan", "NAN", "NaT", "NULL"}
    | {"null", "\\N", ".", "..", "...", "…", "-", "--", "---", "–", "—", "?"}
    | SPREADSHEET_ERRORS
)
# Missing among numbers and dates, but possible answers in a column of text.
NUMBER_MARKS = MARKS | {
    *("na", "Na", "n.a", "nd", "ND", "n.d.", "n/d", "N/D", "k.A.", "Null", ":", "*", "**", "−"),
    *("missing", "Missing", "MISSING", ".a", ".b", ".c", ".d", ".m", ".r"),
}
_MARKS = pa.array(sorted(MARKS))
_NUMBER_MARKS = pa.array(sorted(NUMBER_MARKS))


def is_missing(cells: Cells) -> Mask:
    """Which cells are missing if the column holds numbers or dates."""
    return pc.is_in(cells, _NUMBER_MARKS).to_numpy()


def marks_in_text(levels: pa.Array, known_answers: Iterable[str]) -> tuple[set[str], set[str]]:
    """The marks in a column of text that mean missing, and those that look like answers."""
    is_mark = pc.is_in(levels, _MARKS)
    marks = set(levels.filter(is_mark).to_pylist())
    answers = set(known_answers)
    if marks - {""}:
        others = levels.filter(pc.invert(is_mark))[:300].to_pylist()
        if len(others) > 1 and all(re.fullmatch("[A-Z]{2}|EMEA|APAC|LATAM", o) for o in others):
            answers.add("NA")  # Namibia, or North America
        if "+" in others:
            answers |= {"-", "--", "---", "–"}
    return marks - answers, marks & answers
