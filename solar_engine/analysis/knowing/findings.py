"""The credible sets and the tests together: what matters, and how sure that is."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import numpy as np

from solar_engine.analysis.explaining.rows import Row
from solar_engine.posterior.credible_sets import TermSet

if TYPE_CHECKING:
    from solar_engine.analysis.explaining.table import TermTable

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
    is_narrowed: bool = False  # the tests confirm only a wider group

    @property
    def names(self) -> list[str]:
        return [row.name for row in self.members]


def findings(table: "TermTable") -> list[Finding]:
    """The findings by importance, with the unconfirmed last; none until the knowledge is ready.

    They are all that passes the tests, and the credible sets that add to that. No two overlap.
    """
    if (vouched := table.known.vouched) is None or (credible := table.known.credible) is None:
        return []
    claims = [_finding(table, terms, "confirmed") for terms in vouched.alone]
    for terms in vouched.groups:
        likeliest_first = sorted(terms, key=lambda term: -credible.probabilities[term])
        claims.append(_finding(table, likeliest_first, "confirmed"))
    sets, found = credible_sets(table), []
    for claim in claims:
        if same := [x for x in sets if set(x.names) == set(claim.names)]:
            found.append(replace(claim, probability=same[0].probability))
        else:
            found.append(next((x for x in sets if x.is_narrowed and _overlap(x, claim)), claim))
    found += [x for x in sets if not any(_overlap(x, other) for other in found)]
    shrunk = table.design.shrunk
    found += [
        _finding(table, [j], "shrunk") for j, x in enumerate(table.design.terms) if x in shrunk
    ]
    return sorted(found, key=lambda x: (x.standing == "unconfirmed", -x.importance))


def credible_sets(table: "TermTable") -> list[Finding]:
    """The credible sets by importance, each with what the tests say of it.

    A term or group that passes confirms one set: the one that is likeliest to hold its effect.
    """
    if (vouched := table.known.vouched) is None or (credible := table.known.credible) is None:
        return []
    ranked = ranked_sets(table)
    sets = [x.members.tolist() for x in ranked]

    def weight(members: list[int], claim: Collection[int]) -> float:
        return sum(credible.probabilities[term] for term in members if term in claim)

    backing: list[list[list[int]]] = [[] for _ in sets]
    for claim in [*vouched.alone, *vouched.groups]:
        if max(weights := [weight(members, claim) for members in sets], default=0) > 0:
            backing[int(np.argmax(weights))].append(claim)
    failing: Standing = "unconfirmed" if vouched.has_last_word else "assumed"
    return [
        replace(
            _finding(table, members, "confirmed" if claims else failing),
            probability=own.probability,
            is_narrowed=_narrows(members, claims, vouched.groups, vouched.alone),
        )
        for members, claims, own in zip(sets, backing, ranked, strict=True)
    ]


def ranked_sets(table: "TermTable") -> list[TermSet]:
    """The sampler's sets by their summed importance, which is the order of their numbers."""
    sets = table.known.credible.sets if table.known.credible else []
    return sorted(sets, key=lambda x: -_finding(table, x.members.tolist(), "assumed").importance)


def _narrows(
    members: list[int], claims: list[list[int]], groups: list[list[int]], alone: list[list[int]]
) -> bool:
    """Whether a set is smaller than the one group that confirms it, and meets no other claim."""
    met = [claim for claim in [*groups, *alone] if not set(members).isdisjoint(claim)]
    return len(met) == 1 and met == claims and met[0] in groups and len(members) < len(met[0])


def _finding(table: "TermTable", terms: Sequence[int], standing: Standing) -> Finding:
    rows = table.rows.of_terms[list(terms)]
    importance = float(np.nansum(table.values("importance", table.lead, rows)))
    return Finding(table.rows.at(rows), standing, np.nan, importance)


def _overlap(one: Finding, other: Finding) -> bool:
    return not set(one.names).isdisjoint(other.names)
