"""Views that examine one model at a time: t-tests, and residuals or other checks of its fit."""

import streamlit as st

from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.running.checking import fit_checks
from solar_engine.analysis.running.results import MethodResult, Results
from solar_engine.analysis.validating.held_out_rows import unseen_rows
from solar_engine.families.checks import PredictedRows, Statistics
from solar_engine.reporting.figures.checks import UNTESTED, check_figures, statistics_table
from solar_engine.reporting.tables import hold_out_table, t_test_counts, t_test_table
from solar_engine.ui.navigation import INFERENCE_PAGE
from solar_engine.ui.state.job import Job
from solar_engine.ui.tables import show_table
from solar_engine.ui.views.model_choice import choose_method
from solar_engine.ui.widgets import plain, show_chart


def show_t_tests(job: Job, terms: TermTable) -> None:
    st.warning(
        "Both tests use rows that the selection has already seen, so their p-values are too "
        "small, and even pure noise sometimes passes. Use them to describe; for p-values to "
        "publish, go to the Inference page."
    )
    st.page_link(
        INFERENCE_PAGE, label="Get p-values that you can report", icon=":material/verified:"
    )
    if job.analysis.split_by or job.analysis.validation == "latest":
        st.caption(
            "Their standard errors also treat the rows as independent, which yours may not be."
        )
    show_table(hold_out_table(terms), "hold-out-tests")
    tests = {model.label: t_test_table(terms, model) for model in terms.models}
    show_table(t_test_counts(tests), "t-test-counts")

    model = choose_method(terms.models, "tested")
    own_tests = tests[model.label]
    if own_tests.table.empty:
        st.info(f"{model.label} selected nothing, so there is nothing to test.")
        return
    show_table(own_tests, f"{model.method.name}-t-tests")
    st.caption(
        f"Naive: {model.design.family.words.regression} on all rows. "
        "Hold-out: the average over two random halves of the "
        "rows. SE is the standard error. A blank means that the rows cannot tell this variable "
        "from the others: there are too few, or it is rare or a combination of them."
    )


def show_fit_checks(job: Job, results: Results) -> None:
    model = choose_method(job.models, "checked")
    rows = _unseen_rows(job, results, model) if model.design.family.checks_unseen_rows else None
    checks = fit_checks(model, rows)
    # A check with several charts takes the whole width.
    is_wide = any(isinstance(check.shown, list) and len(check.shown) > 1 for check in checks)
    slots = st.columns(1 if is_wide else 2, gap="large")
    for index, (shown, reading) in enumerate(checks):
        with slots[index % len(slots)]:
            if isinstance(shown, Statistics):
                st.markdown(f"**{shown.title}**")
                show_table(statistics_table(shown), f"check-{index}", most_rows=8)
            else:
                figures = check_figures(shown, model.method.colour)
                for place, slot in enumerate(st.columns(len(figures))):
                    with slot:
                        show_chart(figures[place], f"check-{index}-{place}")
            st.caption(plain(reading))


def _unseen_rows(job: Job, results: Results, model: MethodResult) -> PredictedRows | None:
    """A model's predictions on unseen rows, after a remark if there are none or they flatter."""
    rows = unseen_rows(model, job.unseen(results))
    if rows is None:
        has_failed = model.key in job.out_of_sample or (job.validation and job.validation.error)
        is_pending = not (model.is_own_choice or has_failed)
        st.info(f"{model.label} is still being tested on unseen rows." if is_pending else UNTESTED)
    elif model.is_own_choice:
        st.caption("Your variables were chosen on all rows, so even the unseen rows flatter them.")
    return rows
