"""The views of the Explore page."""

from collections.abc import Callable
from typing import Concatenate, ParamSpec, TypeVar

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from solar_engine.analysis.exploring.breakdown import breakdown
from solar_engine.analysis.exploring.decomposition import Decomposition
from solar_engine.analysis.exploring.levels import ranked_levels
from solar_engine.analysis.exploring.periods import index_over
from solar_engine.analysis.exploring.places import Places, places_of
from solar_engine.analysis.predicting.case import Case, Input
from solar_engine.analysis.predicting.predictor import Predictor
from solar_engine.analysis.record import AnalysisRecord
from solar_engine.reporting.exploring import effects, views
from solar_engine.reporting.exploring.levels import level_sentences, level_table
from solar_engine.reporting.figures.exploring.breakdown import breakdown_figure
from solar_engine.reporting.figures.exploring.effects import effect_figures, level_figure
from solar_engine.reporting.figures.exploring.maps import map_figures
from solar_engine.reporting.figures.exploring.periods import index_figure
from solar_engine.reporting.predictions import (
    interval_sentence,
    prediction_label,
    rounded_prediction,
)
from solar_engine.runtime.caching import remembered
from solar_engine.runtime.threads import serial_blas
from solar_engine.tables.reading import Table
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.tables import show_table
from solar_engine.ui.views.case import show_case, show_flags
from solar_engine.ui.waiting.calibrating import are_calibrated
from solar_engine.ui.widgets import plain, show_answer, show_chart
from solar_engine.wording import folded, quoted

_ACROSS, _FIRST, _MOST_LEVELS = 3, 12, 20
Found = TypeVar("Found")
Rest = ParamSpec("Rest")


def show_effects(decomposition: Decomposition, names: list[str]) -> None:
    if not names:
        st.markdown(effects.NOTHING)
        return
    st.caption(plain(effects.effects_key(decomposition)))
    grid, count = st.container(), _FIRST
    if len(names) > _FIRST and st.toggle(f"Show all {len(names):,} columns"):
        count = len(names)
    shown = names[:count]
    figures = _once(decomposition, _effect_figures, *shown)
    for place, (name, figure) in enumerate(zip(shown, figures, strict=True)):
        if place % _ACROSS == 0:
            slots = grid.columns(_ACROSS)
        with slots[place % _ACROSS].container(border=True, height="stretch", gap="xxsmall"):
            show_chart(figure, f"effect-{place}")
            st.markdown(plain(effects.effect_sentence(decomposition, name)))


def _effect_figures(decomposition: Decomposition, *names: str) -> list[go.Figure]:
    return effect_figures(decomposition, list(names))


def show_levels(decomposition: Decomposition, names: list[str]) -> None:
    with st.container(horizontal=True):
        name = _one_of("Category", names)
        wanted = st.text_input(
            "Find a level",
            key=f"find-{name}",
            placeholder="Names, separated by commas",
            live=True,
            autocomplete="off",
            width=300,
        )
    levels = ranked_levels(decomposition, name)
    show_answer(level_sentences(decomposition, name, levels))
    if words := [folded(word) for word in wanted.split(",") if word.strip()]:
        levels = levels[[any(word in folded(x) for word in words) for x in levels.index]]
    if levels.empty:
        st.markdown(plain(f"No level of {name} matches {quoted(wanted)}."))
        return
    chart, table = st.columns(2, gap="large")
    with chart:
        show_chart(level_figure(decomposition, name, levels, _MOST_LEVELS), "levels")
    with table:
        show_table(level_table(decomposition, levels), "levels", most_rows=12)
    st.caption(effects.caveat(decomposition))


def show_index(decomposition: Decomposition, names: list[str]) -> None:
    name = _one_of("Date", names)
    index = _once(decomposition, index_over, name)
    if index is None:
        st.markdown(plain(f"The rows cannot tell the periods of {name} apart."))
        return
    show_answer(views.index_sentences(decomposition, index))
    show_chart(index_figure(decomposition, index), "index")
    st.caption(effects.AS_GIVEN)


def show_maps(decomposition: Decomposition, table: Table, coordinates: tuple[str, str]) -> None:
    places = _places(decomposition, table, coordinates)
    if places is None:
        st.markdown("None of the rows used has a position.")
        return
    show_answer(views.map_sentences(decomposition, places))
    figures = _once(decomposition, map_figures, places)
    for place, (slot, figure) in enumerate(zip(st.columns(len(figures)), figures, strict=True)):
        with slot:
            show_chart(figure, f"map-{place}")


def show_breakdown(space: Workspace, record: AnalysisRecord, decomposition: Decomposition) -> None:
    if not are_calibrated(space, record, [decomposition.model]):
        return
    predictor = Predictor.of(record, [decomposition.model])
    model = predictor.model(decomposition.model.key)

    def show_steps(case: Case, result: pd.Series, _: Input | None) -> None:
        middle, lower, upper = rounded_prediction(result, is_chance=decomposition.scale.is_chance)
        headline = f"{prediction_label(predictor, case)}: {middle}."
        st.markdown(f"**{plain(headline)}** {plain(interval_sentence(lower, upper, model))}")
        show_flags(result)
        steps = views.case_steps(decomposition, case, *breakdown(decomposition, predictor, case))
        show_chart(breakdown_figure(decomposition, steps, result), "breakdown")
        latest = _once(decomposition, views.latest_sentence)
        st.caption(plain(f"{views.case_key(decomposition)} {latest}"))

    show_case(predictor, model, show_steps)


def _one_of(label: str, names: list[str]) -> str:
    return st.selectbox(label, names, width=300) if len(names) > 1 else names[0]


@remembered
def _places(
    decomposition: Decomposition, table: Table, coordinates: tuple[str, str]
) -> Places | None:
    return places_of(decomposition, table.frame, coordinates)


@remembered
def _once(
    decomposition: Decomposition,
    work_out: Callable[Concatenate[Decomposition, Rest], Found],
    /,
    *arguments: Rest.args,
    **named: Rest.kwargs,
) -> Found:
    with st.spinner("Drawing…"), serial_blas():
        return work_out(decomposition, *arguments, **named)
