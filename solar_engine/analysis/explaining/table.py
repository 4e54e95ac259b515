"""The one table of terms, which Compare, the terminal, the documents and the saved file read."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from solar_engine.analysis.explaining.registry import FIGURES
from solar_engine.analysis.explaining.rows import Row, Rows, rows_of
from solar_engine.analysis.knowing.knowledge import Knowledge, knowledge_of
from solar_engine.analysis.running.results import MethodResult, Results
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.runtime.arrays import Indices, Mask
from solar_engine.runtime.caching import cached, remembered
from solar_engine.runtime.threads import serial_blas

Values = np.ndarray[Any, Any]  # numbers, flags or text


class Known(NamedTuple):
    """The values of one figure that have been worked out so far, in rising order of their rows."""

    rows: Indices
    values: Values


class TermTable:
    """Every registered figure, for each model and each term or level.

    A value is worked out when it is first read, and kept on its model. So a table is cheap to
    make, and one for more methods or another cut repeats no work.
    """

    def __init__(
        self, results: Results, models: Sequence[MethodResult] = (), known: Knowledge | None = None
    ) -> None:
        """`models` are the methods' own by default; they may include the user's cuts and rival."""
        self.results: Results = results
        self.known: Knowledge = known or knowledge_of(results)
        self.models = list(models or results.methods.values())
        self.design, self.lead, self.seed = results.design, results.lead, results.analysis.seed
        self.rows: Rows = rows_of(self.design.terms)

    @cached
    def unseen(self) -> CrossValidation:
        """The analysis's folds, in which importance and gain are measured."""
        return CrossValidation(self.results.analysis, self.design)

    @remembered
    def has(self, name: str, model: MethodResult) -> Mask:
        """The rows for which this model has this figure."""
        return FIGURES[name].rows(self, model)

    def source(self, name: str) -> MethodResult | None:
        """The model whose values stand for a figure: the leading one, or the first that has any."""
        others = [] if FIGURES[name].is_costly else self.models
        return next((x for x in (self.lead, *others) if self.has(name, x).any()), None)

    def values(
        self, name: str, model: MethodResult, rows: Sequence[Row] | Indices | None = None
    ) -> Values:
        """A model's figure in these rows, by default all; NaN, False or "" where it has none."""
        numbers = np.arange(len(self.rows)) if rows is None else np.asarray(rows, dtype=np.intp)
        values, has = FIGURES[name].blanks(len(numbers)), self.has(name, model)[numbers]
        known = self._worked_out(name, model, numbers[has])
        values[has] = known.values[np.searchsorted(known.rows, numbers[has])]
        return values

    def _worked_out(self, name: str, model: MethodResult, rows: Indices) -> Known:
        figure = FIGURES[name]
        known = known_figures(model).get(name, Known(rows[:0], figure.blanks(0)))
        is_new = np.zeros(len(self.rows), dtype=bool)
        is_new[rows], is_new[known.rows] = True, False
        if len(new := np.flatnonzero(is_new)):
            values = figure.blanks(len(new))
            with serial_blas():
                values[:] = figure.work_out(self, model, new)
            order = np.argsort(rows := np.append(known.rows, new))
            known = Known(rows[order], np.append(known.values, values)[order])
            known_figures(model)[name] = known  # replaced whole, as other threads may be reading
        return known

    def work_out_all(self) -> None:
        """Work out every figure: a costly one for the leading model, and the others for all."""
        for name, figure in FIGURES.items():
            for model in [self.lead] if figure.is_costly else self.models:
                self.values(name, model)


@remembered
def known_figures(model: MethodResult) -> dict[str, Known]:
    """The figures that this model has worked out, or taken from a saved file, by name."""
    return {}


def nameless(figures: Mapping[str, Known]) -> dict[str, Known]:
    """The figures that still hold when columns are renamed, as text may not."""
    return {name: x for name, x in dict(figures).items() if FIGURES[name].format != "text"}
