import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import statsmodels.api as sm

from solar_engine import (
    Solar,
)
from solar_engine.cli import main
from tests.files import UNUSABLE, as_csv, houses


@pytest.fixture
def select(tmp_path, capsys):
    def run(*flags, content=None):
        path = tmp_path / "table.csv"
        path.write_bytes(as_csv(houses()) if content is None else content)
        return main(["select", str(path), "--target", "price", *flags]), *capsys.readouterr()

    return run


def test_json_holds_the_estimators_model(select):
    status, out, _ = select("--json", "--seed", "5", "--exclude", "c", "--method", "solar")
    X, y = houses().drop(columns=["price", "c"]), houses().price
    model = Solar(random_state=5).fit(X, y)
    result = json.loads(out)
    solar = result["methods"]["solar"]
    assert (status, result["rows_used"], list(result["methods"])) == (0, 80, ["solar"])
    assert solar["selected"] == model.get_feature_names_out().tolist()
    assert solar["coefficients"]["size"] == pytest.approx(model.coef_[0])
    assert solar["intercept"] == pytest.approx(model.intercept_)
    assert solar["r2"] == pytest.approx(model.score(X, y))


def test_the_table_leads_with_the_answer(select):
    _, out, _ = select()
    assert out.startswith("Two things matter: size and age. The tests confirm each.")
    assert "“price”: size and age." in " ".join(out.split())
    assert "Elastic net" in out
    assert "80 rows used, seed 0" in out


def test_options_reach_the_selector(select):
    def size(*flags):
        result = json.loads(select("--json", "--method", "lasso", *flags)[1])
        return result["methods"]["lasso"]["coefficients"]["size"]

    assert size("--option", "lasso.rule=1se", "--option", "lasso.cv=5") < size() - 0.05


@pytest.mark.parametrize("case", UNUSABLE)
def test_an_unusable_file_gets_one_message(select, case):
    content, cause = UNUSABLE[case]
    status, out, error = select(content=content)
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert cause in error


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--method", "magic"], "no method “magic”"),
        (["--exclude", "colour"], "no column “colour”"),
        (["--seed", "-1"], "seed"),
        (["--option", "lasso.cv=[1,2]"], "cv must be"),
        (["--option", "lasso.rule={[1]}"], "rule must be"),
        (["--option", "lasso"], "METHOD.NAME=VALUE"),
        (["--option", "lasso.speed=1"], "no option “speed”"),
        (["--option", "solar.n_subsamples=few"], "n_subsamples must be"),
    ],
)
def test_a_bad_flag_is_named(select, flags, cause):
    status, _, error = select(*flags)
    assert status == 2
    assert cause in error


def test_the_installed_command_works_from_any_folder(tmp_path):
    command = [Path(sys.executable).with_name("solar"), "select", "gone.csv", "--target", "y"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 2
    assert done.stderr.startswith("solar: Cannot open gone.csv")


def test_column_names_forgive_case_and_a_near_miss_gets_a_suggestion(select):
    _, out, _ = select("--json", "--method", "solar", "--exclude", "SIZE")
    assert {"size", "age"} & set(json.loads(out)["methods"]["solar"]["selected"]) == {"age"}
    assert "Did you mean “size”?" in select("--exclude", "sise")[2]


def test_reading_and_preparing_flags_reach_the_model(select):
    frame = houses(200).assign(zone=[1, 2, 3, 4] * 50)
    frame["price"] += 9 * (frame.zone == 3) + 5 * frame.a * frame.b
    content = frame.to_csv(sep=";", decimal=",", index=False).encode("cp1252")
    flags = ["--separator", ";", "--decimal", ",", "--type", "ZONE=category", "--interact", "*"]
    _, out, _ = select("--json", "--method", "bsolar", *flags, content=content)
    found = json.loads(out)["methods"]["bsolar"]["coefficients"]
    assert [found["zone = 3"], found["a × b"]] == pytest.approx([9, 5], abs=0.5)


def test_the_command_line_offers_it_all(tmp_path, capsys):
    frame = houses(120).assign(
        w=np.arange(120) % 4, kind=list("xxxyyz") * 20, town=np.arange(120) // 7
    )
    frame["price"] += 4 * (frame.kind == "z")
    frame.to_csv(path := tmp_path / "table.csv", index=False)
    flags = "--keep c --weights w --group-levels --group size b --split-by town --latest --json"
    assert main(["select", str(path), "--target", "price", *flags.split()]) == 0
    result = json.loads(capsys.readouterr().out)
    model = result["methods"]["solar-cv"]
    assert (result["rows_used"], set(result["failures"])) == (90, set())
    assert model["selected"] == ["size", "age", "b", "c", "kind = y", "kind = z"]
    X = frame[["size", "age", "b", "c"]].assign(y=frame.kind == "y", z=frame.kind == "z") * 1.0
    expected = sm.WLS(frame.price, sm.add_constant(X), frame.w).fit()
    assert list(model["coefficients"].values()) == pytest.approx(expected.params[1:].tolist())
    assert model["r2"] == pytest.approx(expected.rsquared)
