"""The credible sets and the tests together: what matters, and how sure that is."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import numpy as np

from solar_engine.analysis.explaining.rows import Row
from solar_engine.posterior.credible_sets import TermSet

if TYPE_CHECKING:
    from solar_engine.analysis.explaining.table import TermTable

Standing = Literal["confirmed", "assumed", "unconfirmed", "shrunk"]
_LEAST_IMPORTANCE = 0.01  # of a shrunk category that is said to matter


@dataclass(frozen=True)
class Finding:
    """A term, or correlated terms of which at least one matters.

    Its standing is "confirmed" if it passes the tests. If not, it is "unconfirmed" where they have
    the last word, and else "assumed": it holds if few variables matter. A "shrunk" category is in
    every model, and has neither a test nor a probability.
    """

    members: list[Row]  # of the table of terms, the likeliest first
    standing: Standing
    probability: float  # that of the likeliest credible set within it; NaN if it holds none
    importance: float  # the sum of its members' in the leading model

    @property
    def names(self) -> list[str]:
        return [row.name for row in self.members]


def findings(table: "TermTable") -> list[Finding]:
    """The findings by importance, with the unconfirmed last; none until the knowledge is ready.

    They are all that passes the tests, the credible sets that add to that, and the shrunk
    categories that explain enough. No two overlap.
    """
    if (vouched := table.known.vouched) is None or (credible := table.known.credible) is None:
        return []
    claims = [_finding(table, terms, "confirmed") for terms in vouched.alone]
    for terms in vouched.groups:
        likeliest_first = sorted(terms, key=lambda term: -credible.probabilities[term])
        claims.append(_finding(table, likeliest_first, "confirmed"))
    sets, found = credible_sets(table), []
    for claim in claims:
        within = (x.probability for x in sets if set(x.names) <= set(claim.names))
        found.append(replace(claim, probability=max(within, default=np.nan)))
    found += [x for x in sets if not any(_overlap(x, other) for other in found)]
    shrunk = [j for j, term in enumerate(table.design.terms) if term in table.design.shrunk]
    untested = (_finding(table, [j], "shrunk") for j in shrunk)
    found += [x for x in untested if x.importance >= _LEAST_IMPORTANCE]
    return sorted(found, key=lambda x: (x.standing == "unconfirmed", -x.importance))


def credible_sets(table: "TermTable") -> list[Finding]:
    """The credible sets by importance, each with what the tests say of it.

    A set is confirmed if it holds all of a term or group that passes. A wider group that passes
    says nothing of it, as the effect may lie in the group's other members.
    """
    if (vouched := table.known.vouched) is None:
        return []
    failing: Standing = "unconfirmed" if vouched.has_last_word else "assumed"

    def judged(own: TermSet) -> Finding:
        members = own.members.tolist()
        # Exact twins pass together, so any of them stands for the rest.
        passes = any(set(twins) & set(members) for twins in vouched.alone)
        passes |= any(set(group) <= set(members) for group in vouched.groups)
        found = _finding(table, members, "confirmed" if passes else failing)
        return replace(found, probability=own.probability)

    return list(map(judged, ranked_sets(table)))


def ranked_sets(table: "TermTable") -> list[TermSet]:
    """The sampler's sets by their summed importance, which is the order of their numbers."""
    sets = table.known.credible.sets if table.known.credible else []
    return sorted(sets, key=lambda x: -_finding(table, x.members.tolist(), "assumed").importance)


def _finding(table: "TermTable", terms: Sequence[int], standing: Standing) -> Finding:
    rows = table.rows.of_terms[list(terms)]
    importance = float(np.nansum(table.values("importance", table.lead, rows)))
    return Finding(table.rows.at(rows), standing, np.nan, importance)


def _overlap(one: Finding, other: Finding) -> bool:
    return not set(one.names).isdisjoint(other.names)
