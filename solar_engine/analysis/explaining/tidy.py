"""The table of terms as one long DataFrame, for `Results.tidy`."""

from typing import Any

import numpy as np
import pandas as pd

from solar_engine.analysis.explaining.registry import figures_in
from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.running.results import MethodResult
from solar_engine.runtime.arrays import Indices
from solar_engine.tables.encoding.encoders.indicators import MISSING


def tidy(table: TermTable) -> pd.DataFrame:
    """A row for each method and coefficient: the matrix's columns, then the levels' intercepts."""
    rows, encoding = table.rows, table.design.encoding
    numbers, names = list(range(rows.n_columns)), list(table.design.names)
    places: list[int] = []  # of those levels, among a model's level effects
    for row in rows.at(np.flatnonzero(~rows.has_columns)):
        levels = row.term.learnt.levels
        numbers += [row.number] * len(levels)
        names += [f"{row.name} = {level or MISSING}" for level in levels]
        places += encoding.level_spans[row.term.sources[0]][: len(levels)]
    own = np.array(numbers, dtype=np.intp)
    variables = np.array([term.name for term in table.design.terms], dtype=object)[rows.owners[own]]

    def frame(model: MethodResult) -> pd.DataFrame:
        figures, of_variables = _figures(table, model, own)
        if places:
            intercepts = table.design.intercepts.effects(model.fit)
            figures["coefficient"][rows.n_columns :] = intercepts[places]
        labels = {"method": model.key, "term": names}
        return pd.DataFrame(labels | figures | {"variable": variables} | of_variables)

    return pd.concat(map(frame, table.models), ignore_index=True)


def _figures(
    table: TermTable, model: MethodResult, own: Indices
) -> tuple[dict[str, Any], dict[str, Any]]:
    """A model's figures in the rows `own`; and the joint ones of those rows' whole terms."""
    wholes = table.rows.wholes[own]
    alone = np.where(table.rows.is_part_of_curve[own], wholes, own)
    figures, of_variables = {}, {}
    for figure in figures_in("tidy"):
        figures[figure.name] = table.values(figure.name, model, alone if figure.is_joint else own)
        filled = [(figures[figure.name], own)]
        if figure.is_joint and figure.format != "text":
            of_variables[f"variable_{figure.name}"] = x = table.values(figure.name, model, wholes)
            filled.append((x, wholes))
        for values, rows in filled if figure.if_unselected is not None else ():
            values[~table.values("selected", model, rows)] = figure.if_unselected
    return figures, of_variables
