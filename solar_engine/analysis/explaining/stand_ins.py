"""Which of a model's terms took the place of one that enters the path early and is left out."""

from typing import TYPE_CHECKING

import numpy as np

from solar_engine.analysis.running.results import MethodResult
from solar_engine.analysis.validating.stability import CLOSE_CORRELATION
from solar_engine.runtime.arrays import Floats, Indices, Mask

if TYPE_CHECKING:
    from solar_engine.analysis.explaining.table import TermTable

_FEWEST_EARLY, _MOST_EARLY = 5, 40  # terms


def passed_over(table: "TermTable", model: MethodResult) -> Mask:
    """The terms that a model lacks, though they are among as many first on the path as it has."""
    rows, is_early = table.rows, np.zeros(len(table.rows), dtype=bool)
    if path := table.source("path_score"):
        scores = np.nan_to_num(table.values("path_score", path, rows.of_terms))
        scores[rows.holding(table.design.as_given.controls)[rows.of_terms]] = 0.0
        count = np.clip(len(model.terms), _FEWEST_EARLY, _MOST_EARLY)
        first = np.argsort(-scores, kind="stable")[:count]
        is_early[rows.of_terms[first[scores[first] > 0]]] = True
    return is_early & ~rows.holding(model.fit.columns)


def replacements(table: "TermTable", model: MethodResult, rows: Indices) -> list[str]:
    """For each row, the term whose part of the predictions it follows most closely; or ""."""
    parts = _parts(model)
    if not parts:
        return [""] * len(rows)
    names, X = list(parts), table.design.X
    fitted = _unit(np.column_stack(list(parts.values())))
    closeness = (np.abs(_unit(X[:, x.span]).T @ fitted).max(axis=0) for x in table.rows.at(rows))
    return [names[x.argmax()] if x.max() >= CLOSE_CORRELATION else "" for x in closeness]


def _parts(model: MethodResult) -> dict[str, Floats]:
    """What each term that the model found, and each shrunk category, adds to its predictions."""
    design = model.design
    parts = {
        term.name: design.X[:, term.span] @ [model.slopes.get(j, 0.0) for j in term.span]
        for term in model.terms
    }
    if design.shrunk:
        effects = design.intercepts.effects(model.fit)[design.levels]
        parts |= dict(zip((term.name for term in design.shrunk), effects, strict=True))
    return parts


def _unit(columns: Floats) -> Floats:
    centred = columns - columns.mean(axis=0)
    lengths = np.linalg.norm(centred, axis=0)
    return centred / np.where(lengths > 0, lengths, 1.0)
