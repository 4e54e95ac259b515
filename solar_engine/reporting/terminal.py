"""Results for the command line: as text, and as JSON."""

import textwrap
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from solar_engine.analysis.inference import Inference
from solar_engine.analysis.results import Results
from solar_engine.reporting import formats
from solar_engine.reporting.alternatives import model_table, summarize_alternatives
from solar_engine.reporting.data_tables import column_table
from solar_engine.reporting.inference import (
    ERRORS,
    P_FORMATS,
    interval_table,
    p_value_table,
    summarize_inference,
)
from solar_engine.reporting.summary import summarize
from solar_engine.reporting.tables import VOTES, comparison
from solar_engine.simulation.study import Study
from solar_engine.tables.columns import columns_of
from solar_engine.tables.design import Design
from solar_engine.tables.reading import Table
from solar_engine.tables.roles import reason_to_leave_out
from solar_engine.wording import counted


def results_as_json(results: Results, seed: int, errors: pd.DataFrame | None) -> dict[str, Any]:
    extra = {} if errors is None else {"prediction_error": by_row(errors)}
    return extra | {
        "rows_used": results.rows_used,
        "seed": seed,
        "notes": results.notes,
        "warnings": results.warnings,
        "failures": results.failures,
        "methods": {
            name: {
                "selected": model.selected,
                "coefficients": model.coefficients,
                "intercept": model.intercept,
                "r2": model.r2,
            }
            for name, model in results.methods.items()
        },
    }


def results_as_text(results: Results, seed: int, errors: pd.DataFrame | None) -> str:
    models = list(results.methods.values())
    table = comparison(models, with_intercept=True).drop(columns=VOTES)
    rows = [
        list(table.columns),
        *([name, *(formats.number(x) or "." for x in row)] for name, *row in table.to_numpy()),
        ["", *("" for _ in models)],
        ["Number selected", *(str(len(model.selected)) for model in models)],
        ["R-squared", *(formats.share(model.r2) for model in models)],
    ]
    footer = f"{results.rows_used:,} rows used, seed {seed}. A dot means not selected."
    notes = _notes(results.notes, results.warnings)
    parts = [_wrapped(" ".join(summarize(results))), _aligned(rows), footer, notes]
    if errors is not None:
        lines = (
            [label, formats.number(rmse), formats.share(r2)]
            for label, rmse, r2 in errors.to_numpy()
        )
        parts.insert(3, _aligned([["On unseen rows", "RMSE", "R-squared"], *lines]))
    return "\n\n".join(filter(None, parts))


def table_as_json(table: Table) -> dict[str, Any]:
    columns = []
    for name, column in columns_of(table.frame).items():
        with np.errstate(all="ignore"):
            mean = column.present.sum() / np.float64(len(column.present))
        columns.append(
            {
                "name": name,
                "type": column.kind,
                "missing": int(column.is_missing.sum()),
                "mean": float(mean) if column.kind == "number" and np.isfinite(mean) else None,
                "left_out": reason_to_leave_out(column),
            }
        )
    rows = len(table.frame)
    return {"rows": rows, "columns": columns, "notes": table.notes, "warnings": table.doubts}


def table_as_text(table: Table) -> str:
    described = column_table(columns_of(table.frame)).astype(str)
    size = f"{counted(len(table.frame), 'row')} and {counted(len(described), 'column')}."
    rows = [list(described.columns), *described.to_numpy().tolist()]
    parts = [size, _aligned(rows, str.ljust), _notes(table.notes, table.doubts)]
    return "\n\n".join(filter(None, parts))


def inference_as_text(
    found: Inference, design: Design, notes: list[str], warnings: list[str]
) -> str:
    def rows(table: pd.DataFrame) -> str:
        cells = {
            name: table[name].map(P_FORMATS.get(name, formats.number)) for name in table.columns[1:]
        }
        return _aligned([list(table.columns), *table.assign(**cells).to_numpy().tolist()])

    parts = [
        _wrapped(" ".join(summarize_inference(found, design))),
        rows(p_value_table(found)),
        f"The last two columns are too small to report. {len(design.y):,} rows used.",
        f"On one half of the rows, as selected on the other, with {ERRORS[found.errors]} errors:",
        rows(interval_table(found.held_out, found.tests.level)),
        _notes(notes, warnings),
    ]
    return "\n\n".join(filter(None, parts))


def alternatives_as_text(
    models: pd.DataFrame, design: Design, notes: list[str], warnings: list[str]
) -> str:
    rows = [
        [str(size), formats.share(r2), formats.number(mse), names]
        for _, names, size, r2, mse in model_table(models).to_numpy()
    ]
    table = _aligned([["Size", "R-squared", "MSE", "Variables"], *rows], str.ljust)
    summary = _wrapped(" ".join(summarize_alternatives(models, design)))
    return "\n\n".join([summary, table, f"{len(design.y):,} rows used.", _notes(notes, warnings)])


def study_as_text(study: Study, about: dict[str, Any], tables: list[pd.DataFrame]) -> str:
    heading = (
        f"{study.title}: {counted(about['repeats'], 'simulated data set')}, {about['settings']}."
    )
    shown = [
        x.dropna(axis=1, how="all").to_string(
            index=False, float_format="{:.3f}".format, max_rows=70
        )
        for x in tables
    ]
    legend = "A column ending in _se is the Monte Carlo error. Any second table is of one data set."
    return "\n\n".join([_wrapped(heading), _wrapped(study.explanation), *shown, legend])


def by_row(table: pd.DataFrame) -> dict[str, Any]:
    """For JSON, which has no NaN or infinity."""
    cells = table.replace([np.inf, -np.inf], np.nan).astype(object)
    return cells.where(cells.notna(), None).to_dict("index")


def _notes(notes: list[str], warnings: list[str]) -> str:
    lines = [f"Note: {note}" for note in notes if note not in warnings]
    lines += [f"WARNING: {warning}" for warning in warnings]
    return "\n".join(_wrapped(line, indent="  ") for line in lines)


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(_printable(text), 100, subsequent_indent=indent)


def _aligned(rows: list[list[str]], align: Callable[[str, int], str] = str.rjust) -> str:
    """The first column goes to the left, and the others as `align` puts them."""
    cells = pd.DataFrame(rows).map(_printable)
    widths = cells.map(len).max()
    return "\n".join(
        "  ".join([first.ljust(widths[0]), *map(align, rest, widths[1:])]).rstrip()
        for first, *rest in cells.to_numpy()
    )


def _printable(text: str) -> str:
    """Control codes in a user's text must not drive the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
