"""The terms of a comparison, the most important first."""

from collections.abc import Sequence, Set
from dataclasses import dataclass, replace

import numpy as np

from solar_engine.analysis.explaining.importance import (
    gained_with,
    lost_without,
    lost_without_levels,
)
from solar_engine.analysis.running.results import MethodResult
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.problem.terms import Term
from solar_engine.runtime.arrays import Floats, Indices
from solar_engine.runtime.caching import remembered
from solar_engine.runtime.threads import serial_blas
from solar_engine.selectors.evidence import Frequencies
from solar_engine.selectors.solar.l0_path import L0Path
from solar_engine.tables.design import Design

_NEAR_DUPLICATE = 0.95  # a correlation
_MOST_CHECKED = 40  # terms, for a near-duplicate
_MOST_TRIED = 20  # terms, for what they would add


@dataclass(frozen=True)
class Row:
    """A term, or one of its levels."""

    name: str
    term: Term
    span: range  # its columns of the matrix
    importance: float = np.nan  # NaN outside the leading model
    gain: float = np.nan  # what it would add to that model; known for the first few outside it
    twin: str = ""  # a near-duplicate, which could take its place
    levels: tuple["Row", ...] = ()  # if it has several columns

    def is_in(self, columns: Set[int]) -> bool:
        """A shrunk category has no columns, and is in every model."""
        return not self.span or not columns.isdisjoint(self.span)

    @property
    def is_level(self) -> bool:
        return self.span != self.term.span


def ranked(
    lead: MethodResult, models: Sequence[MethodResult], unseen: CrossValidation
) -> list[Row]:
    """The leading model's terms by importance; then the others by votes, and by their gain.

    Controls are no finding, and have no row. A shrunk category has one.
    """
    design = lead.design
    found, members = (np.zeros((len(models), len(design.names))) for _ in range(2))
    for index, model in enumerate(models):
        found[index, model.found], members[index, model.block_members] = 1, 1
    support = _support(models, len(design.names))
    own, in_model = set(lead.found.tolist()), set(lead.fit.columns.tolist())

    def place(row: Row) -> tuple[float, ...]:
        span = slice(row.span.start, row.span.stop)
        return (
            not row.is_in(own),
            not row.is_in(in_model),
            0.0 if np.isnan(row.importance) else -row.importance,
            -found[:, span].max(axis=1, initial=0).sum(),
            np.inf if np.isnan(row.gain) else -row.gain,
            -support[span].max(initial=0),
        )

    rows = sorted(_measured(lead, unseen=unseen), key=place)
    tried = [row.span for row in rows if not row.is_in(in_model)][:_MOST_TRIED]
    gains = _gains(lead, unseen, tried)
    rows = sorted(
        (replace(x, gain=gains[x.span]) if x.span in gains else x for x in rows), key=place
    )
    return [replace(x, levels=tuple(sorted(x.levels, key=place))) if x.levels else x for x in rows]


def places(rows: Sequence[Row], n_columns: int) -> Indices:
    """Each column's place in the order of these rows and their levels. Controls come last."""
    order = [j for row in rows for level in row.levels or [row] for j in level.span]
    place = np.full(n_columns, len(order))
    place[order] = np.arange(len(order))
    return place


def _gains(lead: MethodResult, unseen: CrossValidation, spans: list[range]) -> dict[range, float]:
    known = _known_gains(lead)
    if new := [span for span in spans if span not in known]:
        with serial_blas():
            known |= zip(new, gained_with(lead, unseen, new), strict=True)
    return {span: known[span] for span in spans}


@remembered
def _known_gains(lead: MethodResult) -> dict[range, float]:
    """It grows, since the terms worth trying change as more methods finish."""
    return {}


def _support(models: Sequence[MethodResult], n_columns: int) -> Floats:
    """For each column, its frequencies and its scores on the paths, added up."""
    total = np.zeros(n_columns)
    for model in models:
        if isinstance(model.evidence, Frequencies):
            total += model.evidence.shares
        elif isinstance(model.evidence, L0Path):
            total += model.evidence.scores
    return total


@remembered
@serial_blas()
def _measured(lead: MethodResult, *, unseen: CrossValidation) -> list[Row]:
    design, in_model = lead.design, set(lead.fit.columns.tolist())
    terms = design.candidates
    levels = {x.span: [range(j, j + 1) for j in x.span] for x in terms if x.has_levels}
    spans = [*(x.span for x in terms), *(level for x in levels.values() for level in x)]
    spans = [span for span in spans if not in_model.isdisjoint(span)]
    lost = dict(zip(spans, lost_without(lead, unseen, spans), strict=True))
    single = [x.span for x in terms if x.span in lost and not x.has_levels]
    single.sort(key=lambda span: -lost[span])
    twins = _twins(design, np.array([span[0] for span in single[:_MOST_CHECKED]], int))

    def row(name: str, term: Term, span: range) -> Row:
        parts = tuple(row(design.names[x[0]], term, x) for x in levels.get(span, ()))
        return Row(
            name, term, span, lost.get(span, np.nan), twin=twins.get(span[0], ""), levels=parts
        )

    shrunk = zip(design.shrunk, lost_without_levels(lead, unseen), strict=True)
    return [
        *(row(term.name, term, term.span) for term in terms),
        *(Row(term.name, term, term.span, share) for term, share in shrunk),
    ]


def _twins(design: Design, columns: Indices) -> dict[int, str]:
    problem, twins = design.problem, {}
    own = problem.X[:, columns] - problem.X[:, columns].mean(axis=0)
    own /= problem.spreads[columns] * len(own)
    products = own.T @ problem.X - np.outer(own.sum(axis=0), problem.shift[:-1])
    for column, closeness in zip(columns, np.abs(products) / problem.spreads, strict=True):
        sources = set(design.terms.of_column(column).sources)
        close = np.flatnonzero(closeness >= _NEAR_DUPLICATE).tolist()
        if others := [j for j in close if sources.isdisjoint(design.terms.of_column(j).sources)]:
            twins[int(column)] = design.names[max(others, key=closeness.__getitem__)]
    return twins
