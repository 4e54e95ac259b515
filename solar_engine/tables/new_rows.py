"""Replaying a preparation on new rows, with a flag on whatever the fitted rows did not cover."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from solar_engine.errors import InputError
from solar_engine.runtime.arrays import Floats, Mask
from solar_engine.tables.columns import Column, columns_of
from solar_engine.tables.encoders.encoder import Encoder, Flag
from solar_engine.tables.encoders.quantity import Quantity
from solar_engine.tables.encoding import Encoding
from solar_engine.tables.limits import check_size
from solar_engine.wording import quoted


def encode_new_rows(
    frame: pd.DataFrame, encoding: Encoding, ranges: Mapping[str, tuple[float, float]]
) -> tuple[Floats, Mask, list[str]]:
    """The design matrix, which rows can be predicted, and each row's flags in words.

    A column that `frame` lacks is taken to be of no use to the model, and gets a filler.
    """
    terms = encoding.terms
    check_size(len(frame), len(terms.labels))
    given = columns_of(frame, {e.column for e in encoding.encoders if e.kind == "category"})
    rooted = {
        terms.of_column(x.parents[0]).sources[0] for x in encoding.derived if x.kind == "root"
    }
    columns, is_usable = {}, np.ones(len(frame), dtype=bool)
    flags: list[Flag] = []
    for encoder in encoding.encoders:
        name, kind = encoder.column, encoder.kind
        column = given.get(name)
        if column is None or column.is_missing.all():
            column = Column(name, kind, np.full(len(frame), np.nan))
        if column.kind != kind:
            raise InputError(
                f"{quoted(name)} was a {kind} when fitted, and is a {column.kind} here."
            )
        if name in given:
            column, own_flags = encoder.adopt(column)
            flags += own_flags
        if name in given and name in ranges:
            is_bad = _is_impossible(column.values, encoder, name in rooted)
            is_outside = (column.values < ranges[name][0]) | (column.values > ranges[name][1])
            flags += [
                (is_bad, f"no prediction: the model cannot take this {name}"),
                (is_outside & ~is_bad, f"{name} is outside the fitted range"),
            ]
            is_usable &= ~is_bad
            column = replace(column, values=np.where(is_bad, np.nan, column.values))
        columns[name] = column

    words: list[list[str]] = [[] for _ in range(len(frame))]
    for rows, text in flags:
        for row in np.flatnonzero(rows):
            words[row].append(text)
    return encoding.apply(columns), is_usable, ["; ".join(texts) for texts in words]


def _is_impossible(values: Floats, encoder: Encoder, is_rooted: bool) -> Mask:
    """Where a value is infinite, or lacks the logarithm or the root that the model takes."""
    if isinstance(encoder, Quantity) and encoder.is_logged:
        return np.isinf(values) | ((values < 1) if is_rooted else (values <= 0))
    return np.isinf(values) | (is_rooted & (values < 0))
