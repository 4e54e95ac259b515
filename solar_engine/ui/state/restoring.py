"""Turning a workspace into the record that is saved or exported, and back."""

from solar_engine.analysis.questions import QUESTIONS
from solar_engine.analysis.record import AnalysisRecord
from solar_engine.analysis.running.results import RIVAL
from solar_engine.analysis.saved import open_saved
from solar_engine.errors import InputError
from solar_engine.tables.reading.options import Options
from solar_engine.ui.state.draft import Draft
from solar_engine.ui.state.findings import Findings
from solar_engine.ui.state.job import Job
from solar_engine.ui.state.loaded import LoadedTable, Source, given
from solar_engine.ui.state.prepared import Prepared
from solar_engine.ui.state.settings import Naming
from solar_engine.ui.state.workspace import NoResultsError, Workspace
from solar_engine.ui.waiting.task import Task


def current_record(space: Workspace) -> AnalysisRecord:
    """Return all that the pages show now, or raise an error that says what is missing."""
    job, loaded = space.current_job(), space.loaded
    if job is None or job.main.result is None:
        raise NoResultsError(
            "This page builds on the comparison. Press Run on the Compare page first."
        )
    answers = {
        name: space.runs.of(question).adjusted(task.result)
        for name, question in QUESTIONS.items()
        if (task := space.current_answer(question)) and task.result is not None
    }
    return AnalysisRecord(
        title=loaded.source.title,
        file_name=loaded.source.file_name,
        content=loaded.source.content,
        reading=given(loaded.reading),
        table=job.table,
        analysis=job.analysis,
        results=job.main.result,
        store=job.store(job.main.result),
        own_choices=[model for model in job.models if model.is_own_choice],
        out_of_sample=dict(job.out_of_sample),
        answers=answers,
        report_title=space.naming.title,
        names=space.shown_names,
    )


def restore(
    space: Workspace, name: str, content: bytes, *, may_lack_intervals: bool = False
) -> None:
    """Open a `.solar` file. If that fails, the workspace stays as it was."""
    try:
        saved = open_saved(content)
        reading = Options(**saved.reading)
    except (InputError, TypeError) as error:  # the second for an unknown reading option
        space.mishap = f"{name} could not be opened. {error}"
        space.renew_widgets()  # empties the uploader
        return
    record, draft = saved.record, Draft(**vars(saved.analysis))
    space.release()
    if record is None:
        refusal = (
            f"{name} was saved without its data. Its models are ready on the Predict page. For "
            f"the other pages, upload {saved.title} again: the saved settings will apply."
        )
        source = Source(name, name, b"")
        space.start(LoadedTable(source, reading, None, refusal, saved.predictor), draft)
        return
    table = record.table
    loaded = LoadedTable(
        Source(record.title, record.file_name, record.content),
        reading,
        table,
        sheets=tuple(table.dialect.sheets),
        detected=tuple(table.frame.columns),
        last_prepared=Prepared(draft.choices(), record.results.design),
    )
    space.start(loaded, draft)
    if not space.is_event_sure:  # the results keep their guess, and any warning of it
        space.edit(positive=record.results.design.plan.choices.positive)
        loaded.last_prepared = Prepared(space.draft.choices(), record.results.design)
    space.naming = Naming(record.report_title, {name: name for name in table.labels} | record.names)
    findings = Findings(
        *space.ready(), record.results, is_complete=True, unseen={"cv": record.unseen}
    )
    space.runs.job = job = Job(findings)
    models = saved.predictor.models.items()
    job.store(record.results).restore(
        {k: x for k, x in models if x.calibration or x.confidence or not may_lack_intervals}
    )
    job.own_choices = {model.method.name: model for model in record.own_choices}
    job.adopted = job.own_choices.pop(RIVAL.name, None)
    for asked, found in record.answers.items():
        inquiry = space.runs.inquiries[asked]
        inquiry.request = inquiry.question.request_of(found)
        inquiry.adjust(found)
        space.ask(inquiry.question, Task.finished(found))
