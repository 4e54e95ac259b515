"""Apply a fitted model to one case, or to a table of new rows."""

from contextlib import suppress
from functools import partial

import pandas as pd
import streamlit as st

from solar_engine.analysis.predicting.predictor import Predictor
from solar_engine.analysis.validating.verdict import best_predictor
from solar_engine.errors import InputError
from solar_engine.families.horizon import SURVIVAL_AT
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.predictions import (
    as_given,
    model_coefficients,
    prediction_table,
    template,
)
from solar_engine.ui.controls.reading import tune_new_rows
from solar_engine.ui.downloads import offer_download
from solar_engine.ui.messages import show_messages, show_notes, show_refusal
from solar_engine.ui.state.loaded import NewRows, given
from solar_engine.ui.state.restoring import current_record
from solar_engine.ui.state.session import workspace
from solar_engine.ui.tables import offer_table, show_table
from solar_engine.ui.views.case import show_case, show_prediction
from solar_engine.ui.views.model_choice import choose_model, choose_result
from solar_engine.ui.waiting.calibrating import are_calibrated
from solar_engine.ui.waiting.questions import stop_with
from solar_engine.ui.widgets import plain, show_answer
from solar_engine.wording import counted

_SHOWN_ROWS, _SHOWN_COLUMNS = 500, 100

space = workspace()
st.subheader("What does the model predict?", anchor=False)
model_slot = st.container(horizontal=True, vertical_alignment="bottom")


def take_upload() -> None:
    upload = st.session_state[key]
    space.new_rows = NewRows(upload.name, upload.getvalue()) if upload else None
    space.renew_widgets()


try:
    source = space.loaded.predictor or current_record(space)
except InputError as error:
    stop_with(error)

if isinstance(source, Predictor):
    predictor = source
    with model_slot:
        name = choose_model({name: x.label for name, x in predictor.models.items()})
else:
    with model_slot:
        result = choose_result(source, best_predictor(source.results, source.unseen))
    if not are_calibrated(space, source, [result]):
        st.stop()
    name, predictor = result.key, Predictor.of(source, [result])
model = predictor.model(name)
with model_slot:
    with st.popover("Coefficients"), st.container(width=460):
        show_table(model_coefficients(predictor, model), "model")
    st.caption(plain(f"{space.loaded.source.title} · fitted to {predictor.n_rows:,} rows"))
case = show_case(predictor, model, partial(show_prediction, predictor, model))
if isinstance(time := case.get(SURVIVAL_AT), float):
    with suppress(InputError):  # the form has said why
        predictor = predictor.at(time)

st.markdown("#### Many cases at once", anchors=False)
key = "new-rows"
with st.container(horizontal=True, vertical_alignment="bottom"):
    about = "Upload a table of new rows. It needs only the columns of the form, in any order."
    st.file_uploader(about, key=key, on_change=take_upload)
    if case:
        offer_download(
            "Download a template",
            template(predictor, case),
            "template.csv",
            mime="text/csv",
            help="The columns that the model needs, with the case above as an example row.",
        )

try:
    if rows := space.new_rows:
        title = rows.title
        table = predictor.read(rows.content, title, model, given(tune_new_rows(space, rows)))
        frame = table.frame
        show_messages(table.doubts, of_new_rows=True)
        show_notes(table.notes, of_new_rows=True)
    else:
        title = "the rows whose response is blank"
        fitted = space.loaded.table
        frame = predictor.blank_rows(fitted.frame) if fitted else pd.DataFrame()
        if frame.empty:
            st.stop()
    predictions, notes = predictor.predict(frame, model)
except InputError as error:
    show_refusal(error, of_new_rows=True)
    st.stop()

headline = f"Predictions of {predictor.response} for {title}: {counted(len(frame), 'row')}."
show_answer([headline, *notes])
added = prediction_table(predictions[:_SHOWN_ROWS]).cells
inputs = predictions.drop(columns=added.columns).iloc[:_SHOWN_ROWS, :_SHOWN_COLUMNS]
shown = added.join(as_given(inputs))
st.dataframe(shown, hide_index=True, placeholder="")
if len(predictions) > _SHOWN_ROWS:
    st.caption(f"The first {_SHOWN_ROWS} rows. The download has them all.")
offer_table(
    DisplayTable("Predictions", shown, worded_numbers=list(added.columns.drop("flags"))),
    "predictions",
    predictions,
)
