"""Which of a model's terms took the place of one that enters the path early and is left out."""

from typing import TYPE_CHECKING

import numpy as np

from solar_engine.analysis.running.results import MethodResult
from solar_engine.analysis.validating.stability import CLOSE_CORRELATION
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.wording import listed

if TYPE_CHECKING:
    from solar_engine.analysis.explaining.table import TermTable

_FEWEST_EARLY, _MOST_EARLY, _MOST_NAMED = 5, 40, 3  # terms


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
    """For each row, the terms whose parts of the predictions it follows closely; or ""."""
    parts = _parts(model)
    if not parts:
        return [""] * len(rows)
    names, fitted = list(parts), _unit(np.column_stack(list(parts.values())))
    found = (_fewest_close(_unit(table.design.X[:, x.span]), fitted) for x in table.rows.at(rows))
    return [listed(names[place] for place in places) if places else "" for places in found]


def _fewest_close(columns: Floats, parts: Floats) -> list[int]:
    """The few parts, chosen one by one, that together correlate closely with one of the columns."""
    left, chosen = columns[:, np.abs(columns.T @ parts).max(axis=1).argmax()], []
    for _ in range(_MOST_NAMED):
        chosen.append(int(np.abs(left @ parts).argmax()))
        best = parts[:, chosen[-1]]
        left, parts = left - best * (best @ left), parts - np.outer(best, best @ parts)
        if 1 - left @ left >= CLOSE_CORRELATION**2:
            return chosen
        parts = _unit(parts)
    return []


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
    """Centred columns of length 1, or of 0 where nothing varies."""
    centred = columns - columns.mean(axis=0)
    lengths = np.linalg.norm(centred, axis=0)
    return centred / np.where(lengths > 1e-12, lengths, np.inf)
