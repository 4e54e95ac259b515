"""Choose a table, its response and its predictors."""

import streamlit as st

from solar_engine.errors import InputError
from solar_engine.simulation.samples import SAMPLES
from solar_engine.tables.design import prepare
from solar_engine.ui.navigation import COMPARE_PAGE
from solar_engine.ui.widgets import plain, show_notes
from solar_engine.ui.workspace import Source, sample_source, workspace
from solar_engine.wording import counted

space = workspace()
settings = space.settings
samples = {sample.title: sample for sample in SAMPLES}


def open_upload(key: str) -> None:
    if upload := st.session_state[key]:
        space.open(Source(upload.name, upload.getvalue()))


def open_sample(key: str) -> None:
    if title := st.session_state[key]:
        space.open(sample_source(samples[title]))


st.header("Which columns explain your outcome?")
upload_slot, sample_slot = st.columns(2, gap="large")
key = f"upload-{space.version}"
upload_slot.file_uploader("Upload a table", key=key, on_change=open_upload, args=(key,))
key = f"sample-{space.version}"
sample_slot.selectbox(
    "Or try a sample",
    list(samples),
    index=SAMPLES.index(space.source.sample) if space.source.sample else None,
    placeholder="Choose a sample",
    key=key,
    on_change=open_sample,
    args=(key,),
)
if space.refusal:
    st.error(plain(f"{space.refusal} The table below is still the earlier one."))

frame = space.table.frame
st.subheader(plain(space.source.title), anchor=False)
size = f"{counted(len(frame), 'row')} and {counted(frame.shape[1], 'column')}."
st.caption(f"{size} {space.source.sample.about if space.source.sample else ''}")

columns = list(frame.columns)
response_slot, exclude_slot, run_slot = st.columns([2, 3, 1.3], vertical_alignment="bottom")
settings["target"] = response_slot.selectbox(
    "Response: the column to explain",
    columns,
    index=None if settings["target"] is None else columns.index(settings["target"]),
    placeholder="Choose a column",
    key=f"target-{space.version}",
)
settings["exclude"] = exclude_slot.multiselect(
    "Predictors: all other columns, except",
    columns,
    default=settings["exclude"],
    placeholder="None left out",
    key=f"exclude-{space.version}",
)

design = None
if settings["target"] is not None:
    try:
        space.analysis()
        design = prepare(frame, settings["target"], tuple(settings["exclude"]))
    except InputError as error:
        st.error(plain(str(error)))
if run_slot.button("Compare methods", type="primary", disabled=design is None, width="stretch"):
    space.run()
    st.switch_page(COMPARE_PAGE)

show_notes([*space.table.notes, *(design.notes if design else [])])
st.dataframe(frame.iloc[:200, :100], hide_index=True)
