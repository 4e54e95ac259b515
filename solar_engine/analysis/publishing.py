"""Making an analysis ready for a reader: with all that a report needs, under the user's names."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from solar_engine.analysis.explaining.table import known_figures, nameless
from solar_engine.analysis.knowing.knowledge import (
    keep_tests,
    knowledge_of,
    table_to_report,
    usual_options,
    work_out,
)
from solar_engine.analysis.knowing.vouched import vouched_by
from solar_engine.analysis.questions import QUESTIONS, inference
from solar_engine.analysis.record import AnalysisRecord
from solar_engine.analysis.running.results import MethodResult, Results
from solar_engine.analysis.validating.stability import reselect_for_report
from solar_engine.messages import Message, message_of
from solar_engine.tables.design import Design
from solar_engine.tables.renaming import new_labels, renamed


def is_known_in_full(results: Results) -> bool:
    known = knowledge_of(results)
    return known.is_ready and results.lead.key in known.reselections


def know_in_full(record: AnalysisRecord) -> None:
    """Work out what the files say of the terms: probabilities, tests and reruns on other rows."""
    keep_tests(record.results, record.answers.get(inference.QUESTION.name))
    work_out(record.results)
    reselect_for_report(record.results)


def completed(record: AnalysisRecord) -> AnalysisRecord:
    """A record with all that is known, its fit on unseen rows, and its tests or why it has none."""
    if record.known is None:
        know_in_full(record)
        record = replace(record, known=knowledge_of(record.results))
    assert record.known is not None
    results, question = record.results, inference.QUESTION
    record.unseen.work_out(list(results.methods))
    if (found := record.answers.get(question.name)) is not None:
        if found.options == usual_options(results):
            return record
        vouched = vouched_by(found, results.design)
        return replace(record, known=replace(record.known, vouched=vouched))
    try:
        found = table_to_report(results)
    except (ValueError, ArithmeticError, MemoryError) as error:
        why = message_of(error)
        warning = f"The variables could not be tested, so there is no table to report. {why}"
        notes = list(dict.fromkeys([Message.warning("tests-failed", warning), *results.notes]))
        return replace(record, results=replace(results, notes=notes))
    return replace(record, answers={question.name: found} | record.answers)


def as_named(record: AnalysisRecord) -> AnalysisRecord:
    """A record with its columns under the user's names. Notes and settings keep the file's."""
    if not record.names:
        return record
    design, answers = with_names(record.results.design, record.answers, record.names)

    def named(model: MethodResult) -> MethodResult:
        copy = replace(model, design=design)
        known_figures(copy).update(nameless(known_figures(model)))
        return copy

    methods = {key: named(model) for key, model in record.results.methods.items()}
    return replace(
        record,
        results=replace(record.results, methods=methods, design=design),
        known=record.known or knowledge_of(record.results),
        own_choices=list(map(named, record.own_choices)),
        answers=answers,
    )


def with_names(
    design: Design, answers: Mapping[str, Any], names: Mapping[str, str]
) -> tuple[Design, dict[str, Any]]:
    if not names:
        return design, dict(answers)
    labels = {**names, **new_labels(design, shown := renamed(design, names))}
    return shown, {x: QUESTIONS[x].relabelled(found, labels) for x, found in answers.items()}
