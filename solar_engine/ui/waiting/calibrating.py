"""Waiting for prediction intervals."""

from collections.abc import Sequence

import streamlit as st

from solar_engine.analysis.record import AnalysisRecord
from solar_engine.analysis.running.results import MethodResult
from solar_engine.analysis.validating.cross_validation import N_FOLDS
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.waiting.task import Task, on_request

_ACTIVITY = "Learning the prediction intervals from unseen rows"


def are_calibrated(
    space: Workspace, record: AnalysisRecord, results: Sequence[MethodResult]
) -> bool:
    """Whether these models have prediction intervals. If not, learn them and show the progress."""
    store, lacking = record.store, record.store.lacks(results)
    if not lacking:
        return True
    assert space.runs.job is not None
    tasks, key = space.runs.job.extras, f"intervals-{list(lacking)}"
    if key not in tasks:
        tasks[key] = Task(lambda _: store.models(results), _ACTIVITY)
        with st.spinner(f"{_ACTIVITY}…"):
            tasks[key].wait(2)
    seconds = N_FOLDS * sum(result.seconds for result in lacking.values())
    label = "Learn the prediction intervals"
    return on_request(tasks, key, lambda: store.models(results), label, seconds) is not None
