"""Saved analyses, predictions, scripts and reports, through the command line."""

import io
import json
import re
import subprocess
import sys
import zipfile
from html import escape
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import statsmodels.api as sm

from solar_engine import InputError, SolarCV
from solar_engine.analysis.registry import METHODS
from solar_engine.analysis.saved import archive, open_saved, saved_bytes, write_atomically
from solar_engine.cli import main
from solar_engine.reporting.documents.latex import latex_text
from solar_engine.reporting.documents.methods_text import references
from solar_engine.reporting.documents.outline import Sheet, outline
from solar_engine.reporting.documents.report import report_html
from tests.files import houses, mixed

RELEASED = Path(__file__).parent / "saved"
ODD = ["=SUM(A1) \"q\" 's'", "</script><b>x</b> {0} \\input{y} $_%&#^~", "[1] *z*"]


@pytest.fixture
def solar(tmp_path, capsys, monkeypatch):
    """Runs a command in a fresh folder; returns its status, output and messages."""
    monkeypatch.chdir(tmp_path)
    return lambda *words: (main(list(words)), *capsys.readouterr())


@pytest.fixture
def saved(solar):
    mixed().to_csv("t.csv", index=False)
    flags = "--target price --log price --method solar-cv --save a.solar --with-data"
    assert solar("select", "t.csv", *flags.split())[0] == 0
    return Path("a.solar")


def by_hand(frame):
    """The design matrix of `mixed`, without the product."""
    fitted = mixed().dropna(subset="price")
    dates = [pd.to_datetime(table.sold, dayfirst=True) for table in (frame, fitted)]
    return (
        frame[["size", "age", "a", "b", "c"]]
        .fillna(fitted.age.median())
        .assign(
            flat=1.0 * (frame.kind == "flat"),
            villa=1.0 * (frame.kind == "villa"),
            sold=(dates[0] - dates[1].min()).dt.days / 365.25,
        )
    )


def test_predictions_equal_the_estimators_and_intervals_equal_statsmodels(solar, saved):
    fitted, new = mixed().dropna(subset="price"), mixed()[:30]
    model = SolarCV(random_state=0).fit(by_hand(fitted), np.log(fitted.price))
    used = model.get_feature_names_out().tolist()
    assert used == ["size", "age", "villa", "sold"]
    new[["sold", "kind", "age", "size"]].rename(columns=str.upper).to_csv("new.csv", index=False)
    assert solar("predict", "a.solar", "new.csv", "--output", "out.csv")[0] == 0
    found = pd.read_csv("out.csv")
    np.testing.assert_allclose(found.prediction, np.exp(model.predict(by_hand(new))))
    fit = sm.OLS(np.log(fitted.price), sm.add_constant(by_hand(fitted)[used])).fit()
    intervals = fit.get_prediction(sm.add_constant(by_hand(new)[used])).conf_int(obs=True)
    np.testing.assert_allclose(found[["lower", "upper"]], np.exp(intervals))
    assert (
        found["flags"].str.contains("age is missing").fillna(False).tolist()
        == new.age.isna().tolist()
    )


def test_odd_rows_are_flagged_and_kept_and_dates_follow_the_fitted_file(solar, saved):
    Path("new.csv").write_text(
        "size,age,kind,sold,prediction\n0,0,house,01/02/2020,1\n99,0,castle,01/02/2020,2\ninf,0,,01/02/2020,3\n"
    )
    _, out, notes = solar("predict", "a.solar", "new.csv")
    found = pd.read_csv(io.StringIO(out)).fillna({"flags": ""})
    assert found["prediction (given)"].tolist() == [1, 2, 3]
    assert found.sold[0] == "2020-02-01"
    assert found["flags"][0] == ""
    assert "size is outside the fitted range; kind “castle” is new" in found["flags"][1]
    assert found.prediction.isna().tolist() == [False, False, True]
    assert "too narrow" in notes


def test_blank_responses_are_predicted_and_a_missing_column_is_named(solar, saved):
    assert len(pd.read_csv(io.StringIO(solar("predict", "a.solar")[1]))) == 3
    mixed().drop(columns=["age", "kind"]).to_csv("new.csv", index=False)
    status, _, message = solar("predict", "a.solar", "new.csv")
    assert status == 2
    assert "lack: “age” and “kind”" in message


def test_a_code_matches_however_it_is_spelled(solar):
    frame = houses().assign(zone=[1, 2] * 40, price=lambda f: f.price / 99 + 5 * (f.zone == 2))
    frame[["zone", "price"]].to_csv("t.csv", index=False)
    solar(
        "select",
        "t.csv",
        "--target",
        "price",
        "--type",
        "zone=category",
        "--method",
        "solar",
        "--save",
        "a.solar",
    )
    Path("new.csv").write_text("zone,other\n2.0,1\n01,1\n")
    found = pd.read_csv(io.StringIO(solar("predict", "a.solar", "new.csv")[1]))
    assert found.prediction.tolist() == pytest.approx([5, 0], abs=0.1)


def test_names_stay_text_in_every_file_and_the_script_selects_the_same(solar):
    houses().rename(columns=dict(zip(["size", "age", "price"], ODD, strict=True))).to_csv(
        "t.csv", index=False
    )
    files = "--report r.html --script s.py --workbook w.xlsx --latex t.tex --save a.solar --json"
    choices = ["--target", ODD[2], "--keep", ODD[1], "--seed", "4", "--option", "lasso.rule=1se"]
    methods = ["--method", "solar", "--method", "lasso", "--with-inference", "--with-alternatives"]
    _, out, _ = solar("select", "t.csv", *choices, *methods, *files.split())

    printed = subprocess.run(
        [sys.executable, "-X", "utf8", "s.py"], capture_output=True, check=True
    ).stdout.decode()
    for name, model in json.loads(out)["methods"].items():
        assert f"{name} (R-squared {model['r2']:.3f}): {model['selected']}" in printed
    body = Path("r.html").read_text(encoding="utf-8").split("<body>")[-1]
    assert f"<td>{escape(ODD[1])}</td>" in body
    assert "<b>x" not in body
    cells = [cell for sheet in openpyxl.load_workbook("w.xlsx") for row in sheet for cell in row]
    assert set(ODD[:2]) <= {cell.value for cell in cells}
    assert "f" not in {cell.data_type for cell in cells}
    latex = Path("t.tex").read_text(encoding="utf-8")
    assert r"\textbackslash{}input\{y\} \$\_\%\&\#\textasciicircum{}\textasciitilde{}" in latex
    assert r"\input" not in latex
    assert solar("predict", "a.solar", "t.csv")[1].startswith("\"'=SUM(A1)")


def tables_of(work):
    sheets = (block for block in outline(work) if isinstance(block, Sheet))
    return {sheet.name: sheet.table for sheet in sheets if "versions" not in sheet.name}


def test_every_method_survives_saving(solar):
    houses().to_csv("t.csv", index=False)
    methods = [word for name in METHODS for word in ("--method", name)]
    light = ["--option", "bolasso.n_resamples=5", "--option", "multi-split.n_splits=5"]
    files = ["--save", "a.solar", "--with-data", "--latex", "t.tex"]
    assert solar("select", "t.csv", "--target", "price", *methods, *light, *files)[0] == 0
    work = open_saved(Path("a.solar").read_bytes()).work
    assert list(work.results.methods) == list(METHODS)
    assert latex_text(work) == Path("t.tex").read_text(encoding="utf-8")
    assert report_html(work).count("<figure>") > len(METHODS)
    assert all(references(f"({method.source})") for method in METHODS.values() if method.source)


def test_a_file_of_version_1_opens_whole():
    """Never rewrite these files. They were saved from `mixed`, which is simulated."""
    saved = open_saved((RELEASED / "version-1.solar").read_bytes())
    expected = json.loads((RELEASED / "version-1.json").read_text(encoding="utf-8"))
    for work in (saved.work, open_saved(saved_bytes(saved.work, with_data=True)).work):
        for key, model in ((model.key, model) for model in work.models):
            assert model.coefficients == expected["coefficients"][key]
        assert work.inference.p_values["multi_split"].to_dict() == expected["multi_split"]
        assert work.alternatives.models["mse"].tolist() == expected["rival_errors"]
        assert len(tables_of(work)) == 8
        assert len(report_html(work)) > 100_000
    found, _ = saved.predictor.predict(saved.work.table.frame[:5], saved.predictor.model("lasso"))
    assert found["upper"].tolist() == pytest.approx(expected["upper"])


def edited(content, change):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(buffer, "w") as target:
        for name in source.namelist():
            target.writestr(
                name,
                change(source.read(name).decode()) if name.endswith("json") else source.read(name),
            )
    return buffer.getvalue()


def test_a_damaged_newer_or_oversized_file_gets_a_message(saved, monkeypatch):
    content = saved.read_bytes()
    flipped = content[:300] + bytes([content[300] ^ 1]) + content[301:]
    beyond = edited(content, lambda text: re.sub(r'"ranking": \[\d+', '"ranking": [999', text))
    for damaged in (
        b"",
        b"a,b\n1,2\n",
        content[:-40],
        flipped,
        beyond,
        edited(content, lambda _: "[]"),
    ):
        with pytest.raises(InputError, match="damaged"):
            open_saved(damaged)
    with pytest.raises(InputError, match="newer Solar"):
        open_saved(edited(content, lambda text: text.replace('"version": 1', '"version": 2', 1)))
    monkeypatch.setattr(archive, "MOST_UNPACKED", 1000)
    with pytest.raises(InputError, match="too large"):
        open_saved(content)


def test_a_failed_write_keeps_the_old_file_and_no_output_replaces_an_input(
    solar, saved, monkeypatch
):
    status, _, message = solar("select", "t.csv", "--target", "price", "--report", "t.csv")
    assert (status, "overwrite" in message) == (2, True)

    def disk_full(_):
        raise OSError(28, "No space left on device")

    before = saved.read_bytes()
    monkeypatch.setattr(archive.os, "fsync", disk_full)
    with pytest.raises(InputError, match="No space"):
        write_atomically(saved, b"new")
    assert saved.read_bytes() == before
    assert sorted(path.name for path in Path().iterdir()) == ["a.solar", "t.csv"]
