"""The Inference page's regression table, whose p-values allow for the selection."""

from dataclasses import replace

import streamlit as st

from solar_engine.analysis.publishing import as_named, with_names
from solar_engine.analysis.questions import missing
from solar_engine.analysis.questions.inference import QUESTION, Inference
from solar_engine.analysis.registry.testing import LEVELS
from solar_engine.inference.regression import Errors
from solar_engine.reporting.findings import pointer
from solar_engine.reporting.journal.foot import unseen_fit
from solar_engine.reporting.journal.regression import MOST_ROWS, regression_table
from solar_engine.reporting.questions import inference as words
from solar_engine.tables.design import Design
from solar_engine.ui.controls.methods import choose_seed
from solar_engine.ui.messages import show_first_messages
from solar_engine.ui.navigation import ALTERNATIVES_PAGE, COMPARE_PAGE, EXPORT_PAGE
from solar_engine.ui.state.remedies import apply
from solar_engine.ui.state.restoring import current_record
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.tables import show_journal_table, show_table
from solar_engine.ui.views.naming import choose_names
from solar_engine.ui.waiting.questions import answer
from solar_engine.ui.waiting.refreshing import refresh_while
from solar_engine.ui.widgets import choose, next_steps, plain, show_chart

NEXT = {EXPORT_PAGE: "Put this in the report", ALTERNATIVES_PAGE: "Other models that fit as well"}
_ERRORS = {
    "auto": "Automatic",
    "hc3": "Robust (HC3)",
    "cluster": "Clustered (CR2)",
    "classical": "Classical",
}


def choose_test_options(
    space: Workspace, level: float, errors: Errors, key: str
) -> tuple[float, Errors]:
    """Show the significance level and the standard errors in a popover, and return both."""
    with st.popover("Settings"):
        level = choose(
            "Level", LEVELS, level, "The risk of error that you accept.", key=f"{key}-level"
        )
        errors = choose(
            "Standard errors",
            _ERRORS,
            errors,
            "Automatic allows for unequal noise, and for the groups or the time order that you set "
            "on the Data page.",
            key=space.key(f"{key}-errors"),
        )
        choose_seed(space)
    return level, errors


def offer_complete_cases(space: Workspace, design: Design, is_on: bool, key: str) -> None:
    """Show a switch between imputation and complete cases, if any values are missing."""
    if missing.unknown_values(design):
        st.toggle(
            "Complete cases only",
            is_on,
            key=space.key(f"{key}-complete-cases"),
            help="Leave out the rows with missing values, to compare with imputing them.",
            on_change=apply,
            args=(space, missing.ALL_ROWS if is_on else missing.COMPLETE_CASES),
        )


def show_report(space: Workspace, design: Design) -> None:
    inquiry = space.runs.of(QUESTION)
    request = inquiry.request
    with st.container(horizontal=True, vertical_alignment="center"):
        is_pressed = st.button("Test the variables", type="primary", icon=":material/play_arrow:")
        level, errors = choose_test_options(space, request.level, request.errors, QUESTION.name)
        offer_complete_cases(space, design, request.complete_cases, QUESTION.name)
    inquiry.request = replace(request, model=space.draft.headline, errors=errors, level=level)
    invitation = (
        "Ordinary p-values are too small once the same rows have chosen the variables. These allow "
        "for that. Press **Test the variables**."
    )
    if (found := answer(space, QUESTION, is_pressed, invitation)) is None:
        return
    reported, is_known = found.sources(design), not found.unadjusted.empty
    design, named = with_names(design, {QUESTION.name: found}, space.shown_names)
    found = named[QUESTION.name]
    st.markdown(f"**{plain(words.headline(found, design))}**")
    if not (found.groups or (found.table["p_adjusted"] <= found.options.level).any()):
        _point_to_the_sets(space)
    show_first_messages(found.notes)
    if found.shown.empty:
        st.caption(plain(words.how_it_was_tested(found, design)))
    else:
        table_slot, figure_slot = st.columns([3, 2], gap="large")
        with table_slot:
            table_place, choices = st.container(), st.container(horizontal=True)
            with choices:
                is_wanted = is_known and st.toggle(
                    "Unadjusted estimates too",
                    found.shows_unadjusted,
                    help="Each variable by itself, with nothing held fixed.",
                )
                choose_names(space, reported)
            inquiry.adjust(found := replace(found, shows_unadjusted=is_wanted))
            with table_place:
                show_regression_table(found, design, _unseen_fit(space, found, design))
        if figure := words.forest(found, design):
            with figure_slot:
                show_chart(figure, "forest")
                st.caption(words.FOREST_KEY)
        with st.expander("Each estimate in detail"):
            show_table(words.report_table(found, design), "table-to-report")
            if len((levels := words.levels_table(found, design)).table):
                show_table(levels, "levels")
            st.caption(plain(words.how_it_was_tested(found, design)))
    next_steps(NEXT)


def show_regression_table(found: Inference, design: Design, fit: str) -> None:
    shown = regression_table(found, design, fit, MOST_ROWS)
    if shown.whole and st.toggle("The full table"):
        shown = shown.whole
    show_journal_table(shown, "regression")


def _point_to_the_sets(space: Workspace) -> None:
    """Say what the probabilities single out, or where they will be."""
    job = space.current_job()
    table = as_named(current_record(space)).term_table() if job and job.main.result else None
    sentence = "If you assume that few variables matter, some may still stand out."
    if table is None or not table.known.is_ready or (sentence := pointer(table)):
        st.markdown(plain(sentence))
        st.page_link(COMPARE_PAGE, label="See the probabilities on the Compare page")


def _unseen_fit(space: Workspace, found: Inference, design: Design) -> str:
    """The reported model's fit on unseen rows, in words; blank until the comparison has run."""
    job = space.current_job()
    if not (job and job.main.result):
        return ""
    refresh_while(job.continue_out_of_sample)
    return unseen_fit(found, design, job.unseen(job.main.result))
