"""What the table to report vouches for, in the terms of the design that it was asked of."""

from dataclasses import dataclass, field

from solar_engine.analysis.questions.aliases import aliases
from solar_engine.analysis.questions.inference import Inference
from solar_engine.tables.design import Design


@dataclass(frozen=True)
class Vouched:
    """The terms and groups that pass their tests, by position, and without the controls."""

    alone: list[list[int]] = field(default_factory=list)  # each term, and then its exact twins
    groups: list[list[int]] = field(default_factory=list)
    has_last_word: bool = False  # whether the rows allowed all terms to be tested at once


def vouched_by(inference: Inference, design: Design) -> Vouched:
    """What passes in a table to report. A twin that the tests left out stands with its source."""
    table, names = inference.report.table, {term.name for term in design.candidates}
    places = {term.name: j for j, term in enumerate(design.terms) if term.name in names}
    twins: dict[str, list[str]] = {}
    for alias, sources in aliases(design).items():
        if len(sources) == 1:
            source, twin = (design.encoding.term_of(x).name for x in (*sources, alias))
            twins.setdefault(source, []).append(twin)

    def placed(claims: list[list[str]]) -> list[list[int]]:
        return [
            [places[x] for name in claim for x in (name, *twins.get(name, ())) if x in places]
            for claim in claims
            if names.issuperset(claim)
        ]

    passing = table.loc[table["p_adjusted"] <= inference.options.level, "term"]
    return Vouched(
        placed([[name] for name in passing]),
        placed([own.tolist() for _, own in table.groupby("group")["term"]]),
        inference.report.method == "all-terms",
    )
