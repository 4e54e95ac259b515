"""Replaying a preparation on new rows, with a flag on whatever the fitted rows did not cover."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from solar_engine.core.arrays import Floats, Mask
from solar_engine.errors import InputError
from solar_engine.tables.columns import Column, Kind, columns_of
from solar_engine.tables.encoding import Encoding, Quantity
from solar_engine.tables.levels import OTHER, Indicators
from solar_engine.tables.limits import check_size
from solar_engine.wording import folded, quoted

Flag = tuple[Mask, str]


def kind_of(encoder: Quantity | Indicators) -> Kind:
    if isinstance(encoder, Indicators):
        return "category"
    return "number" if encoder.first_date is None else "date"


def encode_new_rows(
    frame: pd.DataFrame, encoding: Encoding, ranges: Mapping[str, tuple[float, float]]
) -> tuple[Floats, Mask, list[str]]:
    """The design matrix, which rows can be predicted, and each row's flags in words.

    A column that `frame` lacks is taken to be of no use to the model, and gets a filler.
    """
    check_size(len(frame), len(encoding.names))
    given = columns_of(frame, {e.column for e in encoding.encoders if isinstance(e, Indicators)})
    sources = encoding.sources
    rooted = {sources[term.parents[0]][0] for term in encoding.derived if term.kind == "root"}
    columns, flags, is_usable = {}, [], np.ones(len(frame), dtype=bool)
    for encoder in encoding.encoders:
        name, kind = encoder.column, kind_of(encoder)
        column = given.get(name)
        if column is None or column.gaps.all():
            column = Column(name, kind, np.full(len(frame), np.nan))
        if column.kind != kind:
            raise InputError(
                f"{quoted(name)} was a {kind} when fitted, and is a {column.kind} here."
            )
        if name in given and isinstance(encoder, Indicators):
            column = _in_known_spellings(column, encoder)
            flags += _level_flags(column, encoder)
        elif name in given and isinstance(encoder, Quantity):
            lowest = (0.0 if name in rooted else -np.inf) + (encoder.is_logged and name in rooted)
            is_bad = np.isinf(column.values) | (column.values < lowest)
            is_bad |= encoder.is_logged & (column.values <= 0)
            low, high = ranges[name]
            flags += [
                (is_bad, f"no prediction: the model cannot take this {name}"),
                (column.gaps, f"{name} is missing, so its median was used"),
                (
                    ~is_bad & ((column.values < low) | (column.values > high)),
                    f"{name} is outside the fitted range",
                ),
            ]
            is_usable &= ~is_bad
            column = replace(column, values=np.where(is_bad, np.nan, column.values))
        columns[name] = column

    words: list[list[str]] = [[] for _ in range(len(frame))]
    for rows, text in flags:
        for row in np.flatnonzero(rows):
            words[row].append(text)
    return encoding.apply(columns), is_usable, ["; ".join(texts) for texts in words]


def _in_known_spellings(column: Column, encoder: Indicators) -> Column:
    """A code may be 2 in one file, and 2.0 or 02 in another."""
    known = [level for level in (encoder.reference, *encoder.levels, *encoder.pooled) if level]
    by_number = dict(zip(pd.to_numeric(pd.Series(known), errors="coerce"), known, strict=True))
    numbers = pd.to_numeric(pd.Series(column.levels, dtype=object), errors="coerce")
    levels = [
        level if level in known or np.isnan(number) else by_number.get(number, level)
        for level, number in zip(column.levels, numbers, strict=True)
    ]
    return replace(column, levels=levels)


def _level_flags(column: Column, encoder: Indicators) -> list[Flag]:
    known = [encoder.reference, *encoder.levels, *encoder.pooled]
    seen = {folded(level) for level in known if level}
    treated = f"so it counts as {OTHER if encoder.pooled else encoder.reference}"
    flags = [
        (column.values == code, f"{column.name} {quoted(level)} is new, {treated}")
        for code, level in enumerate(column.levels)
        if folded(level) not in seen
    ]
    return flags + [(column.gaps, f"{column.name} is missing, {treated}")] * (None not in known)
