"""Between a visitor's workspace and the work that is saved or exported."""

from typing import Any

from solar_engine.analysis.questions import QUESTIONS
from solar_engine.analysis.questions.question import Question
from solar_engine.analysis.record import AnalysisRecord
from solar_engine.analysis.running.results import RIVAL
from solar_engine.analysis.saved import open_saved
from solar_engine.errors import InputError
from solar_engine.ui.state.findings import Findings
from solar_engine.ui.state.job import Job
from solar_engine.ui.state.workspace import NoResultsError, Source, Workspace
from solar_engine.ui.waiting.task import Task


def current_record(space: Workspace) -> AnalysisRecord:
    """What the pages show now; or an error that says what is missing."""
    analysis, table = space.ready()
    job = space.job
    if job is None or not space.is_current(job) or job.main.result is None:
        raise NoResultsError(
            "This page builds on the comparison. Press Run on the Compare page first."
        )
    answers = {
        name: space.adjusted(name, task.result)
        for name in QUESTIONS
        if (task := space.current_answer(name)) and task.result is not None
    }
    return AnalysisRecord(
        title=space.source.title,
        file_name=space.source.file_name,
        content=space.source.content,
        reading={name: value for name, value in space.reading.items() if value not in (None, {})},
        table=table,
        analysis=analysis,
        results=job.main.result,
        store=job.store(job.main.result),
        own_choices=[model for model in job.models if model.is_own_choice],
        out_of_sample=dict(job.out_of_sample),
        answers=answers,
        report_title=space.report_title,
        names=space.shown_names,
    )


def restore(
    space: Workspace, name: str, content: bytes, *, may_lack_intervals: bool = False
) -> None:
    """Open a `.solar` file. If that fails, the workspace stays as it was."""
    try:
        saved = open_saved(content)
    except InputError as error:
        space.mishap = f"{name} could not be opened. {error}"
        space.file_version += 1  # empties the uploader
        return
    record = saved.record
    space.switch_to(
        Source(record.title, record.file_name, record.content)
        if record
        else Source(name, name, b"")
    )
    space.settings, space.reading = dict(vars(saved.analysis)), saved.reading
    if record is None:
        space.without_data = saved
        space.table = None
        space.refusal = (
            f"{name} was saved without its data. Its models are ready on the Predict page. For "
            f"the other pages, upload {saved.title} again: the saved settings will apply."
        )
        return
    space.table, space.sheets = record.table, list(record.table.dialect.sheets)
    space.report_title = record.report_title
    space.names = {name: name for name in record.table.labels} | record.names
    space.use_design(record.results.design)
    findings = Findings(
        *space.ready(), record.results, is_complete=True, unseen={"cv": record.unseen}
    )
    space.job = job = Job(findings)
    models = saved.predictor.models.items()
    job.store(record.results).restore(
        {k: x for k, x in models if x.calibration or x.confidence or not may_lack_intervals}
    )
    job.own_choices = {model.method.name: model for model in record.own_choices}
    job.adopted = job.own_choices.pop(RIVAL.name, None)
    for asked, found in record.answers.items():
        _restore_answer(space, QUESTIONS[asked], found)


def _restore_answer(space: Workspace, question: Question[Any, Any], found: Any) -> None:
    space.requests[question.name] = question.request_of(found)
    space.adjustments[question.name] = {name: getattr(found, name) for name in question.adjustable}
    space.ask(question.name, Task.finished(found))
