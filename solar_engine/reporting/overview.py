"""What the overview shows of the table of terms: which rows, and how to read them."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from solar_engine.analysis.explaining.ranking import ranked, ranked_levels
from solar_engine.analysis.explaining.ratios import POINTS_KEY
from solar_engine.analysis.explaining.registry import FIGURES, figures_in
from solar_engine.analysis.explaining.rows import Row
from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.registry.entry import Method
from solar_engine.analysis.running.results import MethodResult
from solar_engine.problem.terms import Term
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.tables import figure_table
from solar_engine.runtime.arrays import Indices
from solar_engine.runtime.caching import cached
from solar_engine.wording import capital, listed

TOP = 20
_MOST_ROWS, _TOP_LEVELS = 200, 10


@dataclass(frozen=True)
class Overview:
    """The top rows of a table of terms, from which Compare and the report draw their figure."""

    table: TermTable
    pending: Sequence[Method] = ()
    truth: Collection[Term] | None = None  # of a simulation, once the user asks for it
    unfolded: Collection[str] = field(default_factory=set)
    shows_all: bool = False
    top: int = TOP
    has_effects: bool = True  # a report leaves them to its table, whose estimates differ a little

    @property
    def lead(self) -> MethodResult:
        return self.table.lead

    @property
    def models(self) -> Sequence[MethodResult]:
        return self.table.models

    @cached
    def chosen(self) -> Indices:
        """The ranked rows that some model has."""
        rows = ranked(self.table)
        return rows[np.any([self.table.values("selected", x, rows) for x in self.models], axis=0)]

    @cached
    def terms(self) -> list[Row]:
        """The top rows, and any true variable that falls outside them."""
        rows, order = self.table.rows, ranked(self.table)
        count = min(max(TOP, len(self.chosen)), _MOST_ROWS) if self.shows_all else self.top
        is_true = np.isin(order, [rows.of_term(term).number for term in self.truth or ()])
        return rows.at(order[is_true | (np.arange(len(order)) < count)])

    def levels(self, row: Row) -> Sequence[Row]:
        """The levels that are shown beneath a category: none, unless it is unfolded."""
        if row.name not in self.unfolded:
            return ()
        return ranked_levels(self.table, row)[: _MOST_ROWS if self.shows_all else _TOP_LEVELS]

    def display_table(self) -> DisplayTable:
        """The chosen terms as a table, for the formats that have no figures."""
        rows = self.table.rows.at(self.chosen)
        shown = figure_table("Overview", self.table, rows, figures_in("report"))
        table = shown.table.assign(**{FIGURES["chosen"].label: self._chosen_by(rows)})
        why = f"not in the model of {self.lead.label}, or without a single figure"
        return replace(shown, table=table.replace("", np.nan), blank_means=why)

    def _chosen_by(self, rows: Sequence[Row]) -> list[str]:
        votes = np.transpose([self.table.values("chosen", x, rows) for x in self.models])
        everyone, labels = len(self.models), np.array([model.label for model in self.models])
        return [
            "(in every model)"
            if not row.span
            else f"All {everyone}"
            if has.all() and everyone > 2
            else listed(labels[has].tolist(), 99)
            for row, has in zip(rows, votes, strict=True)
        ]

    @property
    def key(self) -> str:
        """The sentences that say how to read the figure."""
        kind = self.lead.design.family.words
        words = [
            *self._effects_key(),
            f"Importance divides the {kind.r2} on unseen rows among {self.lead.label}'s variables "
            "(in bold), and those that overlap share their credit; a hollow bar is what one that "
            "it left out would add. Both are optimistic, as the variables were chosen on all rows.",
            "Hold-out t describes, and is not for publishing; in the grey band it is under 2.",
            *(f"{x.label}: {x.help}" for x in figures_in("overview") if self.table.source(x.name)),
        ]
        if any(row.has_levels for row in self.terms):
            words.append("The last three views show a category's best level.")
        if any(self.table.values("near_duplicate", self.lead, self.terms)):
            words.append("≈ marks a near-duplicate, which could take the variable's place.")
        if any(model.block_only for model in self.models):
            words.append("A hollow mark under “Chosen by” is only a member of a correlated block.")
        return " ".join(words)

    def _effects_key(self) -> Iterator[str]:
        if not self.has_effects:
            return
        family = self.lead.design.family
        effects = f"{capital(family.ratio or 'effect')}s are {self.lead.label}'s"
        yield f"{effects}, with its other variables held fixed."
        if family.has_points:
            yield POINTS_KEY
        if any(row.has_levels for row in self.terms):
            yield (
                "A category shows the range of its levels' effects, against the reference level "
                "and those not selected."
            )
        if any(row.term.spline_columns and self.lead.is_curved(row.term) for row in self.terms):
            yield (
                "A curve's effect is over the middle 90% of its rows, and its t is that of its "
                "straight line."
            )
