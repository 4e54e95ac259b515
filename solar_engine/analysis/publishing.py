"""Making an analysis ready for a reader: with all that a report needs, under the user's names."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from solar_engine.analysis.explaining.table import known_figures, nameless
from solar_engine.analysis.questions import QUESTIONS, inference
from solar_engine.analysis.record import AnalysisRecord
from solar_engine.analysis.running.results import MethodResult
from solar_engine.messages import Message, message_of
from solar_engine.tables.design import Design
from solar_engine.tables.renaming import new_labels, renamed


def completed(record: AnalysisRecord) -> AnalysisRecord:
    """A record with its fit on unseen rows, and its table to report or a warning of why not."""
    results, question = record.results, inference.QUESTION
    record.unseen.work_out(list(results.methods))
    if question.name in record.answers:
        return record
    try:
        found = question.answer(
            record.analysis, results.design, inference.InferenceOptions(model=results.lead.key)
        )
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
