"""The views of how a method chose its penalty or its size."""

import streamlit as st

from solar_engine.analysis.running.results import MethodResult
from solar_engine.reporting.figures.penalties import coefficient_figure, cross_validation_figure
from solar_engine.reporting.figures.tuning import tuning_figure
from solar_engine.reporting.tables import penalty_table, tuning_table
from solar_engine.selectors.evidence import TuningCurve
from solar_engine.solvers.penalized.tuning import PenaltyPath
from solar_engine.ui.tables import offer_table
from solar_engine.ui.widgets import show_chart


def show_penalty_path(model: MethodResult) -> None:
    st.caption(
        "As the penalty weakens, more variables enter; the coloured ones are selected. "
        "Cross-validation chooses the penalty, and its band is one standard error wide each way."
    )
    path, name = model.evidence_of(PenaltyPath), model.method.name
    left, right = st.columns([3, 2])
    with left:
        show_chart(coefficient_figure(model, path), f"coefficients-{name}")
    with right:
        show_chart(cross_validation_figure(model, path), f"cross-validation-{name}")
        offer_table(penalty_table(path, model.design.family), f"{name}-cross-validation")


def show_tuning(model: MethodResult) -> None:
    curve, name = model.evidence_of(TuningCurve), model.method.name
    st.caption("It chose the model at the lowest point of its criterion.")
    show_chart(tuning_figure(model, curve), f"tuning-{name}")
    if caution := tuning_caution(model, curve):
        st.caption(caution)
    offer_table(tuning_table(curve), f"{name}-tuning")


def tuning_caution(model: MethodResult, curve: TuningCurve) -> str:
    if curve.chosen < len(curve.values) - 1 or len(model.selected) == len(model.design.names):
        return ""
    falling = "The criterion was still falling at the largest model tried."
    if curve.standard_errors is not None:  # it is cross-validated already
        return falling
    return (
        f"{falling} With many variables, AIC and BIC do that by fitting noise; prefer "
        "cross-validation."
    )
