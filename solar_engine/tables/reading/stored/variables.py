"""Columns as statistical programs keep them: with labels, and with time as a count."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from solar_engine.columns import level_text
from solar_engine.runtime.arrays import Floats
from solar_engine.tables import remedies
from solar_engine.tables.reading.cells.phrases import MOST_LEVELS
from solar_engine.tables.reading.cells.spelling import number_in
from solar_engine.tables.reading.stored.typed import Columns, note_durations, typed_columns
from solar_engine.tables.reading.table import Log
from solar_engine.wording import named, quoted

_MOST_SECONDS = 9e12  # that 64 bits of microseconds hold


@dataclass(frozen=True)
class Variable:
    """A column of an R, Stata, SPSS or SAS file, with what the file says about it."""

    values: pa.Array | None  # None if they cannot be read
    label: str = ""
    value_labels: Mapping[Any, str] = field(default_factory=dict)
    is_ordinal: bool = False
    declares_missing: bool = False
    duration_unit: str | None = None


def columns_of(variables: Mapping[str, Variable], types: Mapping[str, str], log: Log) -> Columns:
    """The variables as columns, with categories wherever the value labels make them."""
    if declared := [name for name, variable in variables.items() if variable.declares_missing]:
        log.note(
            "declared-missing-codes",
            f"Read the codes that the file declares missing in {named(declared)} as missing.",
            columns=declared,
        )
    columns, labelled, by_unit = {}, [], defaultdict(list)
    for name, variable in variables.items():
        values, labels = variable.values, variable.value_labels
        if (label := " ".join(variable.label.split())) not in ("", name):
            log.labels[name] = label
        if variable.duration_unit:
            by_unit[variable.duration_unit].append(name)
        if values is not None and labels and types.get(name) in (None, "category"):
            codes = values.to_pandas()
            if codes.dtype != "category":  # a factor may have kept the labels that it was made of
                codes = _with_labels(name, codes, labels, name in types, log)
                if codes.dtype == "category":
                    values = pa.array(codes.cat.as_ordered() if variable.is_ordinal else codes)
                    labelled.append(name)
        columns[name] = None if values is None else pa.chunked_array([values])
    if labelled:
        log.note(
            "value-labels",
            f"Read {named(labelled)} as categories, by the file's value labels.",
            columns=labelled,
        )
    for unit, names in by_unit.items():
        note_durations(names, unit, log)
    return typed_columns(columns, types, log)


def timestamps(seconds: Floats) -> pa.Array:
    """The times that lie so many seconds after the start of 1970. An infinite one is missing."""
    known = np.abs(seconds) < _MOST_SECONDS
    counts = np.round(1e6 * np.where(known, seconds, 0)).astype(np.int64)
    return pa.array(counts, pa.timestamp("us"), mask=~known)


def _with_labels(
    name: str, codes: pd.Series, labels: Mapping[Any, str], is_category: bool, log: Log
) -> pd.Series:
    """A column's codes as a category of their labels, or unchanged if only some have one."""
    present = sorted(set(codes.dropna()) - {""})
    spelled = set() if is_category else _spelled_out(present, labels)
    known = [code for code in present if code in labels and code not in spelled]
    if len(known) < len(present) and not is_category:
        if known:  # the ends of a scale, or a code such as 99 for “refused”
            examples = named(f"{level_text(code)} = {labels[code]}" for code in known)
            log.doubt(
                "partial-value-labels",
                f"Only some values of {quoted(name)} have labels ({examples}), so its codes were "
                "kept.",
                "Set its type to category, or recode those values if they mean missing.",
                remedies.read_as("category", [name]),
                columns=[name],
            )
        return codes
    texts = [labels.get(code, "").strip() or level_text(code) for code in present]
    if len(set(texts)) < len(texts):
        texts = [f"{text} ({level_text(code)})" for text, code in zip(texts, present, strict=True)]
    return codes.map(dict(zip(present, texts, strict=True))).astype(pd.CategoricalDtype(texts))


def _spelled_out(codes: list[Any], labels: Mapping[Any, str]) -> set[Any]:
    """The codes of a quantity whose labels only repeat them in one unit, as “1.500 EUR” does."""
    by_unit = defaultdict(set)
    for code in codes:
        number = number_in(labels.get(code, "").strip())
        if number and code in (number.value, round(1000 * number.value, 6)):
            by_unit[number.unit].add(code)
    spelled = max(by_unit.values(), key=len, default=set())
    return spelled if len(spelled) > max(MOST_LEVELS, len(codes) / 2) else set()
