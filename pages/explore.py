"""Draw a fitted model in the response's own units."""

from functools import partial

import streamlit as st

from solar_engine.analysis.exploring.decomposition import Decomposition
from solar_engine.analysis.exploring.periods import dates_of
from solar_engine.analysis.exploring.places import coordinates_of
from solar_engine.analysis.validating.verdict import judge
from solar_engine.errors import InputError
from solar_engine.reporting.summary import fit_sentence
from solar_engine.ui.messages import show_messages
from solar_engine.ui.navigation import EXPORT_PAGE, INFERENCE_PAGE
from solar_engine.ui.state.restoring import current_record
from solar_engine.ui.state.session import workspace
from solar_engine.ui.views import exploring
from solar_engine.ui.views.model_choice import choose_result
from solar_engine.ui.waiting.questions import stop_with
from solar_engine.ui.widgets import next_steps, plain, show_open_tab
from solar_engine.wording import listed

space = workspace()
top = st.container(horizontal=True, vertical_alignment="bottom")
top.subheader("What does the model say?", anchor=False)
try:
    record = current_record(space)
except InputError as error:
    stop_with(error)

with top:
    decomposition = Decomposition.of(choose_result(record, record.results.lead.key))
verdict = judge(record.results, record.unseen)
if verdict.may_be_chance and decomposition.model is record.results.lead:
    show_messages([fit_sentence(decomposition.model, verdict)])
design, frame = decomposition.design, record.table.frame
names = decomposition.ranked(record.unseen)
views = {"Effects": partial(exploring.show_effects, decomposition, names)}
if categories := [name for name in names if design.columns[name].kind == "category"]:
    categories.sort(key=lambda name: -len(design.columns[name].levels))
    views[plain(f"By {listed(categories, 2)}")] = partial(
        exploring.show_levels, decomposition, categories
    )
if dates := dates_of(design):
    views["Over time"] = partial(exploring.show_index, decomposition, dates)
if coordinates := coordinates_of(frame):
    views["Map"] = partial(exploring.show_maps, decomposition, record.table, coordinates)
views["One case"] = partial(exploring.show_breakdown, space, record, decomposition)
show_open_tab(views, "explore-view")
next_steps({INFERENCE_PAGE: "P-values that you can report", EXPORT_PAGE: "The report"})
