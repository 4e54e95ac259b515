"""The top of Compare: a few sentences, the overview figure, and a line for each method."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import streamlit as st

from solar_engine.analysis.explaining.ranking import ranked
from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.registry import METHODS
from solar_engine.analysis.running.results import Results
from solar_engine.analysis.validating.verdict import judge
from solar_engine.messages import Message, warnings_among
from solar_engine.problem.terms import Term
from solar_engine.reporting.findings import lead_sentences
from solar_engine.reporting.overview import TOP, Overview
from solar_engine.reporting.summary import (
    NO_CAUSE,
    answer,
    fit_sentences,
    remarks,
    selection_sentence,
    summarize_truth,
    unfinished,
)
from solar_engine.reporting.tables import scoreboard
from solar_engine.tables.design import Design
from solar_engine.ui.messages import show_messages
from solar_engine.ui.state.job import Job
from solar_engine.ui.state.loaded import Source
from solar_engine.ui.tables import show_table
from solar_engine.ui.views.compare.figure import choose_unfolded, show_figure
from solar_engine.ui.waiting.refreshing import refresh_while
from solar_engine.ui.waiting.sampling import show_sampling
from solar_engine.ui.waiting.task import awaited, show_progress
from solar_engine.ui.widgets import plain
from solar_engine.wording import listed

STYLE = Path(__file__).with_suffix(".css")


def show_overview(job: Job, source: Source) -> Results | None:
    """Show the results so far, and return them once they are complete.

    The work goes in the order in which the user waits for it: the methods, the probabilities for
    the first sentence, the fit on unseen rows, and then whether curves would do better.
    """
    job.main.wait(0.2)  # quick work needs no progress bar
    top, progress = st.container(gap="xsmall"), st.container()
    words = top.container(gap="xxsmall")
    sampling, figure = top.container(), top.container(gap="xsmall")
    with progress:
        is_running = show_progress(job.main, lambda: len(job.methods))
    with sampling:
        is_sampling = is_running or show_sampling(job)
    is_testing = is_sampling or (
        job.main.result is not None
        and refresh_while(job.continue_out_of_sample, lambda: len(job.out_of_sample))
    )
    if not is_testing and (complete := job.main.result):
        refresh_while(partial(job.continue_offers, complete), lambda: job.findings.offers)
    if results := job.results:
        terms = term_table(job, results)
        with words:
            _show_answer(job, terms)
        with figure:
            _show_terms(job, terms, source, is_sampling)
        _show_methods(job, terms, is_testing)
    if is_running:
        return None
    with progress:
        return awaited(job.main)


def term_table(job: Job, results: Results) -> TermTable:
    """The table of terms for these results, with the user's own cuts and rival."""
    return TermTable(
        results, [x for x in job.models if x.is_own_choice or x.key in results.methods]
    )


def _show_answer(job: Job, terms: TermTable) -> None:
    """Lead with what is known, or until then with the leading method's selection."""
    results = terms.results
    selection = [
        *fit_sentences(results, judge(results, job.unseen(results))),
        *([] if results.lead.terms else remarks(results)),
        *unfinished(job.analysis, results),
    ]
    doubts = warnings_among(x for x in selection if isinstance(x, Message))
    selection = [x for x in selection if x not in doubts]
    known = lead_sentences(terms)
    headline, *rest = known or [answer(results, None, terms)[0], *selection]
    st.markdown(f"**{plain(headline)}**  \n{plain(' '.join(rest))}")
    if known:
        st.caption(plain(" ".join([selection_sentence(results), *selection])))
    show_messages(doubts)
    show_messages([*results.warnings, *(job.findings.offers or ())], compact=True)


def _show_terms(job: Job, terms: TermTable, source: Source, is_sampling: bool) -> None:
    """Show the figure, and under it the controls that say what it has."""
    pending = [METHODS[name] for name in job.pending if name not in terms.results.methods]
    whole = Overview(terms, pending, shows_all=True, awaits_probabilities=is_sampling)
    figure = st.container(gap=None)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        truth = _true_terms(source, terms.design)
        if truth and not st.toggle("Reveal the true variables", key=f"truth-{job.serial}"):
            truth = None
        rows = ranked(terms)
        folding = [x.name for x in whole.lines if x.is_set]
        folding += [
            x.name for x in terms.rows.at(rows[rows >= terms.rows.n_columns]) if x.has_levels
        ]
        shows_all = (bool(folding) or len(rows) > TOP) and st.toggle(
            "Show all that were chosen", key=f"all-{job.serial}", persist_state="session"
        )
        unfolded = choose_unfolded(job, folding)
    if len(rows):  # there are none if every column is a control
        with figure:
            show_figure(job, replace(whole, truth=truth, unfolded=unfolded, shows_all=shows_all))
    if truth:
        st.markdown(plain(summarize_truth(terms.models, truth)))


def _true_terms(source: Source, design: Design) -> set[Term] | None:
    """The terms that a simulation made its response from; None for any other response."""
    if source.truth is None or source.truth.response != design.plan.choices.target:
        return None
    true = {(name,) for name in source.truth.columns}
    own = [term for term in design.terms if not term.is_derived]
    return {term for term in own if term.sources in true} & set(design.candidates)


def _show_methods(job: Job, terms: TermTable, is_testing: bool) -> None:
    results = terms.results
    r2, rankings = job.out_of_sample, job.unseen(results).rankings
    widths = [1, 1] if results.design.family.is_least_squares else [5, 3]  # for longer names
    figures, words = st.container(key="scoreboard").columns(widths, gap="medium")
    with figures:
        show_table(scoreboard(terms.models, r2, rankings, is_pending=is_testing), "methods")
        if is_testing and (
            labels := [x.label for x in results.methods.values() if x.key not in job.out_of_sample]
        ):
            st.caption(f"Still to be tested on unseen rows: {listed(labels)}.")
        if job.validation and job.validation.error:
            st.error(plain(job.validation.error))
    with words:
        st.caption(plain(" ".join([*(remarks(results) if results.lead.terms else []), NO_CAUSE])))
        st.caption(f"{results.rows_used:,} rows used · seed {job.analysis.seed}")
        if job.adopted:
            st.info("Your rival model is in the figure, the tables and the Fit tab.")
