"""Waiting for the probabilities and the credible sets."""

import streamlit as st

from solar_engine.analysis.knowing.knowledge import knowledge_of
from solar_engine.ui.state.job import Job
from solar_engine.ui.waiting.task import show_progress
from solar_engine.ui.widgets import plain


def show_sampling(job: Job) -> bool:
    """Start on a finished job's probabilities, and return whether they are pending.

    Until they are known, show the progress, or why the work ended and a button to resume it.
    """
    if job.sampling is None:
        job.sample()
    if job.sampling is None or job.main.result is None or knowledge_of(job.main.result).is_ready:
        return False
    if show_progress(job.sampling):
        return True
    if not knowledge_of(job.main.result).is_ready:  # it may just have ended
        with st.container(horizontal=True, vertical_alignment="center"):
            why = job.sampling.error or "The work was stopped."
            st.caption(plain(f"There are no probabilities. {why}"), width="content")
            st.button(
                "Work them out", on_click=job.sample, type="tertiary", icon=":material/replay:"
            )
    return False
