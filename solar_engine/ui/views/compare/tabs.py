"""The four tabs under the overview. A method's view follows from its kind of evidence."""

import streamlit as st

from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.running.results import Results
from solar_engine.selectors.evidence import Frequencies, TuningCurve
from solar_engine.selectors.solar.l0_path import L0Path
from solar_engine.solvers.penalized.tuning import PenaltyPath
from solar_engine.ui.state.job import Job
from solar_engine.ui.views.compare.checks import show_fit_checks, show_t_tests
from solar_engine.ui.views.compare.cuts import show_frequencies, show_l0_path
from solar_engine.ui.views.compare.overview import term_table
from solar_engine.ui.views.compare.penalties import show_penalty_path, show_tuning
from solar_engine.ui.views.compare.prediction_error import show_prediction_error
from solar_engine.ui.views.compare.stability import show_stability
from solar_engine.ui.views.compare.variables import show_variables
from solar_engine.ui.views.model_choice import choose_method
from solar_engine.ui.widgets import show_open_tab


def show_tabs(job: Job, results: Results) -> None:
    terms = term_table(job, results)
    views = {
        "Coefficients": lambda: _show_coefficients(job, terms),
        "How each method chose": lambda: _show_evidence(job, terms),
        "Stability": lambda: show_stability(job),
        "Fit": lambda: _show_fit(job, results),
    }
    show_open_tab(views, "view")


def _show_coefficients(job: Job, terms: TermTable) -> None:
    show_variables(terms)
    tests = st.expander("Their t-tests, which only describe", key="t-tests", on_change="rerun")
    if tests.open:
        with tests:
            show_t_tests(job, terms)


def _show_evidence(job: Job, terms: TermTable) -> None:
    model = choose_method(list(job.methods.values()), "evidence")
    match model.evidence:
        case L0Path():
            show_l0_path(job, model, terms)
        case Frequencies():
            show_frequencies(job, model, terms)
        case PenaltyPath():
            show_penalty_path(model)
        case TuningCurve():
            show_tuning(model)
        case _:
            st.info(f"{model.label} has no path or curve to show.")


def _show_fit(job: Job, results: Results) -> None:
    st.markdown(f"**{results.design.family.words.checks}**")
    show_fit_checks(job, results)
    st.markdown("**Prediction error**")
    show_prediction_error(job, results)
