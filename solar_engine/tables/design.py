"""From a table to the matrix that the selectors see."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
import pandas as pd

from solar_engine.core.arrays import Floats, Indices
from solar_engine.core.copies import standard_deviations
from solar_engine.core.problem import Problem
from solar_engine.errors import InputError
from solar_engine.tables import roles
from solar_engine.tables.choices import Choices
from solar_engine.tables.columns import Column, columns_of, date_text, names_of
from solar_engine.tables.encoding import Encoding, Quantity, logarithm
from solar_engine.tables.levels import MISSING, OTHER, Indicators, fewest_rows_for_a_level
from solar_engine.tables.limits import check_size
from solar_engine.tables.plan import Plan, make_plan
from solar_engine.tables.structure import structure_notes, structured_problem
from solar_engine.wording import counted, listed, named, quoted

_LARGEST_VALUE = 1e100


@dataclass(frozen=True, eq=False)
class Design:
    X: Floats
    y: Floats
    plan: Plan
    columns: dict[str, Column]  # those that the analysis needs, in the rows used
    encoding: Encoding

    @cached_property
    def names(self) -> list[str]:
        return self.encoding.names

    @cached_property
    def scales(self) -> Floats:
        return standard_deviations(self.problem.X)

    @property
    def response(self) -> str:
        choices = self.plan.choices
        return f"log({choices.target})" if choices.target in choices.log else choices.target

    @cached_property
    def problem(self) -> Problem:
        return structured_problem(self.X, self.y, self.columns, self.encoding, self.plan.choices)

    @property
    def notes(self) -> list[str]:
        return [
            *self.plan.notes,
            *_encoding_notes(self),
            *self.structure_notes,
        ]

    @property
    def structure_notes(self) -> list[str]:
        return structure_notes(self.columns, self.plan.choices)

    def described(self, names: Iterable[str]) -> list[str]:
        """These variables for a sentence, with three or more levels of a category as one item."""
        category = {
            x: e.column
            for e in self.encoding.encoders
            if isinstance(e, Indicators)
            for x in e.names
        }
        names = list(names)
        counts = Counter(category[name] for name in names if name in category)
        items = (
            f"{category[x]} ({counts[category[x]]} levels)"
            if counts[category.get(x, "")] > 2
            else x
            for x in names
        )
        return list(dict.fromkeys(items))

    def learnt_from(self, rows: Indices) -> "Design":
        """The design as it would be if the table had only these of its rows."""
        columns = {name: column.at(rows) for name, column in self.columns.items()}
        return encoded(columns, replace(self.plan, rows=self.plan.rows[rows]))

    def encode_rows(self, other: "Design", rows: Indices) -> Floats:
        """Some rows of `other`, prepared as this design's were."""
        return self.encoding.apply({name: c.at(rows) for name, c in other.columns.items()})


def prepare(frame: pd.DataFrame, choices: Choices) -> Design:
    check_size(*frame.shape)
    choices = Choices(**{item.name: getattr(choices, item.name) for item in fields(Choices)})
    choices = choices.spelled_as(dict.fromkeys(names_of(frame)))
    columns = columns_of(frame, set(choices.categories))
    plan = make_plan(columns, choices)
    needed = [choices.target, *plan.predictors, choices.weights, choices.split_by, choices.order_by]
    used = {name: columns[name] for name in needed if name is not None}
    if not np.array_equal(plan.rows, np.arange(len(frame))):
        used = {name: column.at(plan.rows) for name, column in used.items()}
    with np.errstate(over="ignore"):
        design = encoded(used, plan)
    largest = np.append(np.maximum(design.X.max(0), -design.X.min(0)), np.abs(design.y).max())
    if largest.max() > _LARGEST_VALUE:
        name = [*design.names, design.response][int(largest.argmax())]
        raise InputError(f"{quoted(name)} reaches {largest.max():g}, too large to compute with.")
    return design


def encoded(columns: dict[str, Column], plan: Plan, encoding: Encoding | None = None) -> Design:
    """By the given encoding, or by one learnt from these columns."""
    choices = plan.choices
    encoding = encoding or Encoding.learn([columns[name] for name in plan.predictors], choices)
    y = columns[choices.target].values
    y = logarithm(y, choices.target) if choices.target in choices.log else np.array(y)
    return Design(encoding.apply(columns), y, plan, columns, encoding)


def _encoding_notes(design: Design) -> list[str]:
    notes, fewest = [], fewest_rows_for_a_level(len(design.y))
    categories = [e for e in design.encoding.encoders if isinstance(e, Indicators)]
    if categories:
        references = (f"{quoted(e.column)} with {quoted(e.reference)}" for e in categories)
        notes.append(
            "Each level of a category is compared with its commonest level: "
            f"{listed(references, most=100)}."
        )
    if pools := [e for e in categories if e.pooled]:
        sizes = (f"{quoted(e.column)} ({counted(len(e.pooled), 'level')})" for e in pools)
        notes.append(f"Levels with under {fewest} rows are pooled as {OTHER} in {listed(sizes)}.")
    if gappy := [e.column for e in categories if None in (*e.levels, *e.pooled)]:
        notes.append(f"An empty cell counts as the level {MISSING} in {named(gappy)}.")
    for encoder in categories:
        column = design.columns[encoder.column]
        counts = dict(zip(column.levels, column.level_counts, strict=True))
        for level in encoder.levels:
            if level and counts[level] < fewest:
                notes.append(
                    f"In {quoted(column.name)}, {quoted(level)} has only "
                    f"{counted(counts[level], 'row')}. Check that it is not a misspelling."
                )
        if column.merged:
            notes.append(
                f"In {quoted(column.name)}, spellings that differ only in case or spacing are "
                f"merged into {named(column.merged)}."
            )
    for dates in design.encoding.encoders:
        if isinstance(dates, Quantity) and dates.first_date is not None:
            start = date_text(dates.first_date)
            notes.append(f"{quoted(dates.column)} is a time trend, in years since {start}.")
    predictors = (design.columns[name] for name in design.plan.predictors)
    if codes := [column.name for column in predictors if roles.looks_like_a_code(column)]:
        notes.append(f"{named(codes)}: used as a quantity. If it is a code, make it a category.")
    if np.isin(design.y, (0, 1)).all():
        notes.append(
            "The response is 0 or 1, so this is a linear probability model: a coefficient is a "
            "change in the chance of a 1, and predictions can fall outside 0 to 1."
        )
    return notes
