import json
import subprocess
import sys
from pathlib import Path

import pytest

from solar_engine import Solar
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
    assert "“price”: size and age." in " ".join(out.split("\n\n")[0].split())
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
