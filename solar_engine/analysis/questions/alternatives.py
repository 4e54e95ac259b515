"""The models that fit one design about as well as the best."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from solar_engine.alternatives.minimal_class import checked_search, class_of, with_names
from solar_engine.alternatives.scores import Scoring
from solar_engine.alternatives.search import search
from solar_engine.alternatives.window import Criterion
from solar_engine.analysis.questions.question import Question
from solar_engine.analysis.questions.records import with_tuples
from solar_engine.analysis.registry import METHODS, RECOMMENDED
from solar_engine.analysis.running.analysis import Analysis
from solar_engine.analysis.running.results import MethodResult
from solar_engine.analysis.running.runner import make_selector
from solar_engine.errors import InputError
from solar_engine.families import needs_a_number
from solar_engine.messages import Message
from solar_engine.problem.terms import Terms
from solar_engine.runtime.arrays import Floats
from solar_engine.runtime.caching import cached
from solar_engine.runtime.threads import serial_blas, thread_count
from solar_engine.selectors.base import select
from solar_engine.solvers.refit import refit
from solar_engine.tables.design import Design
from solar_engine.wording import find_column

if TYPE_CHECKING:
    from solar_engine.analysis.knowing.findings import Finding

REACH = 2  # how many sizes are searched on each side of the selected model's


@dataclass(frozen=True, kw_only=True)
class Search:
    """The request for a search of rival models: its sizes, and the variables required or barred."""

    smallest: int | None = None  # without sizes, those around the selected model's
    largest: int | None = None
    method: str | None = None  # whose model that is; by default, the headline method's
    scores: Scoring = "paper"
    require: tuple[str, ...] = ()
    bar: tuple[str, ...] = ()


@dataclass(frozen=True)
class Selected:
    """A method's variables, refitted by least squares."""

    label: str
    variables: tuple[str, ...]
    mse: float
    r2: float

    @property
    def row(self) -> pd.DataFrame:
        fit = {"variables": self.variables, "mse": self.mse, "r2": self.r2}
        return pd.DataFrame([{"size": len(self.variables), **fit}])


@dataclass(frozen=True, eq=False)
class Alternatives:
    """The rival models that a search found, and the rule for which of them to show."""

    search: Search
    found: pd.DataFrame  # size, variables, mse and r2 of all that the search kept
    notes: list[Message]
    n_best: int | None = None  # this or `tolerance` makes the class a number of each size
    tolerance: float | None = None
    criterion: Criterion | None = None  # a saved file may lack these two; it then has `n_best`
    selected: Selected | None = None
    # What the comparison knows, which is added for showing and is not saved here.
    findings: Sequence["Finding"] = ()
    probabilities: Floats | None = None  # by column

    @property
    def is_by_size(self) -> bool:
        return self.n_best is not None or self.tolerance is not None

    @cached
    def models(self) -> pd.DataFrame:
        if self.is_by_size or self.criterion is None:
            return class_of(self.found, 5 if self.n_best is None else self.n_best, self.tolerance)
        return self.criterion.window(self.found, self.selected.variables if self.selected else None)

    def good_models(self, design: Design) -> pd.DataFrame:
        """All known models that fit about as well as the best, whatever class was asked for."""
        criterion = self.criterion or Criterion.of(design.problem)
        if self.selected is None:
            return criterion.window(self.found)
        return criterion.window(_joined(self.found, self.selected), self.selected.variables)


def find_alternatives(analysis: Analysis, design: Design, wanted: Search) -> Alternatives:
    if not design.family.is_least_squares:
        raise InputError(needs_a_number("The search for rival models", design.family))
    wanted = replace(wanted, method=wanted.method or analysis.headline)
    problem = design.problem
    variance = float(np.cov(design.y, aweights=problem.weights, ddof=0))
    places = {name: column for column, name in enumerate(design.names)}
    required, barred = (
        {places[find_column(name, places)] for name in names}
        for names in (wanted.require, wanted.bar)
    )
    headline = solar = _model_of(RECOMMENDED, analysis, design)
    if wanted.method and wanted.method != RECOMMENDED:
        with suppress(ValueError):  # the method cannot run here, as the comparison says
            headline = _model_of(wanted.method, analysis, design)
    columns = np.setdiff1d(headline.fit.columns, [*problem.controls, *headline.block_members])
    residuals = problem.y - refit(problem, columns).predict(problem.X)
    mse = float(np.average(residuals**2, weights=problem.weights))
    variables = tuple(design.names[column] for column in columns)
    selected = Selected(headline.label, variables, mse, 1 - mse / variance)

    required -= set(problem.controls)
    most = len(problem.rows) - problem.n_forced - 1
    centre = min(len(required.union(columns) - barred), most)
    smallest, largest = _sizes(wanted, centre, most)
    with serial_blas():
        found, candidates = search(
            problem,
            checked_search(range(smallest, largest + 1), wanted.scores, 3),
            np.random.default_rng(analysis.seed),
            scoring=wanted.scores,
            required=sorted(required),
            barred=sorted(barred),
            around=columns.tolist(),
            parents=_needing_a_parent(design.terms),
            threads=thread_count(-1),
        )
    found = with_names(found, design.names).assign(r2=1 - found["mse"] / variance)
    has_its_size = wanted.smallest is wanted.largest is None or smallest <= len(columns) <= largest
    if has_its_size and required <= set(columns) and barred.isdisjoint(columns):
        found = _joined(found, selected)

    notes = []
    if len(solar.fit.columns) <= len(problem.controls):
        notes.append(
            Message.warning(
                "only-noise",
                "Solar CV finds evidence for no variable here, so these models may fit nothing but "
                "noise. A search always has winners.",
            )
        )
    n_settled = len(problem.controls) + len(wanted.require) + len(wanted.bar)
    if len(candidates) + n_settled < len(places):
        notes.append(
            Message.note(
                "screened-search",
                f"The search ran among the {len(candidates):,} most promising variables.",
            )
        )
    if len(problem.controls):
        notes.append(
            Message.note(
                "controls-unlisted",
                "Your controls are in every model, and are neither listed nor counted.",
            )
        )
    if design.terms.curves:
        notes.append(
            Message.note(
                "bends-count",
                "Each bend of a curve counts as a variable, and needs its straight line.",
            )
        )
    if problem.has_users_groups:
        notes.append(
            Message.note(
                "groups-split-up",
                "The search swaps single variables, so your groups of columns are split up.",
            )
        )
    if not problem.has_exchangeable_rows:
        notes.append(
            Message.note(
                "rows-taken-as-independent",
                "Your validation guides the search, but the models are judged on all rows, as if "
                "those were independent. More models may fit about as well.",
            )
        )
    return Alternatives(wanted, found, notes, criterion=Criterion.of(problem), selected=selected)


def _needing_a_parent(terms: Terms) -> dict[int, tuple[int, int]]:
    """The interactions and the spline columns, each with the columns of which it needs one."""
    return {
        column: (own[0], own[-1])
        for term in terms
        for column, own in term.parents.items()
        if term.spline_columns or len(set(own)) == 2
    }


def _sizes(wanted: Search, centre: int, most: int) -> tuple[int, int]:
    """The smallest and largest model sizes to search.

    An end that is not given follows the selected model, but never crosses the other end.
    """
    smallest, largest = wanted.smallest, wanted.largest
    if largest is None:
        largest = min(max(centre, smallest or 0) + REACH, most)
    if smallest is None:
        smallest = max(min(centre, largest) - REACH, 1)
    if smallest > largest:
        raise InputError(f"No size is at least {smallest} and at most {largest}.")
    return smallest, largest


def _model_of(name: str, analysis: Analysis, design: Design) -> MethodResult:
    fit, evidence = select(make_selector(analysis, name), design.problem)
    return MethodResult(METHODS[name], design, fit, evidence, 0.0)


def _joined(found: pd.DataFrame, selected: Selected) -> pd.DataFrame:
    models = pd.concat([found, selected.row]).drop_duplicates("variables")
    return models.sort_values("size", kind="stable", ignore_index=True)


def _to_record(found: Alternatives) -> dict[str, Any]:
    parts = {name: getattr(found, name) for name in ("search", "criterion", "selected")}
    rest = {name: getattr(found, name) for name in ("found", "notes", "n_best", "tolerance")}
    return rest | {name: part and asdict(part) for name, part in parts.items()}


def _from_record(record: dict[str, Any]) -> Alternatives:
    found = pd.DataFrame(record["found"]["columns"])
    found["variables"] = found["variables"].map(tuple)
    search = Search(**with_tuples(record["search"]))
    criterion, selected = record.get("criterion"), record.get("selected")
    return Alternatives(
        search,
        found,
        record["notes"],
        record["n_best"],
        record["tolerance"],
        Criterion(**criterion) if criterion else None,
        Selected(**with_tuples(selected)) if selected else None,
    )


def _relabelled(found: Alternatives, labels: Mapping[str, str]) -> Alternatives:
    def new(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(labels.get(name, name) for name in names)

    search, selected = found.search, found.selected
    return replace(
        found,
        search=replace(search, require=new(search.require), bar=new(search.bar)),
        found=found.found.assign(variables=found.found["variables"].map(new)),
        selected=selected and replace(selected, variables=new(selected.variables)),
    )


QUESTION: Question[Search, Alternatives] = Question(
    name="alternatives",
    label="the alternatives",
    default=Search(),
    answer=find_alternatives,
    request_of=lambda found: found.search,
    to_record=_to_record,
    from_record=_from_record,
    relabelled=_relabelled,
    methods_of=lambda wanted: [wanted.method] if wanted.method else [],
    adjustable=("n_best", "tolerance"),
)
