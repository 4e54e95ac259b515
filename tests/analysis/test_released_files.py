"""The files of each released format version. Never rewrite them. Their data is simulated."""

import json
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pytest

from solar_engine.analysis.registry import METHODS
from solar_engine.analysis.running.analysis import Analysis
from solar_engine.analysis.saved import open_saved, saved_bytes
from solar_engine.analysis.saved.archive import unpack
from solar_engine.analysis.saved.messages import message_lists
from solar_engine.analysis.saved.migrations import migrated
from solar_engine.messages import Message
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.documents.latex import latex_text
from solar_engine.reporting.documents.outline import outline
from solar_engine.reporting.documents.report import report_html
from solar_engine.reporting.terminal import answers_as_json
from solar_engine.selectors.solar.solar import Solar

RELEASED = Path(__file__).parents[1] / "saved"
VERSION_2 = json.loads((RELEASED / "version-2.json").read_text(encoding="utf-8"))


def opened(name):
    return open_saved((RELEASED / name).read_bytes())


def predictions_of(predictor, rows):
    found = {key: predictor.predict(rows, model)[0] for key, model in predictor.models.items()}
    return {key: x[["prediction", "lower", "upper"]].to_dict("list") for key, x in found.items()}


def figures_of(saved):
    record = saved.record
    answers = {
        name: answers_as_json({name: found}, record.results.design, record.table)
        for name, found in record.answers.items()
    }
    return {
        "coefficients": {model.key: model.coefficients for model in record.models},
        "out_of_sample": record.out_of_sample,
        "predictions": predictions_of(saved.predictor, record.table.frame[:3]),
        "answers": {
            name: {k: v for k, v in x.items() if k != "notes"} for name, x in answers.items()
        },
    }


def assert_holds(found, expected, where=""):
    """All that is expected is there. A later version may add keys."""
    if isinstance(expected, dict):
        for key, item in expected.items():
            assert key in found, f"{where}/{key}"
            assert_holds(found[key], item, f"{where}/{key}")
    elif isinstance(expected, list):
        assert len(found) == len(expected), where
        for one, item in zip(found, expected, strict=True):
            assert_holds(one, item, where)
    else:
        assert found == (pytest.approx(expected) if isinstance(expected, float) else expected), (
            where
        )


def buttons_of(record):
    parts = [record.table, record.results, record.results.design.plan, *record.answers.values()]
    said = [*(note for part in parts for note in part.notes), *record.results.design.plan.warnings]
    return {note: [remedy.label for remedy in note.remedies] for note in said}


def tables_of(record):
    sheets = (block for block in outline(record) if isinstance(block, DisplayTable))
    return {sheet.name: sheet.table for sheet in sheets if "versions" not in sheet.name}


def test_a_file_of_version_1_opens_whole():
    saved = opened("version-1.solar")
    expected = json.loads((RELEASED / "version-1.json").read_text(encoding="utf-8"))
    for record in (saved.record, open_saved(saved_bytes(saved.record, with_data=True)).record):
        for key, model in ((model.key, model) for model in record.models):
            assert model.coefficients == expected["coefficients"][key]
        assert (
            record.answers["splitting"].p_values["multi_split"].to_dict() == expected["multi_split"]
        )
        assert record.answers["alternatives"].models["mse"].tolist() == expected["rival_errors"]
        assert {"Coefficients", "P-values", "Rival models", "Sample"} <= tables_of(record).keys()
        assert len(report_html(record)) > 100_000
    again = (open_saved(saved_bytes(saved.record, with_data=x)) for x in (True, False))
    for predictor in (file.predictor for file in (saved, *again)):
        found, notes = predictor.predict(saved.record.table.frame[:5], predictor.model("lasso"))
        assert found["upper"].tolist() == pytest.approx(expected["upper"])
        assert "least-squares formula" in notes[0]


def test_a_file_of_version_1_still_fills_with_the_median():
    record = opened("version-1.solar").record
    assert record.analysis.missing == "median"
    fold = record.results.design.learnt_from(np.arange(60))
    ages = fold.columns["age"]
    assert set(fold.X[ages.is_missing, fold.names.index("age")]) == {np.nanmedian(ages.values[:60])}


@pytest.mark.parametrize("name", VERSION_2)
def test_a_file_of_version_2_opens_whole(name):
    saved = opened(name)
    assert_holds(figures_of(saved), VERSION_2[name])
    assert r"\end{document}" in latex_text(saved.record)

    document, members = unpack((RELEASED / name).read_bytes())
    again, members_again = unpack(saved_bytes(saved.record, with_data=True))
    for part, key in message_lists(again):  # which were plain text then
        part[key] = [Message.note(x["code"], x["gist"], x["detail"]) for x in part[key]]
    again["results"]["warnings"] = saved.record.results.warnings
    again["data"]["doubts"] = saved.record.table.doubts
    for message in document.pop("messages"):
        text = Message.note("unknown", message["gist"], message["detail"])
        assert [x["label"] for x in message["remedies"]] == buttons_of(saved.record)[text]
    del document["made_with"], document["version"]
    # An event that was left to the default is now named, so that nobody is asked for it again.
    document["analysis"]["positive"] = document["data"]["plan"]["choices"]["positive"]
    assert_holds(again, document)
    for member in ("source", "columns.f64", "unseen.f64"):
        assert members_again[member] == members[member]


def test_a_file_of_version_2_without_data_predicts():
    saved, rows = (
        opened("version-2.no-data.solar"),
        opened("version-2.solar").record.table.frame[:3],
    )
    assert saved.record is None
    assert_holds(predictions_of(saved.predictor, rows), VERSION_2["version-2.solar"]["predictions"])


def test_a_file_of_version_1_keeps_the_defaults_of_its_methods():
    assert METHODS["stability"].defaults["expected_false"] is None
    options = opened("version-1.solar").analysis.options
    assert options == {"lasso": {"rule": "1se"}, "stability": {"expected_false": 1.0}}


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_changed_default_does_not_change_a_saved_analysis(version, monkeypatch):
    content = (
        RELEASED / ("version-1.solar" if version == 1 else "version-2.methods.solar")
    ).read_bytes()
    if version == 3:
        content = saved_bytes(open_saved(content).record, with_data=False)
    assert "solar" not in open_saved(content).analysis.options

    class Later(Solar):
        n_subsamples: int = 25

    monkeypatch.setitem(METHODS, "solar", replace(METHODS["solar"], selector=Later))
    assert open_saved(content).analysis.options["solar"] == {"n_subsamples": 10}


def test_every_setting_is_saved_and_every_earlier_file_is_given_it():
    """A setting that is added needs a migration, which says what earlier files meant."""
    settings = {item.name for item in fields(Analysis)}
    for path in RELEASED.glob("*.solar"):
        document = migrated(unpack(path.read_bytes())[0])
        assert document["analysis"].keys() == settings
        for name, own in document["analysis"]["options"].items():
            assert own.keys() == METHODS[name].defaults.keys()


def test_the_notes_that_version_2_knew_by_their_words_get_their_codes():
    content = (RELEASED / "version-2.solar").read_bytes()
    document = unpack(content)[0]
    document["effect"]["notes"] += [
        "Separation would make this odds ratio 0 or infinite. A weak prior keeps it finite, so "
        "trust its direction and not its size.",
        "“a” may bend. The estimate is the slope of one straight line for all rows, which can "
        "differ from the average effect, even in sign.",
    ]
    notes = migrated(document)["effect"]["notes"][-2:]
    assert [(x["code"], x["columns"]) for x in notes] == [("weak-prior", []), ("one-line", ["a"])]
