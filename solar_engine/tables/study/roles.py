"""Which columns make no sense as predictors."""

import re

import numpy as np

from solar_engine.columns import Column
from solar_engine.tables.encoding.encoders.indicators import fewest_rows_for_a_level

EMPTY, CONSTANT, ONLY_RARE = "empty", "constant", "no level is common enough"
ROW_NUMBERS, IDENTIFIER, FREE_TEXT = "row numbers", "identifier", "free text"
ONE_ROW = "the same in all rows but one"
NEVER_USABLE = (EMPTY, CONSTANT)

_ROW_NAME = re.compile(r"row[ _.]?(names?|numbers?|no)|unnamed: \d+", re.IGNORECASE)
_ID_NAME = re.compile(r"(?i:(^|[\W_])(id|uuid)$|^id[\W_])|[a-z]I[dD]$")
# These also name measurements, so they count only if no value repeats.
_SERIAL_NAME = re.compile(
    r"(?i:index|obs|no\.?|nr\.?|#|.*[ _](no\.?|key))|[A-Z]ID"
    r"|(?i:([c-ln-z]|pt|pat|patient|subj|subject|case|person|user)id)"  # not aid, bid or mid
)
_CODE_NAME = re.compile(
    r"(?i)(^|[\W_])(zip\d?|(post(al)?|zip|pin)[ _]?code|code|fips|plz|cep|zcta\d?|tract|postal)$"
    r"|^(neighbou?rhood|suburb|district|county|municipality|postleitzahl)$"
)
_FEWEST_ROWS = 10
_LONG_TEXT = 35  # letters


def reason_to_leave_out(column: Column) -> str | None:
    present = column.present
    if len(present) == 0:
        return EMPTY
    # For a category, "missing" is a second level.
    has_second_level = column.kind == "category" and len(present) < len(column.values)
    n_different = np.count_nonzero(present != present[0])
    if not n_different and not has_second_level:
        return CONSTANT
    if n_different in (0, 1, len(present) - 1) and rests_on_one_row(
        column.codes if column.kind == "category" else present
    ):
        return ONE_ROW
    if column.numbers_the_rows or _ROW_NAME.fullmatch(column.name):
        return ROW_NUMBERS
    if column.kind == "number":
        return _numbers_reason(column.name, present)
    return _category_reason(column) if column.kind == "category" else None


def rests_on_one_row(values: np.ndarray) -> bool:
    """Whether all values but one are equal.

    A model fits that row exactly, so it can neither test nor validate the column.
    """
    return len(values) >= _FEWEST_ROWS and np.count_nonzero(values != np.median(values[:3])) == 1


def could_be_labels(column: Column) -> bool:
    """Whether a column is a category or whole numbers, as the labels of schools or patients are."""
    if column.kind != "number" or column.is_scored:
        return column.kind == "category"
    present = column.present
    if not (len(present) and present[0].is_integer()):
        return False
    return bool(np.all(np.isfinite(present) & (present == np.round(present))))


def looks_like_a_code(column: Column) -> bool:
    return column.kind == "number" and bool(_CODE_NAME.search(column.name))


def counts_up(values: np.ndarray) -> bool:
    """Whether the values count the rows from 0 or 1, starting at either end."""
    return len(values) > 2 and any(
        numbers[0] in (0, 1) and np.all(np.diff(numbers) == 1) for numbers in (values, values[::-1])
    )


def _numbers_reason(name: str, values: np.ndarray) -> str | None:
    if counts_up(values):
        return ROW_NUMBERS
    is_id, is_serial = _ID_NAME.search(name), _SERIAL_NAME.fullmatch(name)
    if (is_id or is_serial) and np.all(values == np.round(values)):
        n_distinct = len(np.unique(values))
        if n_distinct == len(values) or (is_id and n_distinct > 2):
            return IDENTIFIER
    return None


def _category_reason(column: Column) -> str | None:
    counts = column.level_counts
    texts = [level for level, count in zip(column.levels, counts, strict=True) if count]
    is_long = np.mean([len(text) for text in texts]) > _LONG_TEXT
    if not column.is_marked:
        if len(texts) > max(counts.sum() / 2, 4):
            return FREE_TEXT if is_long else IDENTIFIER
        if is_long and np.count_nonzero(counts == 1) > max(10, len(texts) / 2):
            return FREE_TEXT
    return ONLY_RARE if counts.max() < fewest_rows_for_a_level(len(column.values)) else None
