"""The Data page's controls for the file, the predictors and their preparation."""

from collections.abc import Sequence
from typing import Literal

import streamlit as st

from solar_engine.simulation.samples import SAMPLES
from solar_engine.tables.study.choices import EVERY
from solar_engine.ui.state.loaded import Source
from solar_engine.ui.state.opening import open_source
from solar_engine.ui.state.restoring import restore
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.streamlit_internals import Container

_MISSING: dict[Literal["auto", "drop", "median"], str] = {
    "auto": "Auto: leave out if under 10%, else estimate",
    "drop": "Leave the rows out",
    "median": "Fill with the column's median (biased)",
}


def choose_source(space: Workspace) -> None:
    samples, current = {x.title: x for x in SAMPLES}, space.loaded.source.sample
    upload_key, sample_key = space.key("upload"), f"sample-{space.serial}"

    def open_sample() -> None:
        if title := st.session_state[sample_key]:
            open_source(space, Source.of(samples[title]))

    upload_slot, sample_slot = st.columns(2, gap="large")
    label = "Upload a table (CSV, Excel, Stata, SPSS, SAS, R and others) or a saved analysis"
    # Not a callback, which an interrupted rerun can lose. Opening gives the uploader a new key.
    if upload := upload_slot.file_uploader(label, key=upload_key):
        if upload.name.lower().endswith(".solar"):
            restore(space, upload.name, upload.getvalue())
        else:
            open_source(space, Source(upload.name, upload.name, upload.getvalue()))
        st.rerun()
    sample_slot.selectbox(
        "Or try a sample",
        list(samples),
        index=SAMPLES.index(current) if current else None,
        placeholder="Choose a sample",
        key=sample_key,
        on_change=open_sample,
    )


def choose_columns(
    space: Workspace,
    label: str,
    columns: Sequence[str],
    chosen: Sequence[str],
    *,
    about: str | None = None,
    placeholder: str = "None",
) -> list[str]:
    """Show a list in which to pick predictors, and return those that are picked."""
    target, loaded = space.draft.target, space.loaded
    return st.multiselect(
        label,
        [name for name in columns if name != target],
        default=[name for name in chosen if name != target],
        format_func=lambda x: "(every suitable predictor)" if x == EVERY else loaded.labelled(x),
        key=space.key(f"{label}-{target}"),
        placeholder=placeholder,
        help=about,
    )


def tune_preparation(space: Workspace, columns: list[str], *, can_shrink: bool) -> None:
    """Show the controls for missing values, and for the predictors' shapes and transforms."""
    draft = space.draft

    def pick(slot: Container, label: str, chosen: Sequence[str], about: str) -> list[str]:
        with slot:
            return choose_columns(space, label, [EVERY, *columns], chosen, about=about)

    left, right = st.columns(2)
    missing = left.selectbox(
        "Rows with missing numbers",
        list(_MISSING),
        index=list(_MISSING).index(draft.missing),
        format_func=_MISSING.__getitem__,
        key=space.key("missing"),
        help="Auto estimates a missing number from the row's other predictors. A row without a "
        "response is always left out. A missing category is a level.",
    )
    with right:
        about = (
            "Row numbers, identifiers and free text are left out unless you name them here. "
            "Nor is a column here warned of for its wild values."
        )
        include = choose_columns(space, "Use as they are", columns, draft.include, about=about)
    space.edit(missing=missing, include=include)

    slots = list(st.columns(3 if can_shrink else 2))
    if can_shrink:
        about = (
            "For a category with many levels, such as suburbs. Each level gets its own effect, and "
            "those with few rows are pulled towards the mean."
        )
        space.edit(shrink=pick(slots[0], "Shrink the levels of", draft.shrink, about))
    about = "Each method decides whether it is out, straight or curved."
    space.edit(curves=pick(slots[-2], "Allow a curve in", draft.curves, about))
    about = "Values that lie far out move to the nearest ordinary one."
    space.edit(cap=pick(slots[-1], "Cap the wild values of", draft.cap, about))

    slots = list(st.columns(4))
    about = "Replaces a column by its natural logarithm."
    logged = pick(slots[0], "Take the logarithm of", draft.log, about)
    space.edit(log=[*logged, draft.target] if draft.target in draft.log else logged)
    space.edit(squares=pick(slots[1], "Add the square of", draft.squares, "Lets an effect bend."))
    about = "Lets an effect level off."
    space.edit(roots=pick(slots[2], "Add the square root of", draft.roots, about))
    about = "Adds the product of each pair of these."
    space.edit(interactions=pick(slots[3], "Add interactions among", draft.interactions, about))
