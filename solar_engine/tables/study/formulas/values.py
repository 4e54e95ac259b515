"""What a part of a formula is worth in each row, and how one kind of value becomes another."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from difflib import get_close_matches

import numpy as np
import pandas as pd

from solar_engine.columns import DAYS_A_YEAR, Column, Kind, level_text
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.tables.study.formulas import written
from solar_engine.tables.study.formulas.tokens import FormulaError, Place
from solar_engine.wording import folded, named, quoted

_MS_A_DAY = 86_400_000
_DATE_RANGE = (-106_000, 106_000)  # days since 1970: about the years 1680 to 2260, as in pandas
_DATE = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d(:\d\d(\.\d+)?)?)?")
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d{1,2})?")
_NOWHERE = Place(0, 0)


@dataclass(frozen=True)
class Value:
    """A float for each row, or a single one for all rows, with NaN where it is missing.

    A condition is the number 1 or 0, a date its days since 1970, and a text its place in `levels`.
    """

    kind: Kind
    values: Floats
    levels: list[str] = field(default_factory=list)
    order: list[str] = field(default_factory=list)  # of the levels, if they have one
    is_ordinal: bool = False  # that order means something
    is_marked: bool = False  # as a category, by the user or the file
    is_constant: bool = False  # it is written in the formula
    is_replayed: bool = False  # on new rows, which may lack a level or bring an unusable one
    place: Place = _NOWHERE

    @property
    def is_missing(self) -> Mask:
        return np.isnan(self.values)

    @property
    def is_blank(self) -> bool:
        """Whether this is the empty text, which stands for a missing value of any kind."""
        return self.is_constant and self.kind == "category" and not self.levels

    @property
    def codes(self) -> Indices:
        return np.nan_to_num(self.values, nan=-1).astype(np.intp)

    def by_level(self, values: Sequence[float]) -> Floats:
        """Each row's own among `values`, which has one for each level."""
        return np.array([*values, np.nan])[self.codes]


def constant(value: float | str) -> Value:
    if isinstance(value, float):
        return Value("number", np.array([value]), is_constant=True)
    return replace(labelled(np.zeros(1, dtype=np.intp), [value]), is_constant=True)


def labelled(codes: Indices, texts: Sequence[str]) -> Value:
    """The text `texts[code]` in each row. Equal texts merge; a blank one, or -1, is missing."""
    firsts: dict[str, str] = {}
    for text in texts:
        firsts.setdefault(text_key(text), level_text(text))
    firsts.pop("", None)
    places = {key: place for place, key in enumerate(firsts)}
    by_code = np.array([*(places.get(text_key(text), np.nan) for text in texts), np.nan])
    return Value("category", by_code[codes], list(firsts.values()))


def value_of(column: Column) -> Value:
    if column.kind == "date":  # to the millisecond, so that a difference of days is whole
        return Value("date", np.round(column.values * DAYS_A_YEAR * _MS_A_DAY) / _MS_A_DAY)
    stated = column.stated_order, column.is_ordinal, column.is_marked
    return Value(column.kind, column.values, column.levels, *stated)


def cells_of(value: Value) -> np.ndarray | pd.Categorical:
    """A value as the cells of a table's column."""
    if value.kind != "category":
        return moments(value.values).astype("M8[ns]") if value.kind == "date" else value.values
    cells = np.array([*value.levels, None], dtype=object)[value.codes]
    if value.order or value.is_marked:
        return pd.Categorical(cells, value.order or sorted(value.levels), value.is_ordinal)
    return cells


def moments(days: Floats) -> np.ndarray:
    """Days since 1970 as NumPy's dates."""
    return np.round(days * _MS_A_DAY).astype("M8[ms]")


def possible_dates(days: Floats) -> Floats:
    """Days since 1970, with NaN for those too far off to be held as dates."""
    return np.where((days >= _DATE_RANGE[0]) & (days <= _DATE_RANGE[1]), days, np.nan)


def text_key(text: str) -> str:
    """A key that is equal for texts that a column would merge into one level."""
    key = folded(text)
    return key[:-1] if key.endswith(".") and key[-2:-1].isalpha() else key


def number_in(text: str) -> float:
    """The number that a level spells, or NaN."""
    key = folded(text)
    return float(key) if _NUMBER.fullmatch(key) else {"true": 1.0, "false": 0.0}.get(key, np.nan)


def as_numbers(value: Value) -> Floats:
    if value.kind == "date":
        why = "This is a date, where a number is needed. Use year(d), or days(a, b)."
        raise FormulaError(why, value.place)
    if value.kind == "number":
        return value.values
    numbers = [number_in(level) for level in value.levels]
    words = [level for level, x in zip(value.levels, numbers, strict=True) if np.isnan(x)]
    if words and not value.is_replayed:
        why = f"A number is needed, and {quoted(words[0])} is text. Text takes ==, != and in."
        raise FormulaError(why, value.place)
    return value.by_level(numbers)


def as_condition(value: Value) -> Floats:
    """1 where a condition holds, 0 where it does not, and NaN where that is unknown."""
    truths = value.by_level(list(map(number_in, value.levels))) if value.levels else value.values
    is_clear = np.isin(truths, (0, 1))
    if value.kind == "date" or not (value.is_replayed or np.all(is_clear | value.is_missing)):
        why = "This is not a condition. Compare it with something, as in age >= 18 or sex == 'f'."
        raise FormulaError(why, value.place)
    return np.where(is_clear, truths, np.nan)


def as_days(value: Value) -> Floats:
    """The days since 1970 of a date, or of a text that spells one."""
    if value.kind == "date" or value.is_blank:
        return value.values
    if value.is_constant and value.levels and _DATE.fullmatch(value.levels[0]):
        with suppress(ValueError):  # such as the 30th of February
            return np.array(value.levels, dtype="M8[ms]").astype(float) / _MS_A_DAY
    why = "A date is needed: a column of dates, or one in quotes such as '2020-01-31'."
    raise FormulaError(why, value.place)


def as_text(value: Value) -> Value:
    if value.kind == "category":
        return value
    codes, distinct = pd.factorize(value.values, sort=True)
    if value.kind == "number":
        return labelled(codes, [level_text(x) for x in distinct.tolist()])
    texts = np.datetime_as_string(moments(distinct), "s")
    return labelled(codes, [x.replace("T", " ").removesuffix(" 00:00:00") for x in texts])


def alike(values: Sequence[Value]) -> list[Value]:
    """The values as one kind, and with the same levels, so that a row may take any of them."""
    kinds = {x.kind for x in values if not x.is_blank}
    if "date" in kinds:
        return [Value("date", possible_dates(as_days(x))) for x in values]
    if "category" not in kinds:
        return [Value("number", x.values) for x in values]
    texts = list(map(as_text, values))
    levels = [level for text in texts for level in text.levels]
    merged = labelled(np.arange(len(levels)), levels)
    parts = np.split(merged.values, np.cumsum([len(text.levels) for text in texts])[:-1])
    return [
        replace(merged, values=x.by_level(y.tolist())) for x, y in zip(texts, parts, strict=True)
    ]


def matches(value: Value, options: Sequence[Value]) -> Indices:
    """For each row, the place of the first of the constant `options` that it equals, or else -1."""
    for option in options:
        if not option.is_constant:
            raise FormulaError("Only a number, or a text in quotes, can stand here.", option.place)
        if option.is_blank:
            raise FormulaError("Nothing equals a blank. Use missing(x).", option.place)
    if value.kind == "category":
        return np.array([*_matches_of_levels(value, options), -1])[value.codes]
    wanted = [float((as_days if value.kind == "date" else as_numbers)(x)[0]) for x in options]
    places = {number: place for place, number in reversed(list(enumerate(wanted)))}
    codes, distinct = pd.factorize(by_day(value, wanted))
    return np.array([*(places.get(x, -1) for x in distinct.tolist()), -1])[codes]


def by_day(value: Value, constants: Sequence[float] | Floats) -> Floats:
    """A value's numbers. Dates lose their time of day if the constants that they meet have none."""
    is_daily = value.kind == "date" and not np.any(np.mod(constants, 1))
    return np.floor(value.values) if is_daily else value.values


def _matches_of_levels(value: Value, options: Sequence[Value]) -> list[int]:
    keys = [text_key(x.levels[0]) if x.levels else float(x.values[0]) for x in options]
    spellings = [(text_key(level), number_in(level)) for level in value.levels]
    present = {key for both in spellings for key in both}
    for option, key in zip(options, keys, strict=True):
        if key not in present and not value.is_replayed:
            raise _no_such_level(as_text(option).levels[0], value.levels, option.place)
    places = {key: place for place, key in reversed(list(enumerate(keys)))}
    return [places.get(text, places.get(number, -1)) for text, number in spellings]


def closest(text: str, known: Sequence[str]) -> str | None:
    """The one among `known` of which `text` may be a misspelling."""
    by_key = {folded(x): x for x in known}
    return next((by_key[key] for key in get_close_matches(folded(text)[:100], by_key, 1)), None)


def _no_such_level(text: str, levels: list[str], place: Place) -> FormulaError:
    start = f"No row has {quoted(text)}."
    if (meant := closest(text, levels)) is not None:
        return FormulaError(f"{start} Did you mean {quoted(meant)}?", place, written.text(meant))
    return FormulaError(f"{start} There are {named(levels) or 'only blanks'}.", place)
