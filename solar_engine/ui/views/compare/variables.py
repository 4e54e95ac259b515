"""The view of each method's coefficients."""

import streamlit as st

from solar_engine.analysis.explaining.ratios import multiplied
from solar_engine.analysis.explaining.table import TermTable
from solar_engine.reporting.summary import EMPTY_MODEL
from solar_engine.reporting.tables import comparison, ratio_table
from solar_engine.ui.tables import show_table
from solar_engine.ui.widgets import plain


def show_variables(terms: TermTable) -> None:
    if not any(model.selected for model in terms.models):
        st.info(f"Nothing was selected. {EMPTY_MODEL}")
        return
    design, toggles = terms.design, st.container(horizontal=True, gap="medium")
    standardized = toggles.toggle(
        "Per standard deviation" if design.family.ratio else "Standardised coefficients",
        key="standardized",
        persist_state="session",
        help="In standard deviations, so that variables with different units can be compared.",
    )
    shown, effect = comparison(terms, standardized=standardized), "the change in the response"
    if design.family.ratio:
        effect = f"the factor on {multiplied(design)}"
        if toggles.toggle("As coefficients", key="coefficients", persist_state="session"):
            effect = f"the logarithm of {effect}"
        else:
            shown = ratio_table(terms, standardized=standardized)
            effect = f"the {design.family.ratio}, which is {effect}"
    show_table(shown, "variables")
    step = "one standard deviation" if standardized else "one unit"
    st.caption(
        f"A filled cell is a selection: {plain(effect)} for {step} more of the variable, "
        "with the model's other variables held fixed. Penalised methods, such as the lasso, shrink "
        f"their coefficients towards zero; the others use {design.family.words.regression}."
    )
