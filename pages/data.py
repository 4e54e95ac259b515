"""Choose a table, its response and its predictors, and see how it is prepared."""

import streamlit as st

from solar_engine.errors import InputError
from solar_engine.messages import warnings_among
from solar_engine.tables.diagnostics.outlier_notes import reading_notes
from solar_engine.ui.controls import data as data_settings
from solar_engine.ui.controls.order import tune_orders
from solar_engine.ui.controls.outcome import choose_outcome, has_numeric_outcome
from solar_engine.ui.controls.reading import tune_reading
from solar_engine.ui.controls.structure import tune_structure
from solar_engine.ui.messages import show_messages, show_notes, show_refusal
from solar_engine.ui.navigation import COMPARE_PAGE, PREDICT_PAGE
from solar_engine.ui.state.session import workspace
from solar_engine.ui.views.data import show_data
from solar_engine.ui.views.notices import offer_earlier_settings, show_kept
from solar_engine.ui.widgets import next_steps, plain
from solar_engine.wording import counted, quoted

space = workspace()
st.header("Which columns explain your outcome?", anchor=False)
show_kept(space)
data_settings.choose_source(space)
if space.mishap:
    st.error(plain(space.mishap))
loaded = space.loaded
st.subheader(plain(loaded.source.title), anchor=False)
with st.container():  # always there, so that the page below keeps its place
    offer_earlier_settings(space)

table = loaded.table
if loaded.predictor:
    st.info(plain(loaded.refusal))
    next_steps({PREDICT_PAGE: "Go to the Predict page"})
    st.stop()
if table is None:
    show_refusal(loaded.refusal)
    with st.expander("Reading the file", expanded=True):
        tune_reading(space)
    st.stop()

columns = loaded.columns
size = f"{counted(len(table.frame), 'row')} and {counted(len(columns), 'column')}."
st.caption(f"{size} {loaded.source.sample.about if loaded.source.sample else ''}")

response_slot, exclude_slot, run_slot = st.columns([3, 2.6, 1.3])
with response_slot:
    choose_outcome(space, columns)
with exclude_slot:
    label = "Predictors: all other columns, except"
    space.edit(
        exclude=data_settings.choose_columns(
            space, label, columns, space.draft.exclude, placeholder="None left out"
        )
    )
messages = st.container()
touched = space.changes.touched  # a panel opens to show what a message's button has set
with st.expander("Reading the file", touched(lambda x: x.reading)):
    tune_reading(space)
can_shrink = has_numeric_outcome(space)
with st.expander(
    f"Missing values, ordered words, {'shrinking, ' if can_shrink else ''}curves and logarithms",
    touched(lambda x: (x.draft.missing, x.draft.include, x.draft.roots, x.draft.predictor_orders)),
):
    tune_orders(space)
    data_settings.tune_preparation(space, columns, can_shrink=can_shrink)
with st.expander(
    "Controls, weights, groups and validation",
    touched(lambda x: (x.draft.weights, x.draft.validation, x.draft.split_by, x.draft.order_by)),
):
    tune_structure(space, columns)

prepared = None
if space.draft.target:
    try:
        prepared = space.prepared()
    except InputError as error:
        with messages:
            show_refusal(error)

run_slot.space(12)
if run_slot.button(
    "See the results" if prepared and space.has_results else "Compare methods",
    type="primary",
    disabled=not prepared,
    width="stretch",
):
    if space.draft.methods:
        space.run()
    st.switch_page(COMPARE_PAGE)
if prepared:
    design = prepared.design
    rows, variables = len(design.y), len(design.candidates)
    for term in design.shrunk:
        size = counted(len(term.learnt.levels), "level")
        shrunk = f"{quoted(term.name)} is shrunk: its {size} become one term, in every model."
        exclude_slot.caption(plain(shrunk))
    used = f"{rows:,} of " * (rows < len(table.frame)) + counted(len(table.frame), "row")
    run_slot.caption(f"{used}, {counted(variables, 'variable')} to select from")

show_notes([*table.notes, *(prepared.notes if prepared else [])])
show_data(table, prepared.design if prepared else None, f"data-view-{space.serial}")
with messages:  # last, because on the very first start this waits for the engine to compile
    if prepared:
        doubts = warnings_among(reading_notes(table, prepared.design))
        show_messages([*doubts, *prepared.warnings, *prepared.hints])
    else:
        show_messages(table.doubts)
