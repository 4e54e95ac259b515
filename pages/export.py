"""Download the reports, the tables and the saved analysis."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import PurePath
from typing import Any

import streamlit as st

from solar_engine.analysis.publishing import with_names
from solar_engine.analysis.questions import QUESTIONS
from solar_engine.analysis.saved import saved_bytes
from solar_engine.reporting.documents import document_bytes
from solar_engine.reporting.documents.outline import title_of
from solar_engine.reporting.journal.foot import unseen_fit
from solar_engine.reporting.journal.sample import sample_table
from solar_engine.reporting.questions import effect
from solar_engine.ui.downloads import offer_download
from solar_engine.ui.state.session import workspace
from solar_engine.ui.tables import show_journal_table
from solar_engine.ui.views.inference import show_regression_table
from solar_engine.ui.views.naming import choose_names
from solar_engine.ui.waiting.calibrating import are_calibrated
from solar_engine.ui.waiting.completing import completed_record
from solar_engine.ui.widgets import plain
from solar_engine.wording import listed

space = workspace()
st.subheader("Take the work away", anchor=False)
record = completed_record(space)
held = listed(["the comparison", *(QUESTIONS[name].label for name in record.answers)])
st.caption(
    plain(f"{record.title} · {record.results.rows_used:,} rows used. The files hold {held}.")
)
title_key = "report-title"


def keep_title() -> None:
    space.naming = replace(space.naming, title=st.session_state[title_key].strip())


def offer(label: str, ending: str, make: Callable[[], bytes], **look: Any) -> None:
    offer_download(label, make, PurePath(record.file_name).stem + ending, **look)


def offer_document(label: str, kind: str, ending: str, about: str, **look: Any) -> None:
    offer(
        label, ending, partial(document_bytes, kind, record, record.file_name), help=about, **look
    )


with st.container(horizontal=True, vertical_alignment="bottom"):
    st.text_input(
        "Title of the report",
        space.naming.title,
        placeholder=title_of(record),
        key=title_key,
        on_change=keep_title,
    )
    if found := record.answers.get("inference"):
        choose_names(space, found.sources(record.results.design))
    about = "The answer, these tables, a methods paragraph and references, with an appendix."
    offer_document("Word report", "word", "-report.docx", about, type="primary")
    with st.popover("Other formats"):
        about = "The same report in one file for any browser. Its figures save as SVG or PNG."
        offer_document("Web page", "report", "-report.html", about)
        about = "The report without the appendix's figures. Its first line names the engine."
        offer_document("LaTeX", "latex", "-report.tex", about)
        offer_document("Excel workbook", "workbook", "-tables.xlsx", "Every table, in full.")
        about = "Repeats the comparison. Keep it in one folder with the data file."
        offer_document("Python script", "script", "-analysis.py", about)
        offer("The data file", PurePath(record.file_name).suffix, lambda: record.content)
saving = st.container(horizontal=True, vertical_alignment="center")

design, answers = with_names(record.results.design, record.answers, record.names)
left, right = st.columns(2, gap="large")
if "effect" in answers:
    with left:
        show_journal_table(effect.journal_table(answers["effect"], design), "effect")
if found := answers.get("inference"):
    with left:
        if found.shown.empty:
            st.info("No variable was selected or passed its test, so there is no regression table.")
        else:
            show_regression_table(found, design, unseen_fit(found, design, record.unseen))
    with right:
        show_journal_table(sample_table(found, design), "sample")

with saving:  # last, so that nothing else waits for it
    if are_calibrated(space, record, record.models):
        about = "Upload this file on the Data page to come back to these pages, or to predict."
        button_slot = st.container(width="content")
        with_data = st.checkbox(
            "Include the data",
            True,
            help="Without it the file can only predict. It still has level names and ranges.",
        )
        with button_slot:
            saved = partial(saved_bytes, record, with_data=with_data)
            offer("Save the analysis", ".solar", saved, help=about)
