"""The Data page's controls for opening a file or a sample."""

import streamlit as st

from solar_engine.simulation.samples import SAMPLES
from solar_engine.ui.state.loaded import Source
from solar_engine.ui.state.opening import open_source
from solar_engine.ui.state.restoring import restore
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.widgets import with_value


def choose_source(space: Workspace) -> None:
    samples, current = {x.title: x for x in SAMPLES}, space.loaded.source.sample
    upload_key, sample_key = space.key("upload"), f"sample-{space.serial}"

    def open_sample(title: str | None) -> None:
        if title:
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
        on_change=with_value(sample_key, open_sample),
    )
