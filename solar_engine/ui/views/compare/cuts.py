"""Views in which the user can move a method's cut: L0 paths and selection frequencies."""

from collections.abc import Callable, Sequence

import streamlit as st

from solar_engine.analysis.explaining.ranking import places
from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.running.results import MethodResult
from solar_engine.reporting import formats
from solar_engine.reporting.figures.frequencies import frequency_figure, stability_path_figure
from solar_engine.reporting.figures.l0_path import path_figure, validation_figure
from solar_engine.reporting.summary import EMPTY_MODEL
from solar_engine.reporting.tables import frequency_table, path_table
from solar_engine.selectors.evidence import Frequencies, StabilityPath
from solar_engine.selectors.solar.l0_path import L0Path
from solar_engine.ui.state.job import Job
from solar_engine.ui.tables import show_table
from solar_engine.ui.widgets import show_chart
from solar_engine.wording import counted


def show_l0_path(job: Job, model: MethodResult, terms: TermTable) -> None:
    path = model.evidence_of(L0Path)
    st.caption(
        "The average L0 path ranks variables by how early they enter, on average over subsamples "
        "(grey dots; 0 if it never entered). The cut is where held-out rows are predicted best. "
        "Where that curve is flat, another seed can move the cut a long way."
    )
    if not model.is_a_cut:
        st.caption(
            f"{model.label}'s selection (the filled dots) is not just the top of the ranking: "
            f"from the best cut, at {path.size:,}, variables that add too little are dropped, and "
            "better ones may come in. Anywhere else, the slider keeps the top of the ranking."
        )
    if path.is_of_residuals:
        st.caption(
            "The ranking and its errors come from a linear approximation: they predict what a "
            "model without variables leaves unexplained. The selection itself goes by the deviance."
        )
    candidates = model.design.candidates
    parts = {
        "level": any(x.has_levels for x in candidates),
        "bend": any(x.spline_columns for x in candidates),
    }
    each = " and ".join(part for part, is_there in parts.items() if is_there)
    label = f"Variables kept, counting each {each}" if each else "Variables kept"
    shown = _choose_cut(job, model, label, sorted({*path.sizes.tolist(), model.cut}), str)
    shown_path = shown.evidence_of(L0Path)
    left, right = st.columns([3, 2])
    with left:
        show_chart(path_figure(shown, shown_path), "l0-path")
    with right:
        own_size = shown_path.size if shown.is_own_choice else None
        show_chart(validation_figure(model, path, own_size), "validation")
    show_table(path_table(terms, shown), "path", most_rows=10)


def show_frequencies(job: Job, model: MethodResult, terms: TermTable) -> None:
    frequencies = model.evidence_of(Frequencies)
    total = frequencies.n_resamples
    if not frequencies.counts.any():
        st.info(f"No resample selected anything. {EMPTY_MODEL}")
        return
    st.caption("A variable that matters should be selected whichever rows are drawn.")
    shown = _choose_cut(
        job,
        model,
        f"Keep a variable selected in at least this share of the {counted(total, 'resample')}",
        [count / total for count in range(1, total + 1)],
        formats.percent,
    )
    frequencies = shown.evidence_of(Frequencies)
    left, right = st.columns([3, 2])
    with left:
        show_chart(frequency_figure(shown, frequencies, places(terms)), "frequencies")
    with right:
        show_table(frequency_table(terms), "frequencies")
    if isinstance(frequencies, StabilityPath):
        bound = "A threshold of 50% or less gives no bound on false selections."
        if frequencies.threshold > 0.5:
            bound = (
                f"At this threshold, at most {frequencies.expected_false:.2g} false selections are "
                "expected, if the variables without an effect are all equally likely to be picked."
            )
            if frequencies.expected_false >= len(frequencies.selection) > 0:
                bound += " That is no fewer than were selected, so the bound vouches for none."
        st.markdown(
            f"Each subsample picks at most {counted(frequencies.most, 'variable')}. {bound}"
        )
        show_chart(stability_path_figure(shown, frequencies), "stability-path")


def _choose_cut(
    job: Job,
    model: MethodResult,
    label: str,
    cuts: Sequence[float],
    describe: Callable[[float], str],
) -> MethodResult:
    """Show a slider over `cuts`, and return the model there, which the other views then show."""
    name, original = model.method.name, model.cut
    key = f"cut-{name}-{job.serial}"

    def move() -> None:
        job.own_choices.pop(name, None)
        if st.session_state[key] != original:
            job.own_choices[name] = model.moved_to(st.session_state[key])

    def reset() -> None:
        st.session_state[key] = original
        move()

    if len(cuts) > 1:
        st.session_state.setdefault(
            key, job.own_choices[name].cut if name in job.own_choices else original
        )
        st.select_slider(
            label, cuts, format_func=describe, key=key, on_change=move, persist_state="session"
        )
    shown = job.own_choices.get(name, model)
    with st.container(horizontal=True, vertical_alignment="center"):
        owner = ":orange-badge[Your choice]" if shown.is_own_choice else f"{model.label}'s choice:"
        size = counted(len(shown.terms), "variable")
        if shown.n_with_levels > len(shown.terms):
            size += f" ({shown.n_with_levels:,} counting each level)"
        if shown.block_only:
            size += f" and {len(shown.block_only):,} as members of a block"
        fit = f"{model.design.family.words.measure} {formats.share(shown.measure)}"
        st.markdown(f"{owner} **{size}, {fit}**", width="content")
        if shown.is_own_choice:
            st.button(f"Back to {model.label}'s choice", on_click=reset, key=f"reset-{name}")
    return shown
