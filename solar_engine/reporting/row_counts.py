"""How many rows each step of the preparation leaves, from the file to the analysis."""

import numpy as np
import pandas as pd

from solar_engine.reporting.display_table import DisplayTable
from solar_engine.tables.study.plan import Plan
from solar_engine.wording import capital


def row_steps(plan: Plan) -> list[tuple[str, int]]:
    """The file's rows, the filter's, and those after any other step that lost some."""
    counts, n_certain = plan.row_counts, 1 if plan.choices.where is None else 2
    return [x for k, x in enumerate(counts) if k < n_certain or x[1] < counts[k - 1][1]]


def row_sentence(plan: Plan) -> str:
    """The count of rows at each step; blank if there is no filter and every row is used."""
    if len(steps := row_steps(plan)) < 2:
        return ""
    return f"Rows: {'; '.join(f'{n:,} {step}' for step, n in steps)}; {len(plan.rows):,} used."


def row_table(plan: Plan) -> DisplayTable | None:
    """The same counts as a table, with the rows that each step leaves out."""
    if len(steps := row_steps(plan)) < 2:
        return None
    names, counts = zip(*steps, ("used", len(plan.rows)), strict=True)
    lost = -np.diff(counts, prepend=counts[0])
    table = pd.DataFrame({"Step": list(map(capital, names)), "Rows": counts, "Left out": lost})
    return DisplayTable("Rows at each step", table, dict.fromkeys(table.columns[1:], "{:,}".format))
