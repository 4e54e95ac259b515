"""A table's columns, each of one of three kinds: numbers, dates or categories."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Literal

import numpy as np
import pandas as pd

from solar_engine.errors import InputError
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.caching import cached
from solar_engine.wording import folded, named

Kind = Literal["number", "date", "category"]

_EPOCH = pd.Timestamp("1970-01-01")
DAYS_A_YEAR = 365.25


@dataclass(frozen=True)
class Column:
    """One column of the user's table, as floats with NaN where a cell is missing.

    `values` are numbers, a date's years since 1970, or a category's positions in `levels`. A number
    with `levels` is an ordered category, scored from 1.
    """

    name: str
    kind: Kind
    values: Floats
    levels: list[str] = field(default_factory=list)
    merged: list[str] = field(default_factory=list)  # levels that had several spellings
    is_marked: bool = False  # as a category, by the user or the file
    stated_order: list[str] = field(default_factory=list)  # of the levels, if the file has one
    is_ordinal: bool = False  # the file says that this order means something
    numbers_the_rows: bool = False  # in the file, though a filter has left gaps

    @property
    def is_scored(self) -> bool:
        return self.kind == "number" and bool(self.levels)

    @property
    def is_text(self) -> bool:
        return self.kind == "category" and bool(self.levels)

    @property
    def is_missing(self) -> Mask:
        return np.isnan(self.values)

    @cached
    def is_finite(self) -> bool:
        return np.count_nonzero(np.isfinite(self.values)) == len(self.values)

    @cached
    def is_complete(self) -> bool:
        return self.is_finite or not self.is_missing.any()

    @property
    def needs_filling(self) -> bool:
        """Whether missing values must be imputed. Those of a category are a level instead."""
        return self.kind != "category" and not self.is_complete

    @property
    def present(self) -> Floats:
        """The values that are not missing."""
        return self.values if self.is_complete else self.values[~self.is_missing]

    @property
    def codes(self) -> Indices:
        """A category's positions in `levels`, with -1 where it is missing."""
        return np.nan_to_num(self.values, nan=-1).astype(np.intp)

    @property
    def level_counts(self) -> Indices:
        return np.bincount(self.present.astype(np.intp), minlength=len(self.levels))

    def at(self, rows: Indices) -> "Column":
        return replace(self, values=self.values[rows])


def columns_of(frame: pd.DataFrame, categories: Collection[str] = ()) -> dict[str, Column]:
    names = names_of(frame)
    frame = frame.infer_objects()
    is_number = [
        dtype.kind in "biuf" and name not in categories
        for name, dtype in zip(names, frame.dtypes, strict=True)
    ]
    # One conversion for all numbers: a wide table would spend seconds on single columns.
    numbers = iter(frame.loc[:, is_number].to_numpy(dtype=float, na_value=np.nan).T)
    return {
        name: Column(name, "number", next(numbers))
        if is_number[position]
        else _other_column(name, frame.iloc[:, position], name in categories)
        for position, name in enumerate(names)
    }


def names_of(frame: pd.DataFrame) -> list[str]:
    names = pd.Index(map(str, frame.columns))
    if names.has_duplicates:
        raise InputError(f"Several columns are named {named(names[names.duplicated()].unique())}.")
    return names.tolist()


def moment_of(years: float) -> datetime:
    """The date and time that lies so many years after the start of 1970."""
    return (_EPOCH + pd.Timedelta(seconds=round(years * DAYS_A_YEAR * 86_400))).to_pydatetime()


def date_text(years: float) -> str:
    return moment_of(years).date().isoformat()


def _other_column(name: str, cells: pd.Series, is_marked: bool) -> Column:
    """Read cells as dates, or else as a category in which variants of a spelling are merged."""
    is_date = pd.api.types.infer_dtype(cells) in ("datetime64", "datetime", "date")
    if is_date and not is_marked:
        moments = pd.to_datetime(cells, utc=True).dt.tz_localize(None)
        days = ((moments - _EPOCH) / pd.Timedelta(days=1)).to_numpy(float, na_value=np.nan)
        return Column(name, "date", days / DAYS_A_YEAR)

    codes, spellings = pd.factorize(cells)
    counts = np.bincount(codes[codes >= 0], minlength=len(spellings))
    texts = [level_text(spelling) for spelling in spellings]
    by_key: dict[str, list[int]] = {}
    for code in sorted(range(len(texts)), key=lambda code: (-counts[code], texts[code])):
        by_key.setdefault(folded(texts[code]), []).append(code)
    for key in [x for x in by_key if x[-1:].isalpha() and f"{x}." in by_key]:
        by_key[key] += by_key.pop(f"{key}.")  # a stray full stop
    by_key.pop("", None)  # blank text is missing
    positions = np.full(len(texts) + 1, np.nan)  # the last is for the code -1
    levels: list[str] = []
    merged = []
    for key in sorted(by_key, key=_natural_order):
        positions[by_key[key]] = len(levels)
        levels.append(texts[by_key[key][0]])  # the commonest spelling
        if len(by_key[key]) > 1:
            merged.append(levels[-1])
    column = Column(name, "category", positions[codes], levels, merged, is_marked)
    return _with_stated_order(column, cells.dtype) if cells.dtype == "category" else column


def _with_stated_order(column: Column, dtype: pd.CategoricalDtype) -> Column:
    """Give a category the order of levels in its pandas `dtype`, unless that is merely sorted."""
    spelled = {folded(level): level for level in column.levels}
    keys = dict.fromkeys(folded(level_text(level)) for level in dtype.categories)
    order = [spelled[key] for key in keys if key in spelled]
    is_stated = dtype.ordered or order not in (sorted(order), column.levels)
    order = order if is_stated else []
    return replace(column, is_marked=True, stated_order=order, is_ordinal=bool(dtype.ordered))


def level_text(value: object) -> str:
    """A cell's value as the name of a level, with its spacing tidied and no trailing ".0"."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)  # a missing value turns a column of codes into floats
    return " ".join(str(value).split())


def _natural_order(key: str) -> tuple[int, str]:
    return (len(key) if key.isdigit() else 10**6, key)
