"""Each method's coefficients."""

import streamlit as st

from solar_engine.reporting.summary import EMPTY_MODEL
from solar_engine.reporting.tables import comparison
from solar_engine.ui.job import Job
from solar_engine.ui.widgets import show_table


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
    effect = f"the change in the response for {step} more of the variable"
    st.caption(
        f"A filled cell is a selection: {effect}, "
        "with the model's other variables held fixed. Penalised methods, such as the "
        "lasso, shrink their coefficients towards zero; the others use least squares."
    )
