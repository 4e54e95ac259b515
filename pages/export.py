"""Take the work away."""

from collections.abc import Callable
from pathlib import PurePath

import streamlit as st

from solar_engine.analysis.questions import QUESTIONS
from solar_engine.analysis.saved import saved_bytes
from solar_engine.errors import InputError
from solar_engine.reporting.documents.latex import latex_text
from solar_engine.reporting.documents.report import report_html
from solar_engine.reporting.documents.script import script_text
from solar_engine.reporting.documents.workbook import workbook_bytes
from solar_engine.ui.calibrating import are_calibrated
from solar_engine.ui.questions import stop_with
from solar_engine.ui.restoring import current_work
from solar_engine.ui.widgets import plain
from solar_engine.ui.workspace import workspace
from solar_engine.wording import listed

space = workspace()
st.subheader("Take the work away", anchor=False)
try:
    work = current_work(space)
except InputError as error:
    stop_with(error)

held = listed(["the comparison", *(QUESTIONS[name].label for name in work.answers)])
lacking = [question.label for name, question in QUESTIONS.items() if name not in work.answers]
more = (
    f" To add {listed(lacking)}, run {'them' if len(lacking) > 1 else 'it'} first."
    if lacking
    else ""
)
st.caption(
    plain(f"{work.title} · {work.results.rows_used:,} rows used. These files hold {held}.{more}")
)


def offer(
    label: str, ending: str, make: Callable[[], bytes | str], *, is_main: bool = False
) -> None:
    name = PurePath(work.file_name).stem + ending
    st.download_button(
        label,
        make,
        name,
        icon=":material/download:",
        on_click="ignore",
        type="primary" if is_main else "secondary",
    )


report, saved = st.columns(2, border=True)
tables, script = st.columns(2, border=True)
with report:
    st.markdown("**Report**")
    st.caption(
        "One file that opens in any browser, offline, and prints well. It ends with a methods "
        "paragraph to adapt. Each figure in it saves as SVG or PNG."
    )
    offer("Download the report", "-report.html", lambda: report_html(work), is_main=True)
with saved:
    st.markdown("**Saved analysis**")
    st.caption("Upload it on the Data page to come back to these pages, or to predict new rows.")
    with_data = st.checkbox(
        "Include the data",
        True,
        help="Without it the file can only predict. It still has level names, medians and ranges.",
    )
with tables:
    st.markdown("**Tables**")
    st.caption("All of the report's tables: at full precision for Excel, or typeset for LaTeX.")
    with st.container(horizontal=True):
        offer("Excel workbook", "-tables.xlsx", lambda: workbook_bytes(work))
        offer("LaTeX", "-tables.tex", lambda: latex_text(work))
with script:
    st.markdown("**Python script**")
    st.caption(plain(f"Repeats the comparison. Keep it in one folder with {work.file_name}."))
    with st.container(horizontal=True):
        offer("Download the script", "-analysis.py", lambda: script_text(work, work.file_name))
        offer("The data file", PurePath(work.file_name).suffix, lambda: work.content)
with st.expander("Show the script"):
    st.code(script_text(work, work.file_name))
with saved:  # last, so that nothing else waits for it
    if are_calibrated(space, work, work.models):
        offer("Save the analysis", ".solar", lambda: saved_bytes(work, with_data=with_data))
