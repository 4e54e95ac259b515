"""The order of the table of terms: the most important first."""

from typing import TYPE_CHECKING

import numpy as np

from solar_engine.analysis.explaining.rows import Row
from solar_engine.analysis.running.results import MethodResult
from solar_engine.runtime.arrays import Floats, Indices, Mask
from solar_engine.runtime.caching import remembered

if TYPE_CHECKING:
    from solar_engine.analysis.explaining.table import TermTable

_MOST_CHECKED = 40  # terms, for a near-duplicate
_MOST_TRIED = 20  # terms, for what they would add


@remembered
def ranked(table: "TermTable") -> Indices:
    """The rows of the leading model's terms by importance; then the others by votes and gain.

    Controls are no finding, and are left out. A shrunk category is ranked.
    """
    return _in_order(table, _candidates(table), table.values("gain", table.lead))


def ranked_levels(table: "TermTable", row: Row) -> list[Row]:
    """The rows of a category's levels, in the manner of `ranked`; none for any other row."""
    return table.rows.at(_in_order(table, np.array(row.span))) if row.has_levels else []


@remembered
def places(table: "TermTable") -> Indices:
    """Each column's place in the order of the ranked terms and their levels. Controls come last."""
    rows, columns = table.rows, np.arange(table.rows.n_columns)
    of_term = np.full(len(rows), len(rows))
    of_term[ranked(table)] = np.arange(len(ranked(table)))
    within = np.where(
        rows.is_part_of_curve[columns], columns, np.argsort(_in_order(table, columns))
    )
    return np.argsort(np.lexsort([within, of_term[rows.wholes[columns]]]))


def promising(table: "TermTable", model: MethodResult) -> Mask:
    """The first few terms outside the leading model, whose gain is worth its refits."""
    is_tried = np.zeros(len(table.rows), dtype=bool)
    if model is table.lead:
        outside = _candidates(table)[~table.values("selected", model, _candidates(table))]
        is_tried[_in_order(table, outside)[:_MOST_TRIED]] = True
    return is_tried


def most_important(table: "TermTable", model: MethodResult) -> Mask:
    """The leading model's first few numbers and curves, which are checked for near-duplicates."""
    is_checked = np.zeros(len(table.rows), dtype=bool)
    if model is table.lead:
        own = table.rows.at(_candidates(table)[table.values("selected", model, _candidates(table))])
        single = np.array([row for row in own if row.span and not row.has_levels], dtype=np.intp)
        order = np.argsort(-_importance(table)[single], kind="stable")
        is_checked[single[order[:_MOST_CHECKED]]] = True
    return is_checked


@remembered
def _candidates(table: "TermTable") -> Indices:
    """The rows of the terms that are no controls, and then those of the shrunk categories."""
    rows, design = table.rows, table.design
    is_free = rows.holding(np.delete(np.arange(rows.n_columns), design.as_given.controls))
    without_columns = rows.at(np.flatnonzero(~rows.has_columns))
    shrunk = [row for row in without_columns if row.term in design.shrunk]
    return np.append(rows.of_terms[is_free[rows.of_terms]], np.array(shrunk, dtype=np.intp))


def _in_order(table: "TermTable", rows: Indices, gains: Floats | None = None) -> Indices:
    """These rows, sorted by the figures of the leading model and then by those of all methods."""
    lead, (votes, support) = table.lead, _backing(table)
    gain = np.full(len(rows), np.nan) if gains is None else gains[rows]
    keys = [
        ~table.values("chosen", lead, rows),
        ~table.values("selected", lead, rows),
        -_importance(table)[rows],
        -votes[rows],
        np.nan_to_num(-gain, nan=np.inf),
        -support[rows],
    ]
    return rows[np.lexsort(keys[::-1])]


@remembered
def _importance(table: "TermTable") -> Floats:
    """The leading model's importances, or 0."""
    return np.nan_to_num(table.values("importance", table.lead))


@remembered
def _backing(table: "TermTable") -> tuple[Floats, Floats]:
    """Each row's votes; and the sum of its frequencies and path scores, at its best column."""
    rows, methods = table.rows, table.results.methods.values()
    votes = np.sum([table.values("chosen", model) for model in methods], axis=0) * rows.has_columns
    support = np.zeros(rows.n_columns)
    for model in methods:
        for name in ("frequency", "path_score"):
            support += np.nan_to_num(table.values(name, model)[: rows.n_columns])
    return votes, np.nan_to_num(rows.from_columns(support, np.maximum))
