"""The minimal class of one design."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from solar_engine.alternatives.minimal_class import checked_search, class_of, with_names
from solar_engine.alternatives.scores import Scoring
from solar_engine.alternatives.search import search
from solar_engine.analysis.analysis import Analysis
from solar_engine.analysis.questions.question import Question
from solar_engine.analysis.records import with_tuples
from solar_engine.runtime.threads import serial_blas, thread_count
from solar_engine.selectors.base import select
from solar_engine.selectors.solar.solar_cv import SolarCV
from solar_engine.tables.design import Design
from solar_engine.wording import find_column

ONLY_NOISE = (
    "Solar CV finds evidence for no variable here, so these models may fit nothing but noise. "
    "A search always has winners."
)


@dataclass(frozen=True, kw_only=True)
class Search:
    smallest: int = 1
    largest: int = 8
    scores: Scoring = "paper"
    require: tuple[str, ...] = ()
    bar: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Alternatives:
    search: Search
    found: pd.DataFrame  # size, variables, mse and r2 of all that the search kept
    notes: list[str]
    n_best: int = 5
    tolerance: float | None = None

    @property
    def models(self) -> pd.DataFrame:
        return class_of(self.found, self.n_best, self.tolerance)


def find_alternatives(analysis: Analysis, design: Design, wanted: Search) -> Alternatives:
    problem = design.problem
    places = {name: column for column, name in enumerate(design.names)}
    first_derived = len(design.names) - len(design.encoding.derived)
    with serial_blas():
        found, candidates = search(
            problem,
            checked_search(range(wanted.smallest, wanted.largest + 1), wanted.scores, 3),
            np.random.default_rng(analysis.seed),
            scoring=wanted.scores,
            required=[places[find_column(name, places)] for name in wanted.require],
            barred=[places[find_column(name, places)] for name in wanted.bar],
            parents={
                column: term.parents
                for column, term in enumerate(design.encoding.derived, first_derived)
                if len(set(term.parents)) == 2
            },
            threads=thread_count(-1),
        )
    notes = []
    if len(select(SolarCV(random_state=analysis.seed), problem)[0].columns) <= len(
        problem.controls
    ):
        notes.append(ONLY_NOISE)
    if len(candidates) + len(problem.controls) + len(wanted.require) + len(wanted.bar) < len(
        places
    ):
        notes.append(f"The search ran among the {len(candidates):,} most promising variables.")
    if len(problem.controls):
        notes.append("Your controls are in every model, and are neither listed nor counted.")
    if not problem.column_groups.are_single:
        notes.append("The search swaps single variables, so your groups of columns are split up.")
    if not problem.has_exchangeable_rows:
        notes.append("Your validation guides the search, but the errors shown are on all rows.")
    variance = np.cov(design.y, aweights=problem.weights, ddof=0)
    return Alternatives(
        wanted, with_names(found, design.names).assign(r2=1 - found["mse"] / variance), notes
    )


def _from_record(record: dict[str, Any]) -> Alternatives:
    found = pd.DataFrame(record["found"]["columns"])
    found["variables"] = found["variables"].map(tuple)
    search = Search(**with_tuples(record["search"]))
    return Alternatives(search, found, record["notes"], record["n_best"], record["tolerance"])


QUESTION: Question[Search, Alternatives] = Question(
    name="alternatives",
    label="the alternatives",
    default=Search(),
    answer=find_alternatives,
    request_of=lambda found: found.search,
    to_record=lambda found: vars(found) | {"search": asdict(found.search)},
    from_record=_from_record,
    adjustable=("n_best", "tolerance"),
)
