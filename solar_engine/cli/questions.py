"""Asking questions: as a command of its own, or with `solar select --with-NAME`."""

import argparse
import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any, get_args

from solar_engine.analysis.questions import QUESTIONS
from solar_engine.analysis.questions.question import Question, Request
from solar_engine.analysis.running.analysis import Analysis
from solar_engine.cli import flags
from solar_engine.inference.regression import Errors
from solar_engine.reporting.terminal import answers_as_json, answers_as_text
from solar_engine.tables.design import Design, prepare


def print_answer(
    arguments: argparse.Namespace,
    question: Question[Request, Any],
    request: Request,
    **adjusted: Any,
) -> None:
    def answers(analysis: Analysis, design: Design) -> dict[str, Any]:
        return {question.name: replace(question.answer(analysis, design, request), **adjusted)}

    print_answers(arguments, answers)


def print_answers(
    arguments: argparse.Namespace, answers: Callable[[Analysis, Design], dict[str, Any]]
) -> None:
    analysis, table = flags.analysis_from(arguments), flags.table_from(arguments)
    analysis = flags.suited_to(table, analysis, arguments)
    design = prepare(table.frame, analysis)
    found = answers(analysis, design)
    if arguments.json:
        print(json.dumps(answers_as_json(found, design, table), indent=2))
    else:
        print(answers_as_text(found, design, table))


def add_test_flags(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("tests")
    group.add_argument("--level", type=float, default=0.05, help="0.05 by default")
    group.add_argument("--errors", choices=get_args(Errors), default="auto")
    group.add_argument(
        "--complete-cases",
        action="store_true",
        help="test only the rows without missing values, and impute none",
    )
    return group


def add_with_flags(parser: argparse.ArgumentParser) -> None:
    for name, question in QUESTIONS.items():
        kind: dict[str, Any] = {"metavar": "COL"} if question.subject else {"action": "store_true"}
        parser.add_argument(
            f"--with-{name}", dest=f"with_{name}", help=f"add {question.label} to the files", **kind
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
