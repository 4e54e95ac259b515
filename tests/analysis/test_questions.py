"""What every question owes. A toy one shows that its two files and one entry are enough."""

import json
import re
import sys
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

from solar_engine.analysis.questions import QUESTIONS
from solar_engine.analysis.questions.question import Question
from solar_engine.analysis.saved import open_saved, saved_bytes
from solar_engine.analysis.saved.archive import unpack
from solar_engine.cli import main
from solar_engine.reporting.blocks import Heading, Text
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.documents.latex import latex_text
from solar_engine.reporting.documents.methods_text import methods_paragraph
from solar_engine.reporting.documents.report import report_html
from solar_engine.reporting.questions import words_for
from solar_engine.reporting.terminal import answers_as_json, answers_as_text
from solar_engine.ui.state.restoring import current_record
from tests.files import houses
from tests.ui.visitor import Visitor


@dataclass(frozen=True)
class Wanted:
    of: str = ""


@dataclass(frozen=True)
class Average:
    wanted: Wanted
    value: float
    notes: list[str]
    digits: int = 2


def average(analysis, design, wanted):
    return Average(wanted, design.X[:, design.names.index(wanted.of)].mean(), ["A toy."])


def average_table(found):
    table = pd.DataFrame({"Of": [found.wanted.of], "Mean": [found.value]})
    return DisplayTable("The average", table, {"Mean": lambda x: f"{x:.{found.digits}f}"})


TOY = Question(
    name="average",
    default=Wanted(),
    label="the average",
    answer=average,
    request_of=lambda found: found.wanted,
    to_record=asdict,
    from_record=lambda record: Average(**record | {"wanted": Wanted(**record["wanted"])}),
    subject="of",
    adjustable=("digits",),
)
TOY_WORDS = SimpleNamespace(
    section=lambda found, design: [Heading("Average"), average_table(found)],
    methods_sentences=lambda found: [f"We averaged {found.wanted.of}."],
    brief=lambda found, design: [Text("On average:"), average_table(found)],
    as_json=lambda found: {"mean": found.value},
)


@pytest.fixture(autouse=True)
def with_the_toy(monkeypatch, tmp_path):
    monkeypatch.setitem(QUESTIONS, TOY.name, TOY)
    monkeypatch.setitem(sys.modules, f"solar_engine.reporting.questions.{TOY.name}", TOY_WORDS)
    monkeypatch.chdir(tmp_path)


def asked(name):
    """The saved file of `solar select --with-NAME`, which also writes t.tex."""
    houses().to_csv("t.csv", index=False)
    command = "select t.csv --target price --method solar --save a.solar --with-data --latex t.tex"
    subject = ["age"] if QUESTIONS[name].subject else []
    assert main([*command.split(), f"--with-{name}", *subject]) == 0
    return Path("a.solar").read_bytes()


every_question = pytest.mark.parametrize("name", [*QUESTIONS, TOY.name])


@every_question
def test_an_answer_is_saved_reopened_and_told_in_every_form(name):
    content = asked(name)
    record, words = open_saved(content).record, words_for(name)
    assert list(record.answers) == [name]
    assert unpack(saved_bytes(record, with_data=True))[0][name] == unpack(content)[0][name]
    assert latex_text(record) == Path("t.tex").read_text(encoding="utf-8")

    found, design = record.answers[name], record.results.design
    heading, *blocks = words.section(found, design)
    sheet = next(block for block in blocks if isinstance(block, DisplayTable))
    report, unasked = report_html(record), replace(record, answers={})
    assert f"<h2>{heading.text}</h2>" in report
    assert f". {sheet.caption or sheet.name}</h3>" in report
    assert name == "inference" or f"{{{sheet.name}}}" not in latex_text(
        unasked
    )  # that is always run
    sentences = " ".join(words.methods_sentences(found))
    assert methods_paragraph(record).startswith(f"{methods_paragraph(unasked)} {sentences}")

    assert re.search(r"\bage\b", answers_as_text({name: found}, design, record.table))
    printed = answers_as_json({name: found}, design, record.table)
    assert set(json.loads(json.dumps(printed, allow_nan=False))) > {"rows_used", "notes"}


@every_question
def test_the_app_restores_an_answer_and_exports_it(name):
    content, visitor = asked(name), Visitor()
    visitor.upload(content, name="a.solar")
    visitor.export()
    assert QUESTIONS[name].label in visitor.text.split("The files hold")[1]
    again = saved_bytes(current_record(visitor.space), with_data=True)
    assert unpack(again)[0][name] == unpack(content)[0][name]


def test_the_flag_names_the_subject_and_an_adjustment_survives_in_the_app():
    record, visitor = open_saved(asked(TOY.name)).record, Visitor()
    found = record.answers[TOY.name]
    assert found.value == pytest.approx(houses().age.mean())
    adjusted = replace(record, answers={TOY.name: replace(found, digits=5)})
    visitor.upload(saved_bytes(adjusted, with_data=True), name="a.solar")
    inquiry = visitor.space.runs.of(TOY)
    assert inquiry.request == Wanted("age")
    assert inquiry.adjusted(found).digits == 5
    inquiry.adjust(replace(found, digits=1))
    assert current_record(visitor.space).answers[TOY.name].digits == 1


def test_a_file_older_than_a_question_opens():
    content = (Path(__file__).parents[1] / "saved" / "version-1.solar").read_bytes()
    assert list(open_saved(content).record.answers) == ["splitting", "alternatives"]
