import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from solar_engine.analysis.saved import open_saved
from solar_engine.cli import main
from tests.files import houses
from tests.inference.test_bends import confounded
from tests.outcomes import trial_with_later_scores


def test_the_command_line_keeps_interactions_beside_a_parent(tmp_path, capsys):
    houses().assign(price=lambda f: 9 * f.a * f.b + f.price / 9).to_csv(
        path := tmp_path / "t.csv", index=False
    )
    command = [
        "alternatives",
        str(path),
        "--target",
        "price",
        "--interact",
        "*",
        "--sizes",
        "1",
        "2",
    ]
    assert main([*command, "--json", "--best", "2"]) == 0
    models = [model["variables"] for model in json.loads(capsys.readouterr().out)["models"]]
    assert sorted(models[2:]) == [["a", "a × b"], ["b", "a × b"]]
    assert ["a × b"] not in models
    assert main(command) == 0
    assert "a, a × b" in capsys.readouterr().out


def test_the_command_line_gives_every_kind_of_p_value(tmp_path, capsys):
    houses(120).assign(town=np.arange(120) // 5).to_csv(path := tmp_path / "t.csv", index=False)
    command = ["infer", str(path), "--target", "price"]
    assert main([*command, "--json", "--split-by", "town"]) == 0
    result = json.loads(capsys.readouterr().out)
    p_values = pd.DataFrame(result["p_values"]).T
    assert result["errors"] == "cluster"
    assert set(p_values.index[p_values.multi_split < 0.05]) == {"size", "age"}
    assert "Screen and clean did not run" in result["notes"][-1]
    report = pd.DataFrame(result["report"]).T
    assert list(report) == ["coef", "se", "lower", "upper", "p_value", "p_adjusted"]
    assert set(report.index[report.p_adjusted < 0.05]) == {"size", "age"}
    assert main([*command, "--screen", "lasso"]) == 0
    assert "2 variables pass the multi-split test" in capsys.readouterr().out


def test_the_splitting_tests_run_only_when_asked_for_and_ordered_rows_get_a_table(solar):
    houses(120).to_csv("t.csv", index=False)
    command = ["infer", "t.csv", "--target", "price"]
    out = " ".join(solar(*command)[1].split())
    assert "2 of the 5 variables are related to “price”" in out and "ulti-split" not in out
    assert "p_values" not in json.loads(solar(*command, "--json", "--no-splitting")[1])
    result = json.loads(solar(*command, "--json", "--latest")[1])
    assert (result["errors"], result["p_values"]) == ("autocorrelated", {})
    assert result["report"]["size"]["coef"] == pytest.approx(3, abs=0.3)
    assert "time order" in solar(*command, "--latest", "--splitting")[2]


def test_the_effect_of_one_variable(solar):
    frame = houses(200).assign(a=lambda f: f.a + f["size"])
    frame.to_csv("t.csv", index=False)
    command = ["effect", "t.csv", "--target", "price", "--of", "A"]
    result = json.loads(solar(*command, "--json")[1])
    assert result["controls"] == ["size", "age"]
    assert result["coef"] == pytest.approx(
        smf.ols("price ~ a + size + age", frame).fit().params["a"]
    )
    assert result["lower"] < 0 < result["upper"] < 0.5 < result["unadjusted"]["lower"]
    out = " ".join(solar(*command)[1].split())
    assert "cannot rule out no effect" in out and "no confounder is missing" in out


def test_an_effect_is_split_and_its_later_columns_are_named_by_flags(solar):
    trial_with_later_scores().to_csv("t.csv", index=False)
    command = ["effect", "t.csv", "--target", "y", "--of", "treated"]
    assert "--after 'next day'" in solar(*command)[1]
    assert "measured after" in json.loads(solar(*command, "--json")[1])["warnings"][0]
    command += ["--after", "later", "--after", "next day", "--by", "sex", "--json"]
    result = json.loads(solar(*command)[1])
    assert (result["warnings"], result["rows_tested"]) == ([], 400)
    assert result["by"]["column"] == "sex" and result["by"]["p_value"] > 0.05
    assert all(result["by"]["levels"][x]["upper"] < -0.5 for x in "fm")


def test_a_bend_is_told_in_the_terminal_the_documents_and_the_saved_file(solar):
    confounded()[0].assign(x0=lambda f: 1 * (f.x0 > 0.5)).to_csv("t.csv", index=False)
    command = ["infer", "t.csv", "--target", "y"]
    out = " ".join(solar(*command)[1].split())
    assert "let “x1” bend" in out and "Curved: its best straight line" in out
    as_json = [*command, "--json", "--no-splitting"]
    assert json.loads(solar(*as_json)[1])["curves"] == ["x1"]
    assert json.loads(solar(*as_json, "--straight", "*")[1])["curves"] == []
    out = " ".join(solar("effect", "t.csv", "--target", "y", "--of", "x1")[1].split())
    assert "an effect that may bend" in out and "cannot rule out" not in out

    files = ["--save", "t.solar", "--with-data", "--report", "t.html"]
    files += ["--with-inference", "--with-effect", "x0"]
    assert solar("select", "t.csv", "--target", "y", "--method", "forward", *files)[0] == 0
    page = Path("t.html").read_text(encoding="utf-8")
    assert "natural cubic splines for x1" in page and "In the tests, x1 entered" in page
    assert open_saved(Path("t.solar").read_bytes()).record.answers["inference"].curves == ["x1"]
