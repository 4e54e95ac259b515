"""What the table to report vouches for, in the terms of the design that it was asked of."""

from dataclasses import dataclass, field

from solar_engine.analysis.questions.aliases import aliases
from solar_engine.analysis.questions.inference import Inference
from solar_engine.tables.design import Design


@dataclass(frozen=True)
class Vouched:
    """The terms and groups that pass their tests, by position, and without the controls."""

    passing: list[list[int]] = field(default_factory=list)  # a term alone, or a group's members
    has_last_word: bool = False  # whether the rows allowed all terms to be tested at once


def vouched_by(inference: Inference, design: Design) -> Vouched:
    """What passes in a table to report. A twin that the tests left out stands with its source."""
    table, candidates = inference.report.table, {term.name for term in design.candidates}
    places = {term.name: place for place, term in enumerate(design.terms)}
    alone = table.loc[table["p_adjusted"] <= inference.options.level, "term"]
    groups = [own.tolist() for _, own in table.groupby("group")["term"]]
    twins: dict[str, list[str]] = {}
    for alias, sources in aliases(design).items() if inference.n_terms < len(places) else ():
        if len(sources) == 1:
            source, twin = (design.encoding.term_of(x).name for x in (*sources, alias))
            twins.setdefault(source, []).append(twin)
    passing = [
        [places[x] for name in names for x in (name, *twins.get(name, ())) if x in candidates]
        for names in [*([name] for name in alone), *groups]
        if candidates.issuperset(names)
    ]
    return Vouched(passing, inference.report.method == "all-terms")
