"""The file's columns behind an analysis's formulas, and replaying those formulas on new rows."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from solar_engine.columns import Column, Kind, columns_of, names_of
from solar_engine.errors import InputError
from solar_engine.runtime.arrays import Floats
from solar_engine.tables.design import Design
from solar_engine.tables.encoding.encoders.encoder import Flag
from solar_engine.tables.encoding.encoders.indicators import Level, in_known_spellings
from solar_engine.tables.study.formulas import written
from solar_engine.tables.study.formulas.formulas import Formulas
from solar_engine.tables.study.formulas.values import cells_of, number_in, text_key, value_of
from solar_engine.wording import quoted


@dataclass(frozen=True)
class Source:
    """A column of the fitted file that a formula uses, as it was in the fitted rows."""

    kind: Kind
    levels: list[Level]  # of a category, the commonest first
    quantiles: Floats  # of numbers or dates: the lowest, the median and the highest

    @classmethod
    def of(cls, column: Column) -> Self:
        if column.kind != "category":
            finite = column.values[np.isfinite(column.values)]
            quantiles = np.quantile(finite if len(finite) else 0.0, [0, 0.5, 1], method="lower")
            return cls(column.kind, [], quantiles)
        counts = column.level_counts
        order = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
        levels: list[Level] = [column.levels[code] for code in order]
        return cls(column.kind, levels if column.is_complete else [*levels, None], np.zeros(0))

    def adopt(self, cells: pd.Series, name: str) -> Column:
        """The cells of new rows as a column of the fitted kind."""
        column = columns_of(cells.to_frame(name), {name} if self.kind == "category" else ())[name]
        if column.is_missing.all():
            return Column(name, self.kind, column.values)
        numbers = np.array([*map(number_in, column.levels), np.nan])
        if self.kind == "number" and column.levels and not np.isnan(numbers[:-1]).any():
            return Column(name, "number", numbers[column.codes])  # the model has it as a category
        if column.kind != self.kind:
            raise InputError(
                f"{quoted(name)} was a {self.kind} when fitted, and is a {column.kind} here."
            )
        return in_known_spellings(column, [level for level in self.levels if level])

    def flags(self, column: Column) -> list[Flag]:
        """A flag for each level that the fitted rows lacked, which may be a misspelling."""
        known = {text_key(level) for level in self.levels if level}
        return [
            (column.values == code, f"{column.name} {quoted(level)} is new")
            for code, level in enumerate(column.levels)
            if known and text_key(level) not in known
        ]


def sources_of(design: Design, frame: pd.DataFrame) -> dict[str, Source]:
    """The columns of the fitted file `frame` that the design's formulas and its filter need."""
    choices = design.plan.choices
    if not (formulas := choices.formulas):
        return {}
    modelled = [*design.plan.predictors, *([design.horizon.column] if design.horizon else [])]
    of_model = set(formulas.sources(x for x in modelled if x in choices.computed))
    names = of_model.union(formulas.sources(written.columns_in(choices.where)))
    columns = columns_of(frame.loc[:, [name in names for name in names_of(frame)]])
    # Of a column that only the filter uses, such as a name, no value needs to be kept.
    return {
        name: Source.of(x.at(design.plan.rows))
        if name in of_model
        else Source(x.kind, [], np.zeros(0))
        for name, x in columns.items()
    }


def replayed(
    given: pd.DataFrame,
    formulas: Formulas,
    sources: Mapping[str, Source],
    wanted: Iterable[str],
    required: Collection[str],
) -> tuple[pd.DataFrame, list[Flag]]:
    """The `wanted` columns that new rows have or that can be computed, and flags on those rows.

    Of the sources, only a `required` one is refused if its kind has changed.
    """
    columns = {}
    for name in (name for name in sources if name in given):
        try:
            columns[name] = sources[name].adopt(given[name], name)
        except InputError:
            if name in required:
                raise

    def can_compute(names: Iterable[str]) -> bool:
        return columns.keys() >= set(formulas.sources(names))

    filtered = written.columns_in(formulas.where)
    made = [x for x in wanted if x in formulas.computed and can_compute([x])]
    some = formulas.only([*made, *filtered] if can_compute(filtered) else made)
    some = replace(some, where=formulas.where if can_compute(filtered) else None)
    cells = {name: cells_of(value_of(column)) for name, column in columns.items()}
    frame, is_kept, _ = some.applied(pd.DataFrame(cells, given.index), is_replayed=True)
    flags = [x for name in columns if name in required for x in sources[name].flags(columns[name])]
    if is_kept is not None:
        flags.append((is_kept == 0, "the filter would have left this row out"))
        flags.append((np.isnan(is_kept), "this row lacks a value that the filter needs"))
    plain = given[[x for x in given if x not in formulas.computed]]
    return pd.concat([plain, frame[made]], axis=1), flags
