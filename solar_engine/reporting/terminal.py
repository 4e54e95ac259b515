"""Results for the command line: as text, and as JSON."""

import textwrap
from typing import Any

import pandas as pd

from solar_engine.analysis.results import Results
from solar_engine.reporting import formats
from solar_engine.reporting.summary import summarize
from solar_engine.reporting.tables import VOTES, comparison


def results_as_json(results: Results, seed: int) -> dict[str, Any]:
    return {
        "rows_used": results.rows_used,
        "seed": seed,
        "notes": results.notes,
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


def results_as_text(results: Results, seed: int) -> str:
    models = list(results.methods.values())
    table = comparison(models).drop(columns=VOTES)
    rows = [
        list(table.columns),
        *([name, *(formats.number(x) or "." for x in row)] for name, *row in table.to_numpy()),
        ["(intercept)", *(formats.number(model.intercept) for model in models)],
        ["", *("" for _ in models)],
        ["Number selected", *(str(len(model.selected)) for model in models)],
        ["R-squared", *(formats.share(model.r2) for model in models)],
    ]
    footer = f"{results.rows_used:,} rows used, seed {seed}. A dot means not selected."
    parts = [_wrapped(" ".join(summarize(results))), _aligned(rows), footer, _notes(results.notes)]
    return "\n\n".join(filter(None, parts))


def _notes(notes: list[str]) -> str:
    return "\n".join(_wrapped(f"Note: {note}", indent="  ") for note in notes)


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(_printable(text), 100, subsequent_indent=indent)


def _aligned(rows: list[list[str]]) -> str:
    """The first column to the left, the others to the right."""
    cells = pd.DataFrame(rows).map(_printable)
    widths = cells.map(len).max()
    return "\n".join(
        "  ".join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]).rstrip()
        for first, *rest in cells.to_numpy()
    )


def _printable(text: str) -> str:
    """Control codes in a user's text must not drive the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
