"""Replaying a preparation on new rows, with a flag on whatever the fitted rows did not cover."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from solar_engine.columns import Column, columns_of
from solar_engine.errors import InputError
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.tables.encoding.encoders.encoder import Encoder, Flag
from solar_engine.tables.encoding.encoders.quantity import Quantity
from solar_engine.tables.encoding.encoding import Encoding
from solar_engine.tables.limits import check_size
from solar_engine.wording import listed, quoted


class NewRows(NamedTuple):
    """New rows, encoded for prediction."""

    X: Floats
    levels: Indices  # of the categories that have intercepts
    is_usable: Mask
    flags: list[str]  # each row's, in words


def encode_new_rows(
    frame: pd.DataFrame,
    encoding: Encoding,
    ranges: Mapping[str, tuple[float, float]],
    needs: Collection[str],
) -> NewRows:
    """The design matrix of new rows, which of them can be predicted, and their flags in words.

    The model `needs` some columns. The others only help to fill those: they may be absent, and
    they never cost a row its prediction.
    """
    terms, needs = encoding.terms, dict.fromkeys(needs)
    check_size(len(frame), len(terms.labels))
    given = columns_of(frame, {e.column for e in encoding.encoders if e.kind == "category"})
    rooted = {
        terms.of_column(x.parents[0]).sources[0] for x in encoding.derived if x.kind == "root"
    }
    columns, absent, is_usable = {}, set(), np.ones(len(frame), dtype=bool)
    flags: dict[str, list[Flag]] = {}
    for encoder in encoding.encoders:
        name, kind = encoder.column, encoder.kind
        column = given.get(name)
        if column is None or (column.kind != kind and name not in needs):
            absent.add(name)
        if column is None or name in absent or column.is_missing.all():
            column = Column(name, kind, np.full(len(frame), np.nan))
        if column.kind != kind:
            raise InputError(
                f"{quoted(name)} was a {kind} when fitted, and is a {column.kind} here."
            )
        if name not in absent:
            column, flags[name] = encoder.adopt(column)
            given[name] = column  # a word that has no score is now missing
        if name not in absent and name in ranges:
            is_bad = _is_impossible(column.values, encoder, name in rooted)
            is_outside = (column.values < ranges[name][0]) | (column.values > ranges[name][1])
            if name in needs:
                flags[name].append((is_bad, f"no prediction: the model cannot take this {name}"))
                is_usable &= ~is_bad
            else:
                flags[name].append((is_bad, f"this {name} cannot be used, and was ignored"))
            flags[name].append((is_outside & ~is_bad, f"{name} is outside the fitted range"))
            column = replace(column, values=np.where(is_bad, np.nan, column.values))
        columns[name] = column

    shown: list[Flag] = []
    helped: dict[str, Mask] = {}  # the rows in which each helper had a say
    for name in filter(needs.__contains__, flags):
        if columns[name].needs_filling:
            is_missing = given[name].is_missing
            shown += _imputation_flags(name, is_missing, encoding, columns, absent)
            for helper in encoding.helpers(name):
                helped[helper] = helped.get(helper, False) | is_missing
        shown += flags[name]
    for name in (name for name in flags if name in helped and name not in needs):
        shown += [(rows & helped[name], text) for rows, text in flags[name]]
    words: list[list[str]] = [[] for _ in range(len(frame))]
    for rows, text in shown:
        for row in np.flatnonzero(rows):
            words[row].append(text)
    return NewRows(
        encoding.apply(columns, absent),
        encoding.levels(columns),
        is_usable,
        ["; ".join(texts) for texts in words],
    )


def _imputation_flags(
    name: str, is_missing: Mask, encoding: Encoding, columns: Mapping[str, Column], absent: set[str]
) -> list[Flag]:
    """Flags that say how each new row's missing value of one predictor was imputed."""
    start = f"{name} is missing, so"
    if not encoding.has_imputer(name):
        return [(is_missing, f"{start} its median was used")]
    helpers = encoding.helpers(name)
    has_help = np.zeros_like(is_missing)
    for helper in (columns[x] for x in helpers if x not in absent):
        has_help |= ~helper.is_missing | (helper.kind == "category")
    lacking = [x for x in helpers if x in absent]
    without = f" (the new rows have no usable {listed(lacking, 3)})" if lacking else ""
    return [
        (is_missing & has_help, f"{start} it was estimated from other predictors{without}"),
        (is_missing & ~has_help, f"{start} its mean was used{without}"),
    ]


def _is_impossible(values: Floats, encoder: Encoder, is_rooted: bool) -> Mask:
    """Where a value is infinite, or lacks the logarithm or the root that the model takes."""
    if isinstance(encoder, Quantity) and encoder.is_logged:
        return np.isinf(values) | ((values < 1) if is_rooted else (values <= 0))
    return np.isinf(values) | (is_rooted & (values < 0))
