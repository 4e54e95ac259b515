"""What the overview shows: its rows, and what each model says of them."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from solar_engine.analysis.explaining.effects import effect_columns
from solar_engine.analysis.explaining.ranking import Row
from solar_engine.analysis.explaining.ratios import POINTS_KEY
from solar_engine.analysis.registry.entry import Method
from solar_engine.analysis.running.results import MethodResult
from solar_engine.inference.holdout import STATISTICS
from solar_engine.problem.terms import Term
from solar_engine.reporting import formats
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.selectors.evidence import Frequencies
from solar_engine.selectors.solar.l0_path import L0Path
from solar_engine.wording import capital, listed

TOP = 20
_MOST_ROWS, _TOP_LEVELS = 200, 10
_T = STATISTICS.index("t")


@dataclass(frozen=True)
class Overview:
    lead: MethodResult
    models: Sequence[MethodResult]
    rows: Sequence[Row]  # of every term, ranked
    seed: int
    pending: Sequence[Method] = ()
    truth: Collection[Term] | None = None  # of a simulation, once the user asks for it
    unfolded: Collection[str] = field(default_factory=set)
    shows_all: bool = False
    top: int = TOP
    has_effects: bool = True  # a report leaves them to its table, whose estimates differ a little

    def having(self, kind: type[L0Path] | type[Frequencies]) -> MethodResult | None:
        """The model that stands for this kind of evidence: the leading one, if it can."""
        return next((x for x in (self.lead, *self.models) if isinstance(x.evidence, kind)), None)

    @property
    def chosen(self) -> list[Row]:
        """The rows that some model has."""
        columns = {j for model in self.models for j in model.slopes}
        return [row for row in self.rows if row.is_in(columns)]

    @property
    def terms(self) -> list[Row]:
        """The top rows, and any true variable that falls outside them."""
        count = min(max(TOP, len(self.chosen)), _MOST_ROWS) if self.shows_all else self.top
        return [*self.rows[:count], *(x for x in self.rows[count:] if x.term in (self.truth or ()))]

    def levels(self, row: Row) -> Sequence[Row]:
        if row.name not in self.unfolded:
            return ()
        return row.levels[: _MOST_ROWS if self.shows_all else _TOP_LEVELS]

    def hold_out_t(self, model: MethodResult, row: Row) -> tuple[float, str]:
        """NaN without a test. Of a category, the first level that has one; with its name."""
        if not row.span:
            return np.nan, ""
        t = model.hold_out(self.seed)[:, _T]
        tested = next((x for x in row.levels if not np.isnan(t[x.span[0]])), row)
        return float(t[tested.span[0]]), "" if tested is row else tested.name

    def sheet(self) -> DisplayTable:
        """For the formats that have no figures."""
        rows = self.chosen
        table = pd.DataFrame(
            {
                "Variable": [row.name for row in rows],
                **effect_columns(self.lead, rows),
                "Importance": [row.importance for row in rows],
                "Chosen by": list(map(self._chosen_by, rows)),
            }
        )
        table = table.replace("", np.nan)
        why = f"not in the model of {self.lead.label}, or without a single figure"
        return DisplayTable("Overview", table, {"Importance": formats.share}, blank_means=why)

    def _chosen_by(self, row: Row) -> str:
        labels = [model.label for model in self.models if row.term in model.terms]
        if not row.span:
            return "(in every model)"
        return f"All {len(labels)}" if len(labels) == len(self.models) > 2 else listed(labels, 99)

    @property
    def key(self) -> str:
        """How to read the figure."""
        family = self.lead.design.family
        kind = family.words
        refit = "least-squares refit" if family.is_least_squares else "refit"
        words = [
            *self._effects_key(),
            f"Importance is the {kind.r2} on unseen rows that the {refit} of {self.lead.label}'s "
            "variables (in bold) loses without one; a hollow bar is what it would gain with one "
            "that it left out. Both are optimistic, as the variables were chosen on all rows.",
            "Hold-out t describes, and is not for publishing; in the grey band it is under 2.",
        ]
        if any(row.levels for row in self.terms):
            words.append("The last three views show a category's best level.")
        if shrunk := self.lead.design.shrunk:
            words.append(
                f"The levels of {listed(term.name for term in shrunk)} take over from any column "
                "that varies only between them, so such a column's importance is small."
            )
        if any(row.twin for row in self.terms):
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
        if any(row.levels for row in self.terms):
            yield (
                "A category shows the range of its levels' effects, against the commonest level "
                "and those not selected."
            )
        if any(row.term.spline_columns and self.lead.is_curved(row.term) for row in self.terms):
            yield (
                "A curve's effect is over the middle 90% of its rows, and its t is that of its "
                "straight line."
            )
