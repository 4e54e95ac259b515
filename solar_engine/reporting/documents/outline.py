"""The report's content, free of any format."""

from collections.abc import Callable, Iterator
from functools import partial

import pandas as pd
import plotly.graph_objects as go

from solar_engine.analysis.checks.predicted_rows import unseen_rows
from solar_engine.analysis.ranking import Row, ranked
from solar_engine.analysis.results import MethodResult
from solar_engine.analysis.verdict import judge
from solar_engine.analysis.versions import versions
from solar_engine.analysis.work import Work
from solar_engine.reporting import tables
from solar_engine.reporting.blocks import Block, Heading, Text
from solar_engine.reporting.checks import UNTESTED, fit_checks
from solar_engine.reporting.documents.methods_text import methods_paragraph, references
from solar_engine.reporting.documents.script import changed_settings
from solar_engine.reporting.exploring.section import explored
from solar_engine.reporting.figures.frequencies import frequency_figure
from solar_engine.reporting.figures.l0_path import path_figure, validation_figure
from solar_engine.reporting.figures.overview import overview_figure
from solar_engine.reporting.figures.penalties import coefficient_figure, cross_validation_figure
from solar_engine.reporting.figures.residuals import MOST_POINTS, THINNING, residual_figures
from solar_engine.reporting.figures.tuning import tuning_figure
from solar_engine.reporting.overview import Overview
from solar_engine.reporting.questions import words_for
from solar_engine.reporting.sheet import Sheet
from solar_engine.reporting.summary import summarize, unfinished
from solar_engine.selectors.evidence import Frequencies, TuningCurve
from solar_engine.selectors.solar.l0_path import L0Path
from solar_engine.solvers.penalized.tuning import PenaltyPath
from solar_engine.wording import listed


def outline(work: Work) -> Iterator[Block]:
    results, models = work.results, work.models
    if not results.design.family.is_least_squares:  # its checks are of unseen rows
        work.unseen.work_out([results.lead.key])
    methods, verdict = list(results.methods.values()), judge(results, work.unseen)
    rows = ranked(results.lead, methods, work.unseen)
    overview = Overview(results.lead, models, rows, work.analysis.seed)
    headline, *rest = [*summarize(results, verdict, rows), *unfinished(work.analysis, results)]
    yield Text(headline, "answer")
    yield Text(
        " ".join([*rest, f"{results.rows_used:,} rows were used, with seed {work.analysis.seed}."])
    )
    yield from (Text(warning, "warning") for warning in results.warnings)
    if rows:
        yield lambda: [overview_figure(overview, is_narrow=True)]
        yield Text(overview.key, "note")
    if untested := [model.label for model in methods if model.key not in verdict.r2]:
        yield Text(f"Not yet tested on unseen rows when this was written: {listed(untested)}.")
    yield tables.scoreboard(models, verdict.r2, verdict.rankings).without_empty_columns()
    yield overview.sheet()
    if results.design.family.ratio:
        yield tables.ratio_table(models)
    yield tables.comparison(models, with_intercept=True)
    yield from explored(work)
    for name, found in work.answers.items():
        yield from words_for(name).section(found, results.design)
    yield from _evidence(work, rows)
    yield Heading("Data")
    yield from (Text(note, "note") for note in results.notes if note not in results.warnings)
    settings = changed_settings(work.analysis) | {
        f"reading: {k}": v for k, v in work.reading.items()
    }
    facts = [("file", work.file_name), *settings.items(), *versions().items()]
    yield Sheet(
        "Settings and versions",
        pd.DataFrame([(k, str(v)) for k, v in facts], columns=["Name", "Value"]),
    )
    yield Heading("Methods, to adapt")
    yield Text(paragraph := methods_paragraph(work))
    yield from (Text(reference, "note") for reference in references(paragraph))


def _evidence(work: Work, rows: list[Row]) -> Iterator[Block]:
    models, lead = list(work.results.methods.values()), work.results.lead
    yield Heading("How each method chose")
    for model in models:
        yield partial(_evidence_figures, model, rows)
    if any(isinstance(model.evidence, Frequencies) for model in models):
        yield tables.frequency_table(models, rows)
    yield Heading(f"Checks of {lead.label}")
    yield from _checks(work, lead)
    yield Text(
        "These t-tests use rows that the selection has seen, so their p-values are too small.",
        "warning",
    )
    yield tables.t_test_table(lead, work.analysis.seed)
    yield tables.hold_out_table(work.models, rows, work.analysis.seed)


def _checks(work: Work, lead: MethodResult) -> Iterator[Block]:
    if lead.design.family.is_least_squares:
        yield partial(residual_figures, lead)
        if work.results.rows_used > MOST_POINTS:
            yield Text(THINNING)
        return
    if (rows := unseen_rows(lead, work.unseen)) is None:
        yield Text(UNTESTED)
    for shown, reading in fit_checks(lead, rows):
        yield shown if isinstance(shown, Sheet) else partial(_drawn, shown)
        yield Text(reading, "note")


def _drawn(draw: Callable[[], go.Figure]) -> list[go.Figure]:
    return [draw()]


def _evidence_figures(model: MethodResult, rows: list[Row]) -> list[go.Figure]:
    match evidence := model.evidence:
        case L0Path():
            figures = [path_figure(model, evidence), validation_figure(model, evidence, None)]
        case Frequencies():
            figures = [frequency_figure(model, evidence, rows)]
        case PenaltyPath():
            return [coefficient_figure(model, evidence), cross_validation_figure(model, evidence)]
        case TuningCurve():
            return [tuning_figure(model, evidence)]
        case _:
            return []
    return [x.update_layout(title_text=f"{model.label}. {x.layout.title.text}") for x in figures]
