"""How a page waits for the design, and for the answer to a question about it."""

from typing import Any, NoReturn

import streamlit as st

from solar_engine.analysis.knowing.knowledge import table_to_report, usual_options
from solar_engine.analysis.questions.question import Answer, Question
from solar_engine.errors import InputError
from solar_engine.messages import message_of
from solar_engine.tables.design import Design
from solar_engine.ui.messages import show_messages
from solar_engine.ui.navigation import COMPARE_PAGE, DATA_PAGE
from solar_engine.ui.state.session import workspace
from solar_engine.ui.state.workspace import NoResultsError, Workspace
from solar_engine.ui.waiting.task import Task, awaited, show_progress
from solar_engine.ui.widgets import next_steps, plain


def stop_with(error: InputError) -> NoReturn:
    """Say what a page is waiting for, and link to where that is done."""
    if isinstance(error, NoResultsError):
        _await_comparison(workspace())
    show_messages([message_of(error)])
    if isinstance(error, NoResultsError):
        next_steps({COMPARE_PAGE: "Go to the Compare page"})
    else:
        next_steps({DATA_PAGE: "Go to the Data page"})
    st.stop()


def _await_comparison(space: Workspace) -> None:
    """Show the progress of a running comparison, and draw the page again once it ends."""
    if space.runs.job and space.has_results:
        if show_progress(space.runs.job.main):
            st.stop()
        st.rerun()


def design_or_stop(space: Workspace, heading: str) -> Design:
    st.subheader(heading, anchor=False)
    try:
        space.ready()
        design = space.prepared().design
    except InputError as error:
        stop_with(error)
    st.caption(plain(f"{space.loaded.source.title} · explaining {design.response_name}"))
    return design


def ask(space: Workspace, question: Question[Any, Answer]) -> Task[Answer]:
    analysis, design = space.ready()[0], space.prepared().design
    request, job = space.runs.of(question).request, space.current_job()
    results = job.results if job else None

    def work(_: Task[Any]) -> Any:
        if results and request == usual_options(results):  # Compare has these tests, or needs them
            return table_to_report(results)
        return question.answer(analysis, design, request)

    space.ask(question, task := Task(work))
    return task


def answer(
    space: Workspace, question: Question[Any, Answer], is_pressed: bool, invitation: str
) -> Answer | None:
    """Ask a question on a press or after a remedy, and return its answer while that is current."""
    inquiry = space.runs.of(question)
    if space.changes.repeats(question.name) or is_pressed:
        ask(space, question)
    task = space.current_answer(question)
    if task is None:
        stale = "The data or the settings have changed. Press the button to update."
        if message := stale if inquiry.task else invitation:
            st.info(message)
        return None
    found = awaited(task)
    return None if found is None else inquiry.adjusted(found)
