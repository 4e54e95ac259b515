"""The Data page's controls for the file, the predictors and their preparation."""

from collections.abc import Sequence

import streamlit as st

from solar_engine.simulation.samples import SAMPLES
from solar_engine.tables.study.choices import EVERY
from solar_engine.ui.state.restoring import restore
from solar_engine.ui.state.workspace import Source, Workspace

_MISSING = {
    "auto": "Auto: leave out if under 10%, else estimate",
    "drop": "Leave the rows out",
    "median": "Fill with the column's median (biased)",
}
_SHAPES = {
    "shrink": (
        "Shrink the levels of",
        "For a category with many levels, such as suburbs. Each level gets its own effect, and "
        "those with few rows are pulled towards the mean.",
    ),
    "curves": ("Allow a curve in", "Each method decides whether it is out, straight or curved."),
    "cap": ("Cap the wild values of", "Values that lie far out move to the nearest ordinary one."),
}
_TRANSFORMS = {
    "log": ("Take the logarithm of", "Replaces a column by its natural logarithm."),
    "squares": ("Add the square of", "Lets an effect bend."),
    "roots": ("Add the square root of", "Lets an effect level off."),
    "interactions": ("Add interactions among", "Adds the product of each pair of these."),
}


def choose_source(space: Workspace) -> None:
    samples = {sample.title: sample for sample in SAMPLES}
    upload_key, sample_key = f"upload-{space.file_version}", f"sample-{space.file_version}"

    def open_sample() -> None:
        if title := st.session_state[sample_key]:
            space.open(Source.of(samples[title]))

    upload_slot, sample_slot = st.columns(2, gap="large")
    label = "Upload a table (CSV, Excel, Stata, SPSS, SAS, R and others) or a saved analysis"
    # Not a callback, which an interrupted rerun can lose. Opening gives the uploader a new key.
    if upload := upload_slot.file_uploader(label, key=upload_key):
        if upload.name.lower().endswith(".solar"):
            restore(space, upload.name, upload.getvalue())
        else:
            space.open(Source(upload.name, upload.name, upload.getvalue()))
        st.rerun()
    sample_slot.selectbox(
        "Or try a sample",
        list(samples),
        index=SAMPLES.index(space.source.sample) if space.source.sample else None,
        placeholder="Choose a sample",
        key=sample_key,
        on_change=open_sample,
    )


def choose_columns(
    space: Workspace,
    setting: str,
    label: str,
    columns: Sequence[str],
    *,
    about: str | None = None,
    placeholder: str = "None",
) -> None:
    """A list of predictors for one setting. The response keeps its own place in that list."""
    settings, target = space.settings, space.settings["target"]
    chosen = st.multiselect(
        label,
        [name for name in columns if name != target],
        default=[name for name in settings[setting] if name != target],
        format_func=lambda name: (
            "(every suitable predictor)" if name == EVERY else space.labelled(name)
        ),
        key=f"{setting}-{space.version}-{target}",
        placeholder=placeholder,
        help=about,
    )
    is_logged = setting == "log" and target in settings[setting]
    settings[setting] = [*chosen, target] if is_logged else chosen


def tune_preparation(space: Workspace, columns: list[str], *, can_shrink: bool) -> None:
    left, right = st.columns(2)
    space.settings["missing"] = left.selectbox(
        "Rows with missing numbers",
        list(_MISSING),
        index=list(_MISSING).index(space.settings["missing"]),
        format_func=_MISSING.__getitem__,
        key=f"missing-{space.file_version}",
        help="Auto estimates a missing number from the row's other predictors. A row without a "
        "response is always left out. A missing category is a level.",
    )
    with right:
        about = (
            "Row numbers, identifiers and free text are left out unless you name them here. "
            "Nor is a column here warned of for its wild values."
        )
        choose_columns(space, "include", "Use as they are", columns, about=about)
    shapes = {name: words for name, words in _SHAPES.items() if can_shrink or name != "shrink"}
    for row in (shapes, _TRANSFORMS):
        for slot, (setting, (label, about)) in zip(st.columns(len(row)), row.items(), strict=True):
            with slot:
                choose_columns(space, setting, label, [EVERY, *columns], about=about)
