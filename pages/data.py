"""Choose a table, its response and its predictors, and see how it is prepared."""

import streamlit as st

from solar_engine.errors import InputError
from solar_engine.messages import warnings_among
from solar_engine.tables.diagnostics.outlier_notes import reading_notes
from solar_engine.ui.controls import data as data_settings
from solar_engine.ui.controls.order import tune_orders
from solar_engine.ui.controls.outcome import choose_outcome, has_numeric_outcome
from solar_engine.ui.controls.reading import READING, tune_reading
from solar_engine.ui.controls.structure import tune_structure
from solar_engine.ui.messages import show_messages, show_notes, show_refusal
from solar_engine.ui.navigation import COMPARE_PAGE, PREDICT_PAGE
from solar_engine.ui.state.workspace import workspace
from solar_engine.ui.views.data import show_data
from solar_engine.ui.views.notices import show_kept
from solar_engine.ui.widgets import next_steps, plain
from solar_engine.wording import counted, quoted

space = workspace()
st.header("Which columns explain your outcome?", anchor=False)
show_kept(space)
data_settings.choose_source(space)
if space.mishap:
    st.error(plain(space.mishap))
st.subheader(plain(space.source.title), anchor=False)

table = space.table
if space.without_data:
    st.info(plain(space.refusal))
    next_steps({PREDICT_PAGE: "Go to the Predict page"})
    st.stop()
if table is None:
    show_refusal(space.refusal)
    with st.expander("Reading the file", expanded=True):
        tune_reading(space)
    st.stop()

columns = list(table.frame.columns)
size = f"{counted(len(table.frame), 'row')} and {counted(len(columns), 'column')}."
st.caption(f"{size} {space.source.sample.about if space.source.sample else ''}")

response_slot, exclude_slot, run_slot = st.columns([3, 2.6, 1.3])
with response_slot:
    choose_outcome(space, columns)
with exclude_slot:
    label = "Predictors: all other columns, except"
    data_settings.choose_columns(space, "exclude", label, columns, placeholder="None left out")
messages = st.container()
touch = space.changes.touch  # a panel opens to show what a message's button has set
with st.expander("Reading the file", touch(*READING)):
    tune_reading(space)
can_shrink = has_numeric_outcome(space)
with st.expander(
    f"Missing values, ordered words, {'shrinking, ' if can_shrink else ''}curves and logarithms",
    touch("missing", "include", "roots") or (touch("ordered") and not touch("family")),
):
    tune_orders(space)
    data_settings.tune_preparation(space, columns, can_shrink=can_shrink)
with st.expander(
    "Controls, weights, groups and validation", touch("weights", "split_by", "order_by")
):
    tune_structure(space, columns)

prepared = None
if space.settings["target"] is not None:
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
    if space.settings["methods"]:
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
show_data(table, prepared.design if prepared else None)
with messages:  # last, because on the very first start this waits for the engine to compile
    if prepared:
        doubts = warnings_among(reading_notes(table, prepared.design))
        show_messages([*doubts, *prepared.warnings, *prepared.hints])
    else:
        show_messages(table.doubts)
