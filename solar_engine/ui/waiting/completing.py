"""Running whatever the Export page's files still need."""

from dataclasses import replace

import streamlit as st

from solar_engine.analysis.publishing import is_known_in_full, know_in_full
from solar_engine.analysis.questions.inference import QUESTION
from solar_engine.analysis.record import AnalysisRecord
from solar_engine.errors import InputError
from solar_engine.ui.state.job import Job
from solar_engine.ui.state.restoring import current_record
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.waiting.questions import ask, stop_with
from solar_engine.ui.waiting.refreshing import refresh_while
from solar_engine.ui.waiting.task import Task, awaited


def completed_record(space: Workspace) -> AnalysisRecord:
    """The record with its cross-validation and tests. The page stops here until they are done."""
    try:
        analysis = space.ready()[0]
        space.prepared()
        if space.current_job() is None:
            space.run()
        current_record(space)
    except InputError as error:
        stop_with(error)
    inquiry = space.runs.of(QUESTION)
    inquiry.request = replace(inquiry.request, model=analysis.headline)
    job, tests = space.runs.job, space.current_answer(QUESTION) or ask(space, QUESTION)
    assert job is not None
    if tests.is_stopped and tests.result is None and st.button("Test the variables"):
        tests = ask(space, QUESTION)
    if awaited(tests) is None and not tests.error:
        st.stop()
    if job.continue_out_of_sample() and job.validation:
        job.validation.wait(1)
    if refresh_while(job.continue_out_of_sample):
        st.info("Testing the models on unseen rows…")
        st.stop()
    if not is_known_in_full((record := current_record(space)).results):
        _await_knowledge(record, job)
    return record


def _await_knowledge(record: AnalysisRecord, job: Job) -> None:
    """Work out the probabilities and the reruns. The page stops here until that is done."""

    def work(_: Task[bool]) -> bool:
        know_in_full(record)
        return True

    task = job.extras.get("known-in-full")
    if task is None or (task.is_stopped and st.button("Go on")):
        job.extras["known-in-full"] = task = Task(work, "Working out how sure this is")
        task.wait(2)
    if not awaited(task):
        st.stop()
