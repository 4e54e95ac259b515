"""All that a user has found about one table: what is saved, reported and exported."""

from dataclasses import dataclass, field
from typing import Any

from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.knowing.knowledge import Knowledge
from solar_engine.analysis.predicting.models import ModelStore
from solar_engine.analysis.running.analysis import Analysis
from solar_engine.analysis.running.results import MethodResult, Results
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.tables.reading import Table


@dataclass(frozen=True, eq=False)
class AnalysisRecord:
    """A table with its analysis, the results, and the answers to any further questions."""

    title: str
    file_name: str
    content: bytes  # the file as it was given
    reading: dict[str, Any]  # `read_table` options
    table: Table
    analysis: Analysis
    results: Results
    store: ModelStore  # gives the models their prediction intervals
    own_choices: list[MethodResult] = field(default_factory=list)
    out_of_sample: dict[str, float] = field(default_factory=dict)
    answers: dict[str, Any] = field(default_factory=dict)  # by name, in the order of `QUESTIONS`
    report_title: str = ""  # the user's own
    names: dict[str, str] = field(default_factory=dict)  # what documents call the table's columns
    # For documents: the results' knowledge, but judged by the tests that they print.
    known: Knowledge | None = None

    @property
    def unseen(self) -> CrossValidation:
        return self.store.unseen

    @property
    def models(self) -> list[MethodResult]:
        return [*self.results.methods.values(), *self.own_choices]

    def term_table(self) -> TermTable:
        return TermTable(self.results, self.models, self.known)
