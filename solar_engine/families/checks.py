"""The inputs of a family's diagnostics, and the charts and tables that they give back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from solar_engine.families.outcome import Outcome
from solar_engine.runtime.arrays import Floats, Indices, Mask

MOST_POINTS = 1000  # of a curve


class PredictedRows(NamedTuple):
    """Rows' observed responses, beside a model's linear predictors for them."""

    y: Any  # the family's own `Response`
    eta: Floats  # with the offset
    weights: Floats
    exposures: Floats

    @property
    def effective_rows(self) -> float:
        """Kish's effective sample size, which is smaller where the weights are unequal."""
        return float(self.weights.sum() ** 2 / (self.weights @ self.weights))

    def grouped(self, by: Floats, most: int) -> list["PredictedRows"]:
        """Cut the rows into groups of about equal size, from the lowest `by`; ties share one."""
        _, place, counts = np.unique(by, return_inverse=True, return_counts=True)
        middles = np.cumsum(counts) - counts / 2
        labels = (most * middles // len(by))[place]
        return [PredictedRows(*(x[labels == label] for x in self)) for label in np.unique(labels)]


class FittedTerm(NamedTuple):
    name: str
    sources: tuple[str, ...]  # the table's columns that it is made of
    columns: Mask  # of the refit's `X`


class Refit(NamedTuple):
    """A selected model refitted without a penalty."""

    rows: PredictedRows
    X: Floats  # standardised
    coefficients: Floats
    terms: list[FittedTerm]


@dataclass(frozen=True, eq=False)
class FittedModel:
    """One method's model and its predictions for its training rows, as diagnostics need them."""

    label: str
    outcome: Outcome
    rows: PredictedRows
    n_columns: int
    refit: Callable[[], Refit]


class Series(NamedTuple):
    """One set of points in a chart."""

    x: Floats
    y: Floats
    drawn: Literal["dots", "marks", "line", "steps"]  # dots are rows, and marks groups of them
    hover: Sequence[str] = ()  # for each point; by default its coordinates
    name: str = ""  # in the legend
    bounds: tuple[Floats, Floats] | None = None  # of an interval about each `y`


class Chart(NamedTuple):
    """A chart, free of any library that draws it. Its words are plain text."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    guide: tuple[float, float, float] | None = None  # a dashed line through 0: slope, from and to
    in_percent: Literal["", "y", "xy"] = ""  # the axes that show shares


class Statistics(NamedTuple):
    """A table of tests. The column "p" holds p-values, and any other decimals are statistics."""

    title: str
    table: pd.DataFrame


class Check(NamedTuple):
    """One diagnostic: its charts or table, and the sentences on how to read them."""

    shown: list[Chart] | Statistics
    reading: str


def thinned(count: int) -> Indices:
    """Evenly spread indices into `count` points, enough to draw a curve."""
    return np.linspace(0, count - 1, min(count, MOST_POINTS)).round().astype(np.intp)
