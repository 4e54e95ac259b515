"""One visitor's data, settings and results. Only what follows from a sample is shared."""

import gc
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from solar_engine.analysis.questions import QUESTIONS
from solar_engine.analysis.running.analysis import Analysis
from solar_engine.analysis.running.results import hand_picked
from solar_engine.analysis.saved import Saved
from solar_engine.columns import Column
from solar_engine.errors import OUT_OF_MEMORY, InputError
from solar_engine.families import Family
from solar_engine.messages import message_of
from solar_engine.simulation.samples import SAMPLES, Sample, Truth
from solar_engine.tables.design import Design, prepare
from solar_engine.tables.reading import Table, read_bytes
from solar_engine.tables.renaming import checked_names, usable_labels
from solar_engine.tables.study.choices import COLUMN_LISTS, EVERY, SINGLE_COLUMNS, Choices
from solar_engine.ui.server.browsers import browser_key
from solar_engine.ui.server.visitors import Visitors
from solar_engine.ui.state import suggesting
from solar_engine.ui.state.changes import Changes
from solar_engine.ui.state.findings import findings_of, sample_table
from solar_engine.ui.state.job import Job
from solar_engine.ui.state.prepared import Prepared
from solar_engine.ui.streamlit_internals import is_connected, session_id
from solar_engine.ui.waiting.task import Task

_WORTH_COLLECTING = 2**21  # bytes of a file


class NoResultsError(InputError):
    """What is missing is to be found on the Compare page."""


@dataclass(frozen=True)
class Source:
    title: str
    file_name: str
    content: bytes
    sample: Sample | None = None
    truth: Truth | None = None

    @classmethod
    def of(cls, sample: Sample) -> "Source":
        return cls(sample.title, sample.file_name, sample.path.read_bytes(), sample, sample.truth)


@dataclass
class Workspace:
    source: Source
    reading: dict[str, Any] = field(default_factory=dict)  # `read_table` options
    sheets: list[str] = field(default_factory=list)  # remembered, in case one cannot be read
    table: Table | None = None
    refusal: str = ""  # why there is no table
    # `Analysis` arguments. They may not be valid yet, as while no response is chosen.
    settings: dict[str, Any] = field(default_factory=lambda: _default_settings())
    file_version: int = 0  # widgets about the file start afresh with it
    version: int = 0  # and widgets that list the table's columns, with this
    job: Job | None = None
    # By question: what is asked, the last question and answer, and that answer's adjustments.
    requests: dict[str, Any] = field(
        default_factory=lambda: {name: question.default for name, question in QUESTIONS.items()}
    )
    answers: dict[str, tuple[object, Task[Any]]] = field(default_factory=dict)
    adjustments: dict[str, dict[str, Any]] = field(default_factory=dict)
    report_title: str = ""
    names: dict[str, str] = field(default_factory=dict)  # the user's own, for tables and reports
    without_data: Saved | None = None  # an opened analysis that can only predict
    new_rows: tuple[str, bytes] | None = None  # the Predict page's upload
    mishap: str = ""  # why the last saved analysis did not open
    changes: Changes = field(default_factory=Changes)  # made by the buttons on messages
    lesson: Task[None] | None = None  # the Learn page's simulation
    _prepared: Prepared | None = None
    _was_running: bool = False  # when the visitor left

    @classmethod
    def new(cls) -> "Workspace":
        space = cls(Source.of(SAMPLES[0]))
        space.open(space.source)
        return space

    def copy(self) -> "Workspace":
        """For a second tab, which then goes its own way."""
        job, other = self.job, replace(self, changes=Changes(), lesson=None)
        other.reading, other.settings = deepcopy(self.reading), deepcopy(self.settings)
        other.requests, other.adjustments = dict(self.requests), deepcopy(self.adjustments)
        other.names = dict(self.names)
        other.answers = {x: pair for x, pair in self.answers.items() if not pair[1].is_working}
        other.job = job.copy() if job and (job.main.is_working or job.main.result) else None
        return other

    def pause(self) -> None:
        """The visitor has gone. What is finished stays."""
        self._was_running |= self.job is not None and self.job.main.is_working
        for task in filter(None, [*self._tasks, self.lesson]):
            if task.is_working:
                task.stop()

    def resume(self) -> None:
        if self._was_running and self.job:
            self.job = self.job.copy()
        self._was_running = False

    @property
    def is_plain_sample(self) -> bool:
        """Whether there is nothing here of the user's own: a sample, with its first settings."""
        if (sample := self.source.sample) is None or self.table is not sample_table(sample):
            return False
        try:
            return self.ready()[0] == Analysis(**sample.settings)
        except InputError:
            return False

    def open(self, source: Source) -> None:
        """Switch to another file. What was chosen for a sample goes with that sample."""
        if source.sample or self.source.sample:
            self.settings |= vars(Choices(target=self.settings["target"]))
        if sample := source.sample:
            self.settings |= sample.settings
        is_saved = self.without_data and not source.sample
        reading = self.reading if is_saved else {}
        self.switch_to(source)
        self.reading = reading
        self._load_table()
        if not is_saved and self.table is not None:
            self.settings["ordered"] = suggesting.orders_that_suit(self.table, self.settings)
        if not (is_saved or sample or suggesting.has_its_companion(self.table, self.settings)):
            self.suggest()

    def column(self, name: str) -> Column:
        assert self.table is not None
        return suggesting.column_of(self.table, self.settings, name)

    def labelled(self, name: str) -> str:
        """For a list of columns: the name, with what the file says that it holds."""
        label = self.table.labels.get(name) if self.table else None
        return f"{name} · {label}" if label else name

    @property
    def shown_names(self) -> dict[str, str]:
        """The user's names for the columns, or else the file's labels."""
        assert self.table is not None
        columns = dict.fromkeys(self.table.frame.columns)
        own = {name: shown for name, shown in self.names.items() if name in columns}
        kept = columns.keys() - own.keys()  # reading the file anew may have brought these
        own = {name: shown for name, shown in own.items() if shown not in kept}
        labels = usable_labels(self.table.labels, {**columns, **dict.fromkeys(own.values())})
        return checked_names(labels | own, columns)

    def response(self) -> Column:
        assert self.table is not None
        return suggesting.response_of(self.table, self.settings)

    def suggest(self, family: Family | None = None) -> None:
        suggesting.suggest_outcome(self.table, self.settings, family)

    def open_simulated(self, source: Source) -> None:
        """Its response is the first column, and no earlier choice applies."""
        self.open(source)
        assert self.table is not None
        self.settings |= vars(Choices(target=self.table.frame.columns[0]))

    def switch_to(self, source: Source) -> None:
        self._drop_table()
        self.source, self.sheets, self.mishap = source, [], ""
        self.without_data = self.new_rows = None
        self.changes, self.report_title, self.names = Changes(), "", {}
        self.file_version += 1

    def use_design(self, design: Design) -> None:
        self._prepared = Prepared(self.choices(), design)

    def read(self) -> None:
        """Read the file with the current options, keeping every setting that still applies."""
        earlier = suggesting.likely_family_name(self.table, self.settings)
        self._drop_table()
        self._load_table()
        if earlier and earlier == self.settings["family"]:  # it is as we suggested
            likely = suggesting.likely_family_name(self.table, self.settings)
            if likely not in (None, earlier):
                self.suggest()

    def _load_table(self) -> None:
        source = self.source
        try:
            if source.sample and all(value in (None, {}) for value in self.reading.values()):
                self.table = sample_table(source.sample)
            else:
                self.table = read_bytes(source.content, source.title, **self.reading)
        except (InputError, MemoryError) as error:
            self.table = None
            self.refusal = message_of(error).after(f"{self.source.title} could not be read.")
            return
        self.sheets = list(self.table.dialect.sheets)
        known = {*self.table.frame.columns, EVERY}
        if self.settings["event"] not in {*known, None}:
            self.settings["positive"] = None
        for name in ("target", *SINGLE_COLUMNS):
            if self.settings[name] not in known:
                self.settings[name] = None
        orders = self.settings["ordered"]
        self.settings["ordered"] = {name: orders[name] for name in orders if name in known}
        groups = self.settings["column_groups"]
        self.settings["column_groups"] = [[x for x in group if x in known] for group in groups]
        for name in COLUMN_LISTS:
            self.settings[name] = [column for column in self.settings[name] if column in known]

    def ready(self) -> tuple[Analysis, Table]:
        """What a run would use; or an error that says what is still missing."""
        table = self._table_with_response()
        if not self.settings["methods"]:
            raise NoResultsError("Choose at least one method on the Compare page.")
        options = self.settings["options"]
        chosen = {
            name: dict(options[name]) for name in self.settings["methods"] if options.get(name)
        }
        return replace(Analysis(**self.settings), options=chosen), table

    def prepared(self) -> Prepared:
        table = self._table_with_response()
        choices = self.choices()
        if self._prepared is None or self._prepared.choices != choices:
            try:
                self._prepared = Prepared(choices, prepare(table.frame, choices))
            except MemoryError:
                raise InputError(OUT_OF_MEMORY) from None
        return self._prepared

    @property
    def has_results(self) -> bool:
        """Whether the current settings have results, or will have soon."""
        job = self.job
        if job is None or not self.settings["methods"] or self.settings["target"] is None:
            return False
        return self.is_current(job) and (job.main.is_working or job.main.result is not None)

    def run(self) -> None:
        """The same settings would give the same results, and lose the user's own choices."""
        if self.has_results:
            return
        if self.job:
            self.job.stop()
        self.job = Job(findings_of(*self.ready(), self.source.sample))

    def is_current(self, job: Job) -> bool:
        analysis, table = self.ready()
        return job.table is table and job.analysis == analysis

    def adopt(self, variables: Sequence[str]) -> None:
        """Show a model of the user's choosing on the Compare page."""
        self.run()
        assert self.job
        self.job.adopted = hand_picked(self.prepared().design, variables)

    def ask(self, name: str, task: Task[Any]) -> None:
        if name in self.answers:
            self.answers[name][1].stop()
        self.answers[name] = self._question(name), task

    def current_answer(self, name: str) -> Task[Any] | None:
        question, task = self.answers.get(name, (None, None))
        return task if question == self._question(name) else None

    def adjusted(self, name: str, found: Any) -> Any:
        return replace(found, **self.adjustments.get(name, {}))

    @property
    def _tasks(self) -> list[Task[Any]]:
        return [*(self.job.tasks if self.job else []), *(x for _, x in self.answers.values())]

    def _drop_table(self) -> None:
        self.version += 1
        self._prepared = None
        for task in self._tasks:
            task.stop()
        is_shared = self.source.sample is not None  # so its table stays anyway
        if not is_shared and len(self.source.content) > _WORTH_COLLECTING:
            gc.collect()  # Streamlit's own collections are off, and each halts every visitor

    def choices(self) -> Choices:
        return suggesting.choices_of(self.settings)

    def _question(self, name: str) -> object:
        """All that an answer depends on."""
        analysis, request = self.ready()[0], self.requests[name]
        options = [analysis.options.get(method) for method in QUESTIONS[name].methods_of(request)]
        return self.version, self.prepared().choices, analysis.seed, options, request

    def _table_with_response(self) -> Table:
        if self.table is None:
            raise InputError(self.refusal)
        if self.settings["target"] is None:
            raise InputError("Choose the response on the Data page first.")
        return self.table


def _default_settings() -> dict[str, Any]:
    return vars(Analysis(target="")) | {"target": None}


VISITORS: Visitors[Workspace] = Visitors(is_connected)


def workspace() -> Workspace:
    """This tab's. After a reload, that is the one from before."""
    session, browser = session_id(), browser_key(st.context.cookies)
    if session and VISITORS.is_open:
        st.session_state.workspace = VISITORS.space_of(session, browser, Workspace.new)
    elif "workspace" not in st.session_state:
        st.session_state.workspace = Workspace.new()
    st.session_state.workspace.resume()
    return st.session_state.workspace
