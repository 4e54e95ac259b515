"""Choosing the model to show."""

import streamlit as st

from solar_engine.analysis.record import AnalysisRecord
from solar_engine.analysis.running.results import MethodResult
from solar_engine.ui.widgets import choose


def choose_method(models: list[MethodResult], key: str) -> MethodResult:
    """Let the user pick whose model one view of the Compare page shows."""
    by_label = {model.label: model for model in models}
    if len(models) == 1:
        return models[0]
    label = st.segmented_control(
        "Method",
        list(by_label),
        default=models[0].label,
        required=True,
        key=f"{key}-{'-'.join(by_label)}",
        label_visibility="collapsed",
        persist_state="session",
    )
    return by_label[label]


def choose_model(labels: dict[str, str]) -> str:
    """Let the user pick a model for both Explore and Predict, and return its key in `labels`."""
    picked, key = "picked-model", f"model-{sorted(labels)}"
    name = next((x for x in labels if labels[x] == st.session_state.get(picked)), None)
    return choose(
        "Model",
        labels,
        name or next(iter(labels)),
        "Compare their fit on unseen rows on the Compare page.",
        key=key,
        width=300,
        on_change=lambda: st.session_state.update({picked: st.session_state[key]}),
    )


def choose_result(record: AnalysisRecord, first: str) -> MethodResult:
    models = {x.key: x for x in sorted(record.models, key=lambda x: x.key != first)}
    return models[choose_model({key: x.label for key, x in models.items()})]
