"""The table of terms in the saved document: for each model, the figures that it has worked out."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from solar_engine.analysis.explaining.registry import FIGURES
from solar_engine.analysis.explaining.rows import rows_of
from solar_engine.analysis.explaining.table import Known, known_figures
from solar_engine.analysis.running.results import MethodResult


def figures_record(model: MethodResult) -> dict[str, Any]:
    """A model's known figures. Rows that simply count from 0 are not written out."""
    return {
        name: {
            "revision": FIGURES[name].revision,
            "rows": None if rows[-1] == len(rows) - 1 else rows,
            "values": values.tolist() if values.dtype == object else values,
        }
        for name, (rows, values) in dict(known_figures(model)).items()
    }


def restore_figures(model: MethodResult, record: Mapping[str, Any]) -> None:
    """Give a model its saved figures, but for any that this release lacks or defines otherwise."""
    for name in record.keys() & FIGURES.keys():
        saved, figure = record[name], FIGURES[name]
        if saved.get("revision", 1) != figure.revision:
            continue
        values = figure.blanks(len(saved["values"]))
        values[:] = list(map(str, saved["values"])) if figure.format == "text" else saved["values"]
        rows = np.array(range(len(values)) if saved["rows"] is None else saved["rows"], np.intp)
        steps = np.diff(rows, prepend=-1, append=len(rows_of(model.design.terms)))
        if not 0 < len(rows) == len(values) or steps.min() <= 0:
            raise ValueError("a figure does not agree with its rows")
        known_figures(model)[name] = Known(rows, values)
