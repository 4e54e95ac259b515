"""Asking questions: as a command of its own, or with `solar select --with-NAME`."""

import argparse
import json
from dataclasses import replace
from typing import Any

from solar_engine.analysis.analysis import Analysis
from solar_engine.analysis.questions import QUESTIONS
from solar_engine.analysis.questions.question import Question, Request
from solar_engine.cli import flags
from solar_engine.reporting.terminal import answer_as_json, answer_as_text
from solar_engine.tables.design import Design, prepare


def print_answer(
    arguments: argparse.Namespace,
    question: Question[Request, Any],
    request: Request,
    **adjusted: Any,
) -> None:
    analysis, table = flags.analysis_from(arguments), flags.table_from(arguments)
    design = prepare(table.frame, analysis)
    found = replace(question.answer(analysis, design, request), **adjusted)
    if arguments.json:
        print(json.dumps(answer_as_json(question.name, found, design, table), indent=2))
    else:
        print(answer_as_text(question.name, found, design, table))


def add_with_flags(parser: argparse.ArgumentParser) -> None:
    for name, question in QUESTIONS.items():
        kind: dict[str, Any] = {"metavar": "COL"} if question.subject else {"action": "store_true"}
        parser.add_argument(
            f"--with-{name}", dest=f"with_{name}", help=f"add the {name} to the files", **kind
        )


def answers_from(
    arguments: argparse.Namespace, analysis: Analysis, design: Design
) -> dict[str, Any]:
    answers = {}
    for name, question in QUESTIONS.items():
        if given := getattr(arguments, f"with_{name}"):
            subject = {question.subject: given} if question.subject else {}
            answers[name] = question.answer(analysis, design, replace(question.default, **subject))
    return answers
