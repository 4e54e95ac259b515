"""The Data page's controls for scoring words in an order."""

import streamlit as st

from solar_engine.tables.study.scales import first_order
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.widgets import plain
from solar_engine.wording import folded, named

_HOW = (
    "They are scored 1, 2, 3 and so on. To move a level, remove it and those after it, and pick "
    "them again. A level that is not here counts as missing."
)


def tune_orders(space: Workspace) -> None:
    """Show which predictors are scored in order, with one control for each distinct order."""
    table, draft = space.loaded.require(), space.draft
    earlier, target = list(draft.predictor_orders), draft.target
    words = table.frame.select_dtypes(exclude=["number", "datetime"])
    able = [name for name in dict.fromkeys([*words, *earlier]) if name != target]
    if not able:
        return
    chosen = st.multiselect(
        "Score in order the levels of",
        able,
        earlier,
        key=space.key(f"ordered-{target}"),
        placeholder="None",
        help="For words such as low, medium and high. The column then has one effect, per step.",
    )
    orders = {x: own for x, own in draft.ordered.items() if x == target or x in chosen}
    added = {x: first_order(draft.column(table, x)) for x in chosen if x not in orders}
    space.edit(ordered=orders | added, shrink=[x for x in draft.shrink if x not in added])
    groups: dict[tuple[str, ...], list[str]] = {}
    for name in chosen:
        groups.setdefault(tuple(space.draft.ordered[name]), []).append(name)
    for names in groups.values():
        choose_order(space, names)


def choose_order(space: Workspace, names: list[str]) -> None:
    table, draft = space.loaded.require(), space.draft
    order = list(draft.ordered[names[0]])
    levels = [*order, *(level for name in names for level in draft.column(table, name).levels)]
    spelled = {folded(level): level for level in reversed(levels)}
    key = space.key(f"order-{names}")

    def reorder(levels: list[str]) -> None:
        space.edit(ordered={**space.draft.ordered, **dict.fromkeys(names, levels)})

    st.session_state[key] = order
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.multiselect(
            plain(f"{named(names, 4)}, from lowest to highest"),
            sorted(spelled.values()),
            key=key,
            on_change=lambda: reorder(st.session_state[key]),
            placeholder="Pick the lowest first",
            help=_HOW,
        )
        st.button("Reverse", f"reverse-{key}", on_click=reorder, args=(order[::-1],))
