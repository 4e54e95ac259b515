"""One tab's table, settings and results. Only what follows from a sample is shared."""

import gc
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Concatenate, ParamSpec, Self

from solar_engine.analysis.questions.question import Answer, Question
from solar_engine.analysis.running.analysis import Analysis
from solar_engine.analysis.running.results import hand_picked
from solar_engine.errors import InputError
from solar_engine.families import Family, implied_family
from solar_engine.simulation.samples import SAMPLES
from solar_engine.tables.reading import Table
from solar_engine.tables.reading.options import Options
from solar_engine.tables.study.outcome import event_questions
from solar_engine.ui.state.changes import Changes
from solar_engine.ui.state.draft import Draft
from solar_engine.ui.state.findings import findings_of, sample_table
from solar_engine.ui.state.job import Job
from solar_engine.ui.state.loaded import LoadedTable, NewRows, Source
from solar_engine.ui.state.prepared import Prepared
from solar_engine.ui.state.runs import Runs
from solar_engine.ui.state.settings import Earlier, Naming, Settings
from solar_engine.ui.state.studied_table import StudiedTable
from solar_engine.ui.waiting.task import Task

_WORTH_COLLECTING = 2**21  # bytes of a file
_serials = itertools.count()
Fields = ParamSpec("Fields")
Dialog = Callable[..., None]  # takes the names of the columns that it is about


class NoResultsError(InputError):
    """A page lacks something that is chosen or run on the Compare page."""


def _with_fields_of(
    _: Callable[Fields, object],
) -> Callable[[Callable[..., None]], Callable[Concatenate[Any, Fields], None]]:
    """Have mypy check a method's keywords against the fields of a dataclass."""
    return lambda method: method


@dataclass
class Workspace:
    """All that one tab holds. Every field is about one table, unless `start` passes it on."""

    loaded: LoadedTable
    draft: Draft
    runs: Runs = field(default_factory=Runs)
    naming: Naming = field(default_factory=Naming)
    new_rows: NewRows | None = None
    changes: Changes = field(default_factory=Changes)
    earlier: Earlier | None = None
    dialog: Callable[[], None] | None = None  # shows the one that is open
    mishap: str = ""  # why the last saved analysis did not open
    lesson: Task[None] | None = None  # the Learn page's simulation
    serial: int = field(default_factory=lambda: next(_serials))  # new with each table
    version: int = field(default_factory=lambda: next(_serials))  # see `key`

    @classmethod
    def new(cls, source: Source | None = None) -> Self:
        """A workspace with a file open, by default the first sample."""
        loaded = LoadedTable.read(source or Source.of(SAMPLES[0]))
        return cls(loaded, first_draft(loaded))

    def start(self, loaded: LoadedTable, draft: Draft) -> None:
        """Become a new workspace for the next table, so that nothing of the last can reach it."""
        vars(self).update(vars(Workspace(loaded, draft, lesson=self.lesson)))

    def copy(self) -> Self:
        """A copy for a second tab, which then goes its own way."""
        loaded, runs = replace(self.loaded), self.runs.copy()
        return replace(self, loaded=loaded, runs=runs, changes=Changes(), lesson=None)

    def pause(self) -> None:
        """Stop the unfinished work of a visitor who has gone."""
        self.runs.pause()
        if self.lesson and self.lesson.is_working:
            self.lesson.stop()

    def release(self) -> None:
        """Stop all work on the table, and free memory before another is read."""
        self.runs.stop()
        source = self.loaded.source
        self.loaded.last_prepared = self.loaded.last_studied = None
        if source.sample is None and len(source.content) > _WORTH_COLLECTING:
            gc.collect()  # Streamlit's own collections are off, and each halts every visitor

    @_with_fields_of(Draft)
    def edit(self, **changes: Any) -> None:
        """Change some arguments of the analysis."""
        self.draft = replace(self.draft, **changes)

    @_with_fields_of(Options)
    def reread(self, **changes: Any) -> None:
        """Read the file with some options changed, keeping every setting that still applies."""
        reading, earlier = replace(self.loaded.reading, **changes), self.loaded.table
        self.release()
        self.loaded = self.loaded.read_with(reading)
        if table := self.loaded.table:
            self.draft = self.draft.after_rereading(earlier, table)
        self.renew_widgets()

    def settings(self) -> Settings:
        """A snapshot of all that the user has set."""
        requests = {name: inquiry.request for name, inquiry in self.runs.inquiries.items()}
        new_reading = self.new_rows.reading if self.new_rows else Options()
        return Settings(self.draft, self.loaded.reading, new_reading, self.naming, requests)

    def key(self, name: str) -> str:
        """The key for a widget that shows a setting, and must follow when code changes that."""
        return f"{name}-{self.version}"

    def open_dialog(self, dialog: Dialog, *names: str) -> None:
        self.dialog = partial(dialog, *names)

    def renew_widgets(self) -> None:
        """Give new keys, since a widget keeps its own value until its key changes."""
        self.version = next(_serials)

    @property
    def is_plain_sample(self) -> bool:
        """Whether there is nothing here of the user's own: a sample, with its first settings."""
        sample = self.loaded.source.sample
        if sample is None or self.loaded.table is not sample_table(sample):
            return False
        try:
            return self.ready()[0] == Analysis(**sample.settings)
        except InputError:
            return False

    def studied(self) -> StudiedTable:
        """Return the table after the formulas and the filter, or raise why there is none."""
        loaded = self.loaded
        loaded.last_studied = StudiedTable.of(
            loaded.require().frame, self.draft, loaded.last_studied
        )
        return loaded.last_studied

    @property
    def columns(self) -> list[str]:
        """The names of the file's columns, and of the computed ones."""
        return list(dict.fromkeys([*self.loaded.columns, *self.draft.computed]))

    @property
    def shown_names(self) -> dict[str, str]:
        """The names under which tables and reports show the columns."""
        return self.naming.shown(self.loaded.require(), self.draft.computed)

    @property
    def family(self) -> Family[Any]:
        """The kind of outcome that the settings name or imply."""
        is_scored = self.draft.target in self.draft.ordered
        response = None if is_scored else self.studied().columns.get(self.draft.target)
        return implied_family(self.draft, response)

    @property
    def is_event_sure(self) -> bool:
        """Whether the outcome's event, if it has one, is named or evident."""
        try:
            is_scored = self.draft.target in self.draft.ordered
            return is_scored or self.family.is_event_sure(self.draft, self.studied().columns)
        except KeyError:  # preparing will say which column is lacking
            return True

    def ready(self) -> tuple[Analysis, Table]:
        """Return what a run would use, or raise an error that says what is still missing."""
        table = self._table_with_response()
        if not self.is_event_sure:
            raise InputError(*event_questions(self.draft, self.prepared().design.columns))
        if not self.draft.methods:
            raise NoResultsError("Choose at least one method on the Compare page.")
        return self.draft.analysis(), table

    def prepared(self) -> Prepared:
        """Return the design of the current settings, or raise the reason why there is none."""
        self._table_with_response()
        return self.loaded.prepared(self.draft.choices())

    def current_job(self) -> Job | None:
        """The comparison's job, unless the table or the settings have changed since it began."""
        (analysis, table), job = self.ready(), self.runs.job
        return job if job and job.table is table and job.analysis == analysis else None

    @property
    def has_results(self) -> bool:
        """Whether the current settings have results, or will have soon."""
        if self.runs.job is None or not (self.draft.methods and self.draft.target):
            return False
        if not self.is_event_sure:
            return False
        job = self.current_job()
        return job is not None and (job.main.is_working or job.main.result is not None)

    def run(self) -> None:
        """Start the comparison, unless it has results: a repeat would lose the user's own cuts."""
        if self.has_results:
            return
        if self.runs.job:
            self.runs.job.stop()
        findings = findings_of(*self.ready(), self.loaded.source.sample)
        last = self.loaded.last_prepared
        self.runs.job = Job(
            findings, last if last and last.choices == self.draft.choices() else None
        )

    def adopt(self, variables: Sequence[str]) -> None:
        """Show a model of the user's choosing on the Compare page."""
        self.run()
        assert self.runs.job
        self.runs.job.adopted = hand_picked(self.prepared().design, variables)

    def ask(self, question: Question[Any, Answer], task: Task[Answer]) -> None:
        """Take `task` as the answer to the question under the current settings."""
        inquiry = self.runs.of(question)
        if inquiry.task:
            inquiry.task.stop()
        inquiry.task, inquiry.basis = task, self._basis(question)

    def current_answer(self, question: Question[Any, Answer]) -> Task[Answer] | None:
        """The question's task, unless something that it depends on has changed since."""
        inquiry = self.runs.of(question)
        return inquiry.task if inquiry.basis == self._basis(question) else None

    def _basis(self, question: Question[Any, Any]) -> object:
        """All that an answer to the question depends on."""
        analysis, request = self.ready()[0], self.runs.of(question).request
        options = [analysis.options.get(method) for method in question.methods_of(request)]
        return self.loaded.serial, self.prepared().choices, analysis.seed, options, request

    def _table_with_response(self) -> Table:
        table = self.loaded.require()
        if not self.draft.target:
            raise InputError("Choose the response on the Data page first.")
        return table


def first_draft(loaded: LoadedTable) -> Draft:
    """The settings that a file opens with: a sample's own, a simulation's response, or none."""
    if sample := loaded.source.sample:
        return Draft(**sample.settings)
    return Draft(target=loaded.columns[0]) if loaded.source.is_simulated else Draft()
