"""Other sets of variables that fit about as well."""

import streamlit as st

from solar_engine.alternatives.search import MOST_OF_A_SIZE
from solar_engine.analysis.questions.alternatives import ONLY_NOISE, QUESTION, Search
from solar_engine.reporting.figures import alternatives as figures
from solar_engine.reporting.questions import alternatives as words
from solar_engine.ui import widgets
from solar_engine.ui.method_settings import choose_seed
from solar_engine.ui.navigation import COMPARE_PAGE
from solar_engine.ui.questions import answer, design_or_stop
from solar_engine.ui.workspace import workspace

_SCORES = {"paper": "Lasso and elastic net", "solar": "Solar's ranking"}
_CLASSES = {(m, None): f"The best {m} of each size" for m in (3, 5, 10, 20)} | {
    (5, share): f"Within {share:.0%} of the best error of their size"
    for share in (0.01, 0.02, 0.05, 0.1)
}

space = workspace()
design = design_or_stop(space, "What else would fit as well?")
wanted, names = space.requests[QUESTION.name], design.names
most = max(2, wanted.largest, min(25, len(names), len(design.y) // 2))
with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
    sizes = (wanted.smallest, wanted.largest)
    smallest, largest = st.slider(
        "Variables in a model", 1, most, sizes, key=f"sizes-{most}", width=320
    )
    choose_seed(space.settings)
    is_pressed = st.button("Find rival models", type="primary", icon=":material/play_arrow:")
with st.expander("Settings"), st.container(horizontal=True):
    require, bar = (
        st.multiselect(
            label,
            names,
            [x for x in chosen if x in names],
            key=f"{label}-{space.version}",
            placeholder="None",
        )
        for label, chosen in (("Require", wanted.require), ("Bar", wanted.bar))
    )
    scores = widgets.choose(
        "Guide the search by", _SCORES, wanted.scores, "Which variables are tried most."
    )
space.requests[QUESTION.name] = Search(
    smallest=smallest, largest=largest, scores=scores, require=tuple(require), bar=tuple(bar)
)

invitation = (
    "When variables overlap, several sets of them explain the response about equally well. "
    "Press **Find rival models** to see which variables they share, and which are interchangeable."
)
if (found := answer(space, QUESTION, is_pressed, invitation)) is None:
    st.stop()
headline_slot = st.container()
rivals = found.n_best, found.tolerance
n_best, tolerance = widgets.choose(
    "Count as rivals", _CLASSES, rivals, "This needs no new search.", width=380
)
space.adjustments[QUESTION.name] = {"n_best": n_best, "tolerance": tolerance}
models = space.adjusted(QUESTION.name, found).models
with headline_slot:
    widgets.show_warnings([note for note in found.notes if note == ONLY_NOISE])
    widgets.show_answer(words.summarize_alternatives(models, design))
    is_full = models["size"].value_counts().max() == MOST_OF_A_SIZE
    limit = [f"At most {MOST_OF_A_SIZE} models of a size are kept."] if is_full else []
    st.caption(widgets.plain(" ".join([*(x for x in found.notes if x != ONLY_NOISE), *limit])))


def show_overview() -> None:
    left, right = st.columns(2)
    with left:
        widgets.show_chart(figures.error_figure(models), "rival-errors")
    with right:
        widgets.show_chart(figures.share_figure(models), "rival-shares")
    widgets.show_chart(figures.map_figure(models), "rival-map")


def show_models() -> None:
    sheet = words.model_table(models)
    table = sheet.table
    with st.container(horizontal=True, vertical_alignment="bottom"):
        number = st.selectbox(
            "Model",
            table["Model"],
            int(models["size"].idxmax()),
            format_func=lambda k: f"{k}: {table['Variables'][k - 1]}",
        )
        if st.button("Take it to Compare"):
            space.adopt(models["variables"][number - 1])
            st.switch_page(COMPARE_PAGE)
    widgets.show_table(sheet, "rival-models")


def show_pairs() -> None:
    st.caption("Two common variables that are hardly ever together are doing the same job.")
    widgets.show_chart(figures.joint_figure(models), "rival-pairs")
    widgets.download_button(words.joint_table(models).table, "joint-frequencies")


views = {"Overview": show_overview, "Models": show_models, "Pairs": show_pairs}
widgets.show_open_tab(views, "alternatives-view")
