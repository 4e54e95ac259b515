"""The answer first: the summary, the scoreboard and the table of variables."""

import streamlit as st

from solar_engine.analysis.results import Results
from solar_engine.reporting.summary import EMPTY_MODEL, summarize
from solar_engine.reporting.tables import comparison, scoreboard
from solar_engine.ui.job import Job
from solar_engine.ui.widgets import plain, show_answer, show_table


def show_overview(job: Job, results: Results) -> None:
    words, figures = st.columns(2, gap="large")
    with words:
        show_answer(summarize(results))
        has_controls = len(results.design.problem.controls) > 0
        counting = " · the tables and charts count the controls too" if has_controls else ""
        st.caption(f"{results.rows_used:,} rows used · seed {job.analysis.seed}{counting}")
        if job.adopted:
            st.info("Your rival model is in the tables, and in the t-tests and Residuals views.")
    with figures:
        was_working = job.continue_out_of_sample()
        st.fragment(_show_scoreboard, run_every=0.7 if was_working else None)(job, was_working)
        if job.validation and job.validation.error:
            st.error(plain(job.validation.error))


def _show_scoreboard(job: Job, was_working: bool) -> None:
    is_working = job.continue_out_of_sample()
    if was_working and not is_working:
        st.rerun()  # ends the polling
    show_table(scoreboard(job.models, job.out_of_sample, is_pending=is_working), "methods")


def show_variables(job: Job) -> None:
    models = job.models
    if not any(model.selected for model in models):
        st.info(f"Nothing was selected. {EMPTY_MODEL}")
        return
    standardized = st.toggle(
        "Standardised coefficients",
        key="standardized",
        persist_state="session",
        help="In standard deviations, so that variables with different units can be compared.",
    )
    show_table(comparison(models, standardized=standardized), "variables")
    step = "one standard deviation" if standardized else "one unit"
    effect = models[0].design.problem.family.effect(step)
    st.caption(
        f"A filled cell is a selection: {effect}, "
        "with the model's other variables held fixed. Penalised methods, such as the "
        "lasso, shrink their coefficients towards zero; the others use least squares."
    )
