"""The Data page's sentences on the rows: what one is, which are used, and which test the models."""

import numpy as np
import streamlit as st

from solar_engine.ui.controls.filter import choose_rows
from solar_engine.ui.controls.sentences import pick, say, sentence, width_of
from solar_engine.ui.state.workspace import Workspace
from solar_engine.wording import counted, listed

_A_ROW = {False: "a case of its own", True: "one of several for each"}
# Whether validation is on the latest rows, and whether it keeps groups whole.
_VALIDATIONS = {
    (False, False): "random rows",
    (False, True): "whole groups",
    (True, False): "the latest rows",
    (True, True): "the latest groups",
}


def choose_what_a_row_is(space: Workspace) -> None:
    draft, columns = space.draft, space.studied().columns
    earlier = [name for name in draft.grouping if name in columns]
    key, names = space.key(f"row-{draft.target}-{draft.family}"), []
    with sentence():
        say("Each row is")
        if pick("What a row is", _A_ROW, bool(earlier), key):
            names = st.multiselect(
                "Grouped by",
                [x for x in columns if x != draft.target or x in earlier],
                earlier,
                key=f"{key}-groups",
                placeholder="which column?",
                label_visibility="collapsed",
                select_all=False,
                width=sum(map(width_of, earlier)) + 70 if earlier else 200,
            )
        if set(names) != set(earlier):
            space.draft = draft.grouped_by(names)
            space.renew_widgets()
            st.rerun()
        if sizes := [len(np.unique(columns[name].present)) for name in earlier]:
            first = [f"{size:,}" for size in sizes[:-1]]
            say(f"({listed([*first, counted(sizes[-1], 'group')])})")


def choose_rows_and_validation(space: Workspace) -> None:
    with sentence():
        say("Use")
        slot = st.container(width="content")
        if space.draft.target:
            say("and test the models on")
            _choose_validation(space)
    with slot:  # last, since its label counts the rows that all the settings leave
        choose_rows(space)


def _choose_validation(space: Workspace) -> None:
    draft, columns = space.draft, space.studied().columns
    able = {way: words for way, words in _VALIDATIONS.items() if draft.grouping or not way[1]}
    shown = draft.validation == "latest", draft.split_by is not None
    key = space.key(f"validation-{draft.target}-{draft.family}")
    is_latest, is_whole = pick("Test the models on", able, shown, key)
    order_by = None
    if is_latest:
        say("by")
        times = [x for x in columns if columns[x].kind != "category" or x == draft.order_by]
        texts = {None: "the order of the file"} | {name: name for name in times}
        order_by = pick("Ordered by", texts, draft.order_by, space.key("order-by"))
    space.edit(validation="latest" if is_latest else "random", order_by=order_by)
    if is_whole != shown[1]:
        space.edit(split_by=draft.grouping[0] if is_whole else None)
        space.renew_widgets()
        st.rerun()
