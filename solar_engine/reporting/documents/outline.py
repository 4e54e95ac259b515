"""The report's content, free of any format."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import plotly.graph_objects as go

from solar_engine.analysis.explaining.ranking import places, ranked
from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.knowing.findings import findings
from solar_engine.analysis.publishing import as_named, completed
from solar_engine.analysis.record import AnalysisRecord
from solar_engine.analysis.running.checking import fit_checks
from solar_engine.analysis.running.results import MethodResult
from solar_engine.analysis.validating.held_out_rows import unseen_rows
from solar_engine.analysis.validating.verdict import Verdict, judge
from solar_engine.families.checks import Statistics
from solar_engine.reporting import probabilities, tables
from solar_engine.reporting.blocks import APPENDIX, Block, Figures, Heading, Text
from solar_engine.reporting.documents.methods_text import methods_paragraph, references
from solar_engine.reporting.documents.settings import settings_tables
from solar_engine.reporting.exploring.section import explored
from solar_engine.reporting.figures.checks import UNTESTED, check_figures, statistics_table
from solar_engine.reporting.figures.frequencies import frequency_figure
from solar_engine.reporting.figures.l0_path import path_figure, validation_figure
from solar_engine.reporting.figures.overview import overview_figure
from solar_engine.reporting.figures.penalties import coefficient_figure, cross_validation_figure
from solar_engine.reporting.figures.tuning import tuning_figure
from solar_engine.reporting.findings import lead_sentences
from solar_engine.reporting.journal.foot import unseen_fit
from solar_engine.reporting.journal.regression import MOST_ROWS, regression_table
from solar_engine.reporting.journal.sample import sample_table
from solar_engine.reporting.overview import Overview
from solar_engine.reporting.questions import effect, inference, words_for
from solar_engine.reporting.questions.alternatives import with_findings
from solar_engine.reporting.row_counts import row_table
from solar_engine.reporting.summary import summarize, unfinished
from solar_engine.selectors.evidence import Frequencies, TuningCurve
from solar_engine.selectors.solar.l0_path import L0Path
from solar_engine.solvers.penalized.tuning import PenaltyPath
from solar_engine.tables.design import Design
from solar_engine.tables.renaming import new_labels
from solar_engine.tables.study.studied import LONGEST_SHOWN
from solar_engine.wording import counted, quoted

_SEEN = "These t-tests use rows that the selection has seen, so their p-values are too small."
_RANKED_ROWS = 25
_FIGURE_ROWS, _MOST_WARNINGS = 18, 3  # with these, the answer and its figure fit one page


def title_of(record: AnalysisRecord) -> str:
    target = record.results.design.plan.choices.target
    return record.report_title or f"What explains {record.names.get(target, target)}?"


def outline(record: AnalysisRecord) -> Iterator[Block]:
    """A report's blocks: the answer with its figure and table, the methods, and an appendix."""
    record = as_named(given := completed(record))
    results = record.results
    verdict = judge(results, record.unseen)
    terms = record.term_table()
    overview = Overview(terms, has_effects=False)
    found, design = record.answers.get("inference"), results.design
    whole = None
    top = _FIGURE_ROWS - (6 if "effect" in record.answers else 0)

    yield from _answer(record, verdict, terms)
    yield from _cautions(given, design)
    if len(ranked(terms)):
        overview = replace(overview, top=top)
        yield Figures(lambda: [overview_figure(overview, is_narrow=True)], overview.key)
    # Where the rows are too few for the tests, the sets are the result.
    sets = probabilities.sets_table(terms)
    leads_with_sets = any(x.standing == "assumed" for x in findings(terms))
    if leads_with_sets:
        yield sets
    if found:
        tested = inference.headline(found, design, most_named=6)
        yield Text(f"The tests do without that assumption. {tested}" if leads_with_sets else tested)
        table = regression_table(found, design, unseen_fit(found, design, record.unseen), MOST_ROWS)
        whole = table.whole
        if len(table.table):
            yield table
        yield sample_table(found, design)
    yield Heading("Methods")
    yield Text(paragraph := methods_paragraph(record))
    yield Heading("References")
    yield from (Text(reference, "reference") for reference in references(paragraph))

    yield APPENDIX
    if whole:
        yield replace(whole, name="Full regression table", caption="The full table")
    for name, answer in with_findings(record.answers, terms).items():
        yield from words_for(name).section(answer, design)
    details = [*([] if leads_with_sets else [sets]), probabilities.probability_table(terms)]
    if details := [x for x in details if len(x.table)]:
        yield Heading("How sure each variable is")
        yield from details
    yield from _comparison(record, verdict, overview)
    yield from explored(record)
    yield from _evidence(record, terms)
    yield Heading("Data and settings")
    yield from (Text(warning, "warning") for warning in results.warnings)
    yield from (Text(note, "note") for note in results.notes if note.severity != "warning")
    yield from filter(None, [row_table(design, record.answers)])
    yield from settings_tables(record)


def _answer(record: AnalysisRecord, verdict: Verdict, terms: TermTable) -> Iterator[Block]:
    results, design = record.results, record.results.design
    where = design.plan.choices.where
    which = f" where {quoted(where, LONGEST_SHOWN)}" if where else ""
    yield Text(f"{record.title}, {counted(results.rows_used, 'row')}{which}.", "note")
    if found := record.answers.get("effect"):  # whoever asks for one is writing about that
        yield Text(effect.headline(found, design), "answer")
        yield Text(" ".join([*effect.qualifications(found), effect.ASSUMPTIONS]))
        yield effect.journal_table(found, design)
    selection = [*summarize(results, verdict, terms), *unfinished(record.analysis, results)]
    headline, *grounds = lead_sentences(terms) or [selection.pop(0)]
    yield Text(headline, "answer")
    yield from (Text(" ".join(sentences)) for sentences in (grounds, selection) if sentences)


def _cautions(record: AnalysisRecord, shown: Design) -> Iterator[Block]:
    """The gists of a record's warnings, with the file's names changed to those in `shown`."""
    results, found = record.results, record.answers.get("effect")
    names = record.names | new_labels(results.design, shown)
    tested = (record.answers[x].notes for x in ("effect", "inference") if x in record.answers)
    cautions = [*results.warnings, *(note for notes in tested for note in notes)]
    said = effect.qualifications(found) if found else []
    gists = list(dict.fromkeys(x.renamed(names).gist for x in cautions if x not in said))
    if len(gists) > _MOST_WARNINGS:
        more = counted(len(gists) - _MOST_WARNINGS, "more caution")
        gists[_MOST_WARNINGS:] = [f"The appendix has {more}."]
    if gists:
        yield Text(" ".join(gists), "warning")


def _comparison(record: AnalysisRecord, verdict: Verdict, overview: Overview) -> Iterator[Block]:
    models = record.models
    yield Heading("The methods side by side")
    yield tables.scoreboard(models, verdict.r2, verdict.rankings)
    yield overview.display_table()
    if record.results.design.family.ratio:
        yield tables.ratio_table(overview.table)
    yield tables.comparison(overview.table, with_intercept=True)


def _evidence(record: AnalysisRecord, terms: TermTable) -> Iterator[Block]:
    models, lead = list(record.results.methods.values()), record.results.lead
    yield Heading("How each method chose")
    for model in models:
        yield Figures(partial(_evidence_figures, model, terms))
    if terms.source("frequency"):
        yield tables.frequency_table(terms)
    yield Heading(f"Checks of {lead.label}")
    yield from _checks(record, lead)
    for tests in (tables.t_test_table(terms, lead), tables.hold_out_table(terms)):
        yield replace(tests, foot=[_SEEN])


def _checks(record: AnalysisRecord, lead: MethodResult) -> Iterator[Block]:
    rows = None
    if lead.design.family.checks_unseen_rows and (rows := unseen_rows(lead, record.unseen)) is None:
        yield Text(UNTESTED)
    for shown, reading in fit_checks(lead, rows):
        if isinstance(shown, Statistics):
            yield replace(statistics_table(shown), foot=[reading])
        else:
            yield Figures(partial(check_figures, shown, lead.method.colour), reading)


def _evidence_figures(model: MethodResult, terms: TermTable) -> list[go.Figure]:
    match evidence := model.evidence:
        case L0Path():
            figures = [
                path_figure(model, evidence, _RANKED_ROWS),
                validation_figure(model, evidence, None),
            ]
        case Frequencies():
            figures = [frequency_figure(model, evidence, places(terms), _RANKED_ROWS)]
        case PenaltyPath():
            return [coefficient_figure(model, evidence), cross_validation_figure(model, evidence)]
        case TuningCurve():
            return [tuning_figure(model, evidence)]
        case _:
            return []
    return [x.update_layout(title_text=f"{model.label}. {x.layout.title.text}") for x in figures]
