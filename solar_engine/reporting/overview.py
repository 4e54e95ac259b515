"""What the overview shows of the table of terms: which lines, and how to read them."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from solar_engine.analysis.explaining.ranking import ranked, ranked_levels
from solar_engine.analysis.explaining.ratios import POINTS_KEY
from solar_engine.analysis.explaining.registry import FIGURES, figures_in
from solar_engine.analysis.explaining.rows import Row
from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.knowing.findings import Finding, findings
from solar_engine.analysis.registry.entry import Method
from solar_engine.analysis.running.results import MethodResult
from solar_engine.problem.terms import Term
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.findings import said_to_matter
from solar_engine.reporting.tables import figure_table
from solar_engine.runtime.arrays import Indices
from solar_engine.runtime.caching import cached
from solar_engine.wording import capital, listed

TOP = 20
_MOST_LINES, _TOP_PARTS = 200, 10
_LIKELY = 0.2  # a probability that earns a line, though no method chose the term


@dataclass(frozen=True)
class Line:
    """One line of the overview: a term, a level, or a set of similar terms."""

    rows: Sequence[Row]  # only a set has several, and its likeliest comes first
    finding: Finding | None = None
    probability: float = np.nan  # of a set: that any member belongs in the model
    depth: int = 0  # how many unfolded lines it lies within

    @property
    def row(self) -> Row:
        return self.rows[0]

    @property
    def is_set(self) -> bool:
        return len(self.rows) > 1

    @property
    def others(self) -> str:
        """The words that follow the name of a set's first member."""
        rest = self.rows[1:]
        return f"or {rest[0].name}" if len(rest) == 1 else f"or one of {len(rest):,} like it"

    @property
    def name(self) -> str:
        return f"{self.row.name} {self.others}" if self.is_set else self.row.name

    @property
    def n_parts(self) -> int:
        """How many members or levels it unfolds to."""
        return len(self.rows) if self.is_set else len(self.row.span) * self.row.has_levels


@dataclass(frozen=True)
class Overview:
    """The top of a table of terms, from which Compare and the report draw their figure."""

    table: TermTable
    pending: Sequence[Method] = ()
    truth: Collection[Term] | None = None  # of a simulation, once the user asks for it
    unfolded: Collection[str] = field(default_factory=set)  # the names of lines
    shows_all: bool = False
    top: int = TOP
    has_effects: bool = True  # a report leaves them to its table, whose estimates differ a little
    awaits_probabilities: bool = False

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
    def findings(self) -> list[Finding]:
        return findings(self.table)

    @cached
    def has_probabilities(self) -> bool:
        """Whether there are any to show. They wait for the tests, which have the last word."""
        is_ready = self.table.known.is_ready
        return is_ready and self.table.source("probability") is not None

    @cached
    def lines(self) -> list[Line]:
        """The top lines, the findings first; and any true variable that falls outside them."""
        rows, order = self.table.rows, self._order()
        first = [Line(x.members, x, x.probability) for x in self.findings] + self.near_sets()
        rest = order[~np.isin(order, [row.number for line in first for row in line.rows])]
        count = self.top
        if self.shows_all:
            places = np.flatnonzero(np.isin(rest, self.chosen))
            count = min(max(TOP, len(first) + int(places.max(initial=-1)) + 1), _MOST_LINES)
        true = [rows.of_term(term).number for term in self.truth or ()]
        is_shown = np.isin(rest, true) | (len(first) + np.arange(len(rest)) < count)
        return [
            *(x for k, x in enumerate(first) if k < count or any(y.number in true for y in x.rows)),
            *(Line([row]) for row in rows.at(rest[is_shown])),
        ]

    def near_sets(self) -> list[Line]:
        """The sets that are nearly credible, whose members would look unlikely one by one."""
        rows, credible = self.table.rows, self.table.known.credible
        if credible is None or not self.has_probabilities:
            return []
        held = {row.number for x in self.findings for row in x.members}
        return [
            Line(rows.at(rows.of_terms[members]), probability=probability)
            for members, probability in credible.near_sets
            if len(members) > 1 and held.isdisjoint(rows.of_terms[members].tolist())
        ]

    def _order(self) -> Indices:
        """The ranked rows. Outside the leading model, the likely and the early go first."""
        table, rows = self.table, ranked(self.table)
        likely = np.zeros(len(rows))
        if self.has_probabilities:
            likely = np.nan_to_num(table.values("probability", self.lead, rows))
        interest = np.where(
            likely >= _LIKELY, 1 + likely, table.has("replaced_by", self.lead)[rows]
        )
        interest[table.values("selected", self.lead, rows)] = np.inf
        return rows[np.argsort(-interest, kind="stable")]

    @cached
    def terms(self) -> list[Row]:
        """The rows of all the terms on the top lines."""
        return [row for line in self.lines for row in line.rows]

    def parts(self, line: Line) -> list[Line]:
        """The members or levels that are shown beneath a line: none, unless it is unfolded."""
        if line.name not in self.unfolded:
            return []
        rows = line.rows if line.is_set else ranked_levels(self.table, line.row)
        most = _MOST_LINES if self.shows_all else _TOP_PARTS
        return [Line([row], depth=line.depth + 1) for row in rows[:most]]

    def stands_out(self, line: Line) -> bool:
        """Whether a line is said to matter, or until that is known, is in the leading model."""
        if self.has_probabilities:
            return any(line.finding is x for x in said_to_matter(self.findings))
        return not line.depth and any(self.table.values("chosen", self.lead, line.rows))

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

    @cached
    def help(self) -> dict[str, str]:
        """How to read each panel, by the name of its figure."""
        fit, label = self.lead.design.family.words.r2, self.lead.label
        best = ""
        if any(line.n_parts for line in self.lines):
            best = " A category shows its best level, and a set its best member."
        names, effects = " ".join(self._on_names()), " ".join(self._on_effects())
        return {x.name: x.help for x in figures_in("overview") if self.table.source(x.name)} | {
            "name": names,
            "effect": effects,
            "name and effect": f"{names} {effects}",
            "points": POINTS_KEY,
            "importance": f"The {fit} on unseen rows, divided among {label}'s variables. Those "
            "that overlap share their credit, and a set has the sum of its members'. A hollow bar "
            "is what a variable that was left out would add. Both are optimistic, as the variables "
            "were chosen on all rows.",
            "chosen": " ".join(self._on_choices()),
            "path_score": "How early a variable enters the model, with its range over subsamples "
            f"of the rows. A filled dot is selected.{best}",
            "frequency": "The share of the resamples of the rows that select it. A coloured bar "
            f"passes the threshold.{best}",
            "hold_out_t": "A coefficient over its standard error, averaged over two halves of the "
            f"rows; in the grey band it is under 2. It describes, and is not for publishing.{best}",
        }

    @property
    def key(self) -> str:
        """The help in one paragraph, for a report, whose readers cannot point at a heading."""
        labels = {name: x.label for name, x in FIGURES.items()}
        if self.has_probabilities:
            labels["chosen"] = labels["probability"]
        names = ["importance", *(x.name for x in figures_in("overview")), "chosen", "hold_out_t"]
        words = (f"{labels[x]}: {self.help[x]}" for x in names if x in self.help)
        return " ".join([self.help["name"], *words])

    def _on_names(self) -> Iterator[str]:
        if self.has_probabilities:
            yield "What clearly matters comes first, in bold and by importance."
        else:
            yield f"{self.lead.label}'s variables come first, in bold and by importance."
        if any(line.is_set for line in self.lines):
            yield "A line with “or” is a set of similar columns that the data cannot tell apart."
        if any(self.table.values("near_duplicate", self.lead, self.terms)):
            yield "≈ marks a near-duplicate, which could take the variable's place."

    def _on_choices(self) -> Iterator[str]:
        if self.has_probabilities or self.awaits_probabilities:
            yield (
                "How likely it is that the variable, or any member of the set, belongs in the "
                "model, if few variables matter. A tick means that the tests confirm it."
            )
        if any(x.standing == "unconfirmed" for x in self.findings):
            yield "A question mark means that the tests, which assume less, do not."
        yield "Each method that chose it has a mark."
        if any(model.block_only for model in self.models):
            yield "A hollow mark is only a member of a correlated block."

    def _on_effects(self) -> Iterator[str]:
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
        if self.table.has("replaced_by", self.lead).any():
            yield (
                "“Replaced by” marks a variable that enters the path early, but adds little "
                "beside the selected ones that it resembles."
            )
