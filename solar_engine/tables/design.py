"""From a table to the matrix that the selectors see."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from solar_engine.core.arrays import Floats
from solar_engine.errors import InputError
from solar_engine.wording import counted, named, quoted

FEWEST_ROWS = 10


@dataclass(frozen=True)
class Design:
    X: Floats
    y: Floats
    names: list[str]
    response: str
    notes: list[str]


def prepare(frame: pd.DataFrame, target: str, exclude: tuple[str, ...]) -> Design:
    if unknown := [name for name in (target, *exclude) if name not in frame]:
        raise InputError(f"The table has no column {named(unknown)}.")
    numbers = frame.drop(columns=list(set(exclude) - {target})).select_dtypes("number")
    if len(frame) and target not in numbers:
        raise InputError(f"The response {quoted(target)} holds text, not numbers.")
    complete = numbers.dropna()
    if len(complete) < FEWEST_ROWS:
        raise InputError(f"Too few rows: {len(complete)} usable, and {FEWEST_ROWS} are needed.")
    if infinite := list(complete.columns[np.isinf(complete).any()]):
        raise InputError(f"There are infinite values in {named(infinite)}.")
    varying = list(complete.columns[complete.max() > complete.min()])
    if target not in varying:
        raise InputError(f"The response {quoted(target)} is constant.")
    names = [name for name in varying if name != target]
    if not names:
        raise InputError("No usable predictor: every other column is text, constant or left out.")
    notes = []
    if unused := list(frame.columns.difference([*varying, *exclude], sort=False)):
        notes.append(f"Left out as text or constant: {named(unused)}.")
    if len(complete) < len(frame):
        notes.append(f"Left out {counted(len(frame) - len(complete), 'row')} with gaps.")
    X = np.ascontiguousarray(complete[names].to_numpy(float))
    return Design(X, complete[target].to_numpy(float), names, target, notes)
