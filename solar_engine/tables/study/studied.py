"""The table as an analysis sees it: with its computed columns, and only the rows that it keeps."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from solar_engine.columns import Column, columns_of, names_of
from solar_engine.messages import Message, refusal
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.tables.study import roles
from solar_engine.tables.study.choices import Choices
from solar_engine.tables.study.formulas.evaluation import Evaluation
from solar_engine.tables.study.formulas.formulas import ALL_ROWS, Formulas
from solar_engine.wording import counted, quoted

LONGEST_SHOWN = 200  # characters of a formula in a note


@dataclass(frozen=True, eq=False)
class Studied:
    """A table after its formulas and its filter."""

    frame: pd.DataFrame  # the rows kept, with the computed columns
    rows: Indices  # their positions in the file
    whole: pd.DataFrame  # all the file's rows, with the computed columns
    notes: list[Message] = field(default_factory=list)

    def columns(self, categories: Collection[str] = ()) -> dict[str, Column]:
        """The columns of the rows kept. One that numbers the file's rows is still known for it."""
        columns = columns_of(self.frame, categories)
        if len(self.frame) < len(self.whole):
            for name in filter(lambda x: columns[x].kind == "number", _row_numbers(self.whole)):
                columns[name] = replace(columns[name], numbers_the_rows=True)
        return columns


def studied(frame: pd.DataFrame, choices: Choices) -> Studied:
    """Apply the choices' formulas and filter to a table. It needs no other choice to be valid."""
    if not choices.formulas:
        return Studied(frame, np.arange(len(frame)), frame)
    formulas = choices.formulas.spelled_as(dict.fromkeys(names_of(frame)))
    whole, is_kept, evaluations = formulas.applied(frame)
    rows = np.arange(len(frame)) if is_kept is None else np.flatnonzero(is_kept == 1)
    notes = [
        x for name in formulas.computed for x in _notes(name, formulas, evaluations[name], rows)
    ]
    if is_kept is not None:
        notes.append(_filter_note(formulas, is_kept))
    return Studied(whole if len(rows) == len(frame) else whole.iloc[rows], rows, whole, notes)


def _row_numbers(frame: pd.DataFrame) -> list[str]:
    numbers = frame.select_dtypes(["integer", "floating"], exclude="timedelta")
    steps = np.diff(numbers.iloc[:3].to_numpy(float, na_value=np.nan), axis=0)
    likely = numbers.loc[:, np.all((np.abs(steps) == 1) | np.isnan(steps), axis=0)]
    return [x for x, column in columns_of(likely).items() if roles.counts_up(column.present)]


def _notes(name: str, formulas: Formulas, found: Evaluation, rows: Indices) -> list[Message]:
    formula = quoted(formulas.computed[name], LONGEST_SHOWN)
    notes = [Message.note("computed", f"Computed {quoted(name)} as {formula}.", columns=[name])]
    if count := int(found.is_undefined[rows].sum()):
        gist = (
            f"{quoted(name)} is missing in {counted(count, 'row')} where its formula has no "
            "answer, as for a division by 0 or the logarithm of 0."
        )
        notes.append(Message.note("undefined-values", gist, columns=[name]))
    if count := int(found.is_partial[rows].sum()):
        gist = (
            f"In {counted(count, 'row')}, {quoted(name)} takes the mean of fewer items, since "
            "some are blank."
        )
        notes.append(Message.note("partial-means", gist, columns=[name]))
    return notes


def _filter_note(formulas: Formulas, is_kept: Floats) -> Message:
    where, n_kept = quoted(formulas.where, LONGEST_SHOWN), int(np.sum(is_kept == 1))
    if not n_kept:
        raise refusal(f"No row meets the filter {where}.", ALL_ROWS, code="empty-filter")
    gist = f"Kept the {n_kept:,} of {counted(len(is_kept), 'row')} where {where}."
    if n_unknown := int(np.isnan(is_kept).sum()):
        gist += f" Those left out include {n_unknown:,} where a missing value leaves that unknown."
    return Message.note("filtered", gist)
