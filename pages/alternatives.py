"""Other sets of variables that fit about as well."""

from dataclasses import replace

import streamlit as st

from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.questions.alternatives import QUESTION, REACH, Search
from solar_engine.families import needs_a_number
from solar_engine.messages import warnings_among
from solar_engine.reporting.figures import alternatives as figures
from solar_engine.reporting.questions import alternatives as words
from solar_engine.ui import widgets
from solar_engine.ui.controls.methods import choose_seed
from solar_engine.ui.messages import show_messages
from solar_engine.ui.navigation import COMPARE_PAGE, EXPORT_PAGE, PREDICT_PAGE
from solar_engine.ui.state.session import workspace
from solar_engine.ui.tables import offer_table, show_table
from solar_engine.ui.waiting.questions import answer, design_or_stop
from solar_engine.ui.waiting.sampling import show_sampling

_SCORES = {"paper": "Lasso and elastic net", "solar": "Solar's ranking"}
_CLASSES = (
    {(None, None): "Those that fit about as well as the best"}
    | {(m, None): f"The best {m} of each size" for m in (3, 5, 10, 20)}
    | {
        (5, share): f"Within {share:.0%} of the best error of their size"
        for share in (0.01, 0.02, 0.05, 0.1)
    }
)

space = workspace()
design = design_or_stop(space, "What else would fit as well?")
if not design.family.is_least_squares:
    st.info(
        f"{needs_a_number('The search for rival models', design.family)} The Compare page shows "
        "the sets of columns that stand in for one another."
    )
    st.stop()
inquiry = space.runs.of(QUESTION)
wanted, names = inquiry.request, design.names
with st.container(horizontal=True, vertical_alignment="center"):
    is_pressed = st.button("Find rival models", type="primary", icon=":material/play_arrow:")
    settings = st.popover("Settings", icon=":material/tune:")
with settings:
    with st.container(horizontal=True):
        about = f"By default, within {REACH} of the selected model's size."
        smallest, largest = (
            st.number_input(
                label,
                1,
                value=size,
                placeholder="Automatic",
                help=about,
                key=space.key(label),
            )
            for label, size in (
                ("Fewest variables", wanted.smallest),
                ("Most variables", wanted.largest),
            )
        )
    require, bar = (
        st.multiselect(
            label,
            names,
            [x for x in chosen if x in names],
            key=space.key(label),
            placeholder="None",
        )
        for label, chosen in (("Require", wanted.require), ("Bar", wanted.bar))
    )
    scores = widgets.choose(
        "Guide the search by", _SCORES, wanted.scores, "Which variables are tried most."
    )
    choose_seed(space)
inquiry.request = Search(
    smallest=smallest,
    largest=largest,
    # A saved search may name no method, and naming one would make it stale.
    method=space.ready()[0].headline if is_pressed or wanted.method else None,
    scores=scores,
    require=tuple(require),
    bar=tuple(bar),
)
if is_pressed:
    inquiry.adjustments = {}

invitation = (
    "When variables overlap, several sets of them explain the response about equally well. "
    "Press **Find rival models** to see which variables they share, and which are interchangeable."
)
if (given := answer(space, QUESTION, is_pressed, invitation)) is None:
    st.stop()
if given.criterion and inquiry.task:
    with settings:
        rivals = given.n_best, given.tolerance
        n_best, tolerance = widgets.choose(
            "Count as rivals",
            _CLASSES,
            rivals,
            "This needs no new search.",
            key=f"rivals-{inquiry.task.serial}",
        )
    inquiry.adjust(replace(given, n_best=n_best, tolerance=tolerance))
found = inquiry.adjusted(given)
if (job := space.current_job()) and job.main.result:
    show_sampling(job)
    found = words.beside(found, TermTable(job.main.result))
models, sets = found.models, words.sets_of(found, design)
show_messages(warnings_among(found.notes))
widgets.show_answer(words.summarize_alternatives(found, design))


def show_overview() -> None:
    if len(models) > 1:
        left, right = st.columns([2, 3])
        with left:
            widgets.show_chart(figures.share_figure(models, sets), "rival-shares")
        with right:
            widgets.show_chart(figures.map_figure(models, sets), "rival-map")
    widgets.show_chart(figures.error_figure(found), "rival-errors")


def show_models() -> None:
    listing = words.model_table(found)
    table = listing.table
    with st.container(horizontal=True, vertical_alignment="bottom"):
        number: int = st.selectbox(
            "Model",
            table["Model"],
            int(models["size"].idxmax()) if found.is_by_size else 0,
            format_func=lambda k: f"{k}: {table['Variables'][k - 1]}",
        )
        if st.button("Take it to Compare"):
            space.adopt(models["variables"][number - 1])
            st.switch_page(COMPARE_PAGE)
    show_table(listing, "rival-models")


def show_pairs() -> None:
    st.caption("Two correlated variables that are never together may be doing the same job.")
    widgets.show_chart(figures.joint_figure(models), "rival-pairs")
    offer_table(words.joint_table(models), "joint-frequencies")


views = {"Overview": show_overview, "Models": show_models}
widgets.show_open_tab(
    views | ({"Pairs": show_pairs} if len(models) > 1 else {}), "alternatives-view"
)
for text in [*words.shared_sentences(models), words.fine_print(found)]:
    st.caption(widgets.plain(text))
widgets.next_steps({PREDICT_PAGE: "Predict new cases", EXPORT_PAGE: "Put this in the report"})
