"""How many rows each step of the preparation leaves, from the file to the analysis."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from solar_engine.analysis.questions.tested_rows import tested_design
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.tables.design import Design
from solar_engine.tables.study.plan import Plan
from solar_engine.wording import capital


def row_steps(plan: Plan) -> list[tuple[str, int]]:
    """The file's rows, the filter's, and those after any other step that lost some."""
    counts, n_certain = plan.row_counts, 1 if plan.choices.where is None else 2
    return [x for k, x in enumerate(counts) if k < n_certain or x[1] < counts[k - 1][1]]


def _steps_to_the_end(design: Design, answers: Mapping[str, Any] | None) -> list[tuple[str, int]]:
    """The steps, the rows used, and those that any tests among the answers could use."""
    steps = [*row_steps(design.plan), ("used", len(design.y))]
    tests = [found for name, found in (answers or {}).items() if name in ("inference", "effect")]
    counts = {len(tested_design(design, found.notes).y) for found in tests} - {len(design.y)}
    steps += [("in the tests", n) for n in sorted(counts, reverse=True)]
    return steps if len(steps) > 2 else []


def row_sentence(design: Design, answers: Mapping[str, Any] | None = None) -> str:
    """The count of rows at each step; blank if there is no filter and every row is used."""
    counts = "; ".join(f"{n:,} {step}" for step, n in _steps_to_the_end(design, answers))
    return f"Rows: {counts}." if counts else ""


def row_table(design: Design, answers: Mapping[str, Any] | None = None) -> DisplayTable | None:
    """The same counts as a table, with the rows that each step leaves out."""
    if not (steps := _steps_to_the_end(design, answers)):
        return None
    names, counts = zip(*steps, strict=True)
    lost = -np.diff(counts, prepend=counts[0])
    table = pd.DataFrame({"Step": list(map(capital, names)), "Rows": counts, "Left out": lost})
    return DisplayTable("Rows at each step", table, dict.fromkeys(table.columns[1:], "{:,}".format))
