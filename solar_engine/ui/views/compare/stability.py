"""The view of whether a selection survives other seeds and other rows."""

import streamlit as st

from solar_engine.analysis.validating.stability import (
    N_RESAMPLES,
    N_SEEDS,
    RESAMPLED_SHARE,
    assess_stability,
)
from solar_engine.reporting.figures.frequencies import stability_figure
from solar_engine.reporting.summary import summarize_stability
from solar_engine.reporting.tables import stability_table
from solar_engine.ui.state.job import Job
from solar_engine.ui.tables import show_table
from solar_engine.ui.views.model_choice import choose_method
from solar_engine.ui.waiting.task import on_request
from solar_engine.ui.widgets import plain, show_chart


def show_stability(job: Job) -> None:
    model = choose_method(list(job.methods.values()), "repeated")
    st.caption(
        f"{model.label} runs again with {N_SEEDS} other seeds, and on {N_RESAMPLES} random draws "
        f"of {RESAMPLED_SHARE:.0%} of the rows. Trust the variables that come back in both."
    )
    stability = on_request(
        job.extras,
        f"stability-{model.method.name}",
        lambda: assess_stability(job.analysis, model),
        "Check stability",
        model.seconds * (N_SEEDS + N_RESAMPLES),
    )
    if stability is None:
        return
    st.markdown(plain(summarize_stability(model, stability)))
    shown = stability_table(model, stability)
    if len(shown.table):
        show_chart(stability_figure(model, shown.table), "stability")
        show_table(shown, "stability")
