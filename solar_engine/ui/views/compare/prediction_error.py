"""Each method's error on unseen rows, beside models that select nothing."""

import streamlit as st

from solar_engine.analysis.running.results import Results
from solar_engine.analysis.validating.cross_validation import N_BOOTSTRAPS, N_FOLDS, Estimate
from solar_engine.reporting.tables import error_table
from solar_engine.ui.state.job import Job
from solar_engine.ui.tables import show_table
from solar_engine.ui.waiting.task import on_request

_ESTIMATES: dict[Estimate, str] = {"cv": "Cross-validation", "632": ".632 bootstrap"}


def show_prediction_error(job: Job, results: Results) -> None:
    family = results.design.family
    others = "two models that keep" if family.is_least_squares else "a model that keeps"
    bootstrap = (
        "The .632 bootstrap is steadier, but it flatters models that fit their own rows almost "
        "exactly."
        if family.has_intercept
        else f"There is no .632 bootstrap, as the errors of {family.outcome} depend on each other."
    )
    st.caption(
        "Does selecting cost accuracy? Each method is repeated on part of the rows and tested on "
        f"the rest, beside {others} every variable. {bootstrap}"
    )
    estimate = _choose_estimate() if family.has_intercept else "cv"
    repeats = N_FOLDS if estimate == "cv" else N_BOOTSTRAPS
    table = on_request(
        job.extras,
        f"error-{estimate}",
        lambda: job.unseen(results, estimate).table(),
        "Estimate the errors",
        repeats * sum(model.seconds for model in results.methods.values()),
    )
    if table is not None:
        show_table(error_table(table, family), "prediction-error", most_rows=30)


def _choose_estimate() -> Estimate:
    return st.segmented_control(
        "Estimate",
        list(_ESTIMATES),
        default="cv",
        required=True,
        format_func=_ESTIMATES.__getitem__,
        key="estimate",
        persist_state="session",
    )
