"""The credible sets and the tests together: what matters, and how sure that is."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from solar_engine.analysis.explaining.rows import Row
from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.knowing.knowledge import knowledge_of

Standing = Literal["confirmed", "assumed", "unconfirmed", "shrunk"]


@dataclass(frozen=True)
class Finding:
    """A term, or correlated terms of which at least one matters.

    Its standing is "confirmed" if it passes the tests. If not, it is "unconfirmed" where they have
    the last word, and else "assumed": it holds if few variables matter. A "shrunk" category is in
    every model, and has neither a test nor a probability.
    """

    members: list[Row]  # of the table of terms, the likeliest first
    standing: Standing
    probability: float  # that any member belongs in the model; NaN unless it is a credible set
    importance: float  # the sum of its members' in the leading model

    @property
    def names(self) -> list[str]:
        return [row.name for row in self.members]


def findings(table: TermTable) -> list[Finding]:
    """The findings by importance, with the unconfirmed last; none until the knowledge is ready."""
    known = knowledge_of(table.results)
    if known.credible is None or known.vouched is None:
        return []
    credible, vouched = known.credible, known.vouched

    def finding(terms: list[int], standing: Standing, probability: float = np.nan) -> Finding:
        rows = table.rows.of_terms[sorted(terms, key=lambda x: -credible.probabilities[x])]
        importance = float(np.nansum(table.values("importance", table.lead, rows)))
        return Finding(table.rows.at(rows), standing, probability, importance)

    passing = {term for terms in vouched.passing for term in terms}
    held = {term for x in credible.sets for term in x.members.tolist()}
    failing: Standing = "unconfirmed" if vouched.has_last_word else "assumed"
    found = [
        finding(x.members.tolist(), failing if passing.isdisjoint(x.members) else "confirmed", x[1])
        for x in credible.sets
    ]
    found += [finding(terms, "confirmed") for terms in vouched.passing if held.isdisjoint(terms)]
    shrunk = table.design.shrunk
    found += [finding([j], "shrunk") for j, x in enumerate(table.design.terms) if x in shrunk]
    return sorted(found, key=lambda x: (x.standing == "unconfirmed", -x.importance))
