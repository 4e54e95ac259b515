import json

import numpy as np
import pandas as pd

from solar_engine.cli import main
from tests.files import houses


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
    assert main(command) == 0
    assert "2 variables pass the multi-split test" in capsys.readouterr().out
    assert main([*command, "--latest"]) == 2
    assert "time order" in capsys.readouterr().err
