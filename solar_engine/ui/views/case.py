"""The form for one case, with its prediction beside it."""

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime
from typing import Any

import pandas as pd
import streamlit as st

from solar_engine.analysis.predicting.case import (
    Case,
    Input,
    Value,
    as_text,
    inputs_of,
    predict_case,
    profile,
    typed_number,
)
from solar_engine.analysis.predicting.models import Model
from solar_engine.analysis.predicting.predictor import Predictor
from solar_engine.reporting import predictions as words
from solar_engine.reporting.figures.exploring.profile import profile_figure
from solar_engine.tables.encoding.encoders.indicators import MISSING
from solar_engine.ui.widgets import plain, show_chart
from solar_engine.wording import counted, quoted

# Draws a case, from its `predict_case` and the input that the user changed last.
Outcome = Callable[[Case, pd.Series, Input | None], None]

_ACROSS, _UNFOLDED = 3, 9
_HEIGHT = 380  # the fields scroll within it, so that the prediction stays in sight
_EARLIEST, _LATEST = datetime(1678, 1, 1), datetime(2261, 12, 31)  # what pandas can hold


def show_case(predictor: Predictor, model: Model, show_outcome: Outcome) -> Case:
    """Show the form for one case, and return it. It outlives a change of model or page."""
    key = "case"
    inputs, decimal = inputs_of(predictor, model), predictor.habits["decimal"]
    state = st.session_state.setdefault(key, {"resets": 0, "changed": None})
    form, outcome = st.columns([1, 1], gap="large")
    entries: dict[str, Value] = {}

    def show_fields(some: list[Input]) -> None:
        for start in range(0, len(some), _ACROSS):
            for slot, field in zip(st.columns(_ACROSS), some[start:], strict=False):
                with slot:
                    started = replace(field, typical=field.start(entries))
                    level = entries[field.set_by] if field.set_by else ""
                    own_key = f"{key}-{state['resets']}-{level}"
                    entries[field.column] = _field(started, decimal, own_key, state)

    with form:
        if not inputs:
            st.markdown("This model selected nothing, so every case gets the same prediction.")
        own = [field for field in inputs if field.set_by is None]
        folded = own[_UNFOLDED:]
        with st.container(height=_HEIGHT if folded else "content", border=False):
            show_fields(own[:_UNFOLDED])
            if folded:
                with st.expander(f"{counted(len(folded), 'more column')}, of less influence"):
                    show_fields(folded)
            for category in dict.fromkeys(x.set_by for x in inputs if x.set_by):
                st.caption(plain(f"Choosing the {category} sets these:"))
                show_fields([field for field in inputs if field.set_by == category])
    case, unread = dict(entries), []
    for field in inputs:
        if field.kind == "number":
            text = str(entries[field.column] or "").strip()
            case[field.column] = typed_number(text, decimal)
            if text and case[field.column] is None:
                unread.append(f"{field.column} needs a number, not {quoted(text)}.")
    typical = {field.column: field.typical for field in inputs}
    if inputs:
        with form.container(horizontal=True, vertical_alignment="center"):
            st.caption(
                "The form starts at medians and commonest levels, the most influential first."
            )
            st.button(
                "Reset",
                icon=":material/restart_alt:",
                type="tertiary",
                disabled=case == typical,
                on_click=lambda: state.update(resets=state["resets"] + 1),
            )
    with outcome:
        if unread:
            st.warning(plain(" ".join(unread)))
        elif pd.isna((result := predict_case(predictor, model, case))["prediction"]):
            show_flags(result)
        else:
            varied = next(
                (x for x in inputs if x.column == state["changed"]), next(iter(inputs), None)
            )
            show_outcome(case, result, varied)
    return case


def _field(field: Input, decimal: str | None, key: str, state: dict[str, Any]) -> Value:
    # A screen reader is given the label with its escapes, and those within a word are not needed.
    label = re.sub(r"(?<=[^\W_])\\_(?=[^\W_])", "_", plain(field.column))
    options: dict[str, Any] = {
        "key": f"{key}-{field}",
        "persist_state": "session",
        "on_change": lambda: state.update(changed=field.column),
    }
    if field.kind == "category":
        levels = {str(level or MISSING): level for level in field.choices}
        start = list(levels).index(str(field.typical or MISSING))
        return levels[st.selectbox(label, list(levels), start, **options)]
    options["help"] = plain(words.fitted_range(field))
    moment = field.typical if isinstance(field.typical, date) else None
    if isinstance(field.choices[0], datetime):
        return st.datetime_input(label, moment, _EARLIEST, _LATEST, format="YYYY-MM-DD", **options)
    if field.kind == "date":
        return st.date_input(label, moment, _EARLIEST, _LATEST, format="YYYY-MM-DD", **options)
    # Unlike a number input, a text input can report while the user types.
    text = as_text(field.typical, decimal)
    return st.text_input(
        label, text, live=True, placeholder="Missing", autocomplete="off", **options
    )


def show_prediction(
    predictor: Predictor, model: Model, case: Case, result: pd.Series, varied: Input | None
) -> None:
    middle, lower, upper = words.rounded_prediction(result, is_chance=predictor.scale.is_chance)
    with st.container(gap=None):
        st.metric(
            plain(words.prediction_label(predictor, case)),
            middle,
            help=plain(" ".join(predictor.notes(model))),
        )
        st.markdown(plain(words.interval_sentence(lower, upper, model)))
    show_flags(result)
    if varied:
        along = profile(predictor, model, case, varied)
        figure = profile_figure(along, varied, case[varied.column], result)
        if predictor.scale.is_chance:
            figure.update_yaxes(tickformat="~%", hoverformat=".1%", rangemode="tozero")
        show_chart(figure, "profile")


def show_flags(result: pd.Series) -> None:
    if flags := words.flag_sentence(result["flags"]):
        st.warning(plain(flags))
