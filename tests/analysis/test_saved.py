import io
import re
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from solar_engine import Analysis, InputError
from solar_engine.analysis.registry import METHODS
from solar_engine.analysis.saved import archive, open_saved
from solar_engine.reporting.documents.latex import latex_text
from solar_engine.reporting.documents.methods_text import references
from solar_engine.reporting.documents.report import report_html
from tests.analysis.running.test_shrinking import sales
from tests.files import houses


def test_every_method_survives_saving(solar):
    houses().to_csv("t.csv", index=False)
    methods = [word for name in METHODS for word in ("--method", name)]
    light = ["--option", "bolasso.n_resamples=5", "--option", "multi-split.n_splits=5"]
    files = ["--save", "a.solar", "--with-data", "--latex", "t.tex"]
    assert solar("select", "t.csv", "--target", "price", *methods, *light, *files)[0] == 0
    record = open_saved(Path("a.solar").read_bytes()).record
    assert list(record.results.methods) == list(METHODS)
    assert latex_text(record) == Path("t.tex").read_text(encoding="utf-8")
    assert report_html(record).count("<figure>") > len(METHODS)
    assert all(references(f"({method.source})") for method in METHODS.values() if method.source)


@pytest.mark.parametrize("n_columns", [0, 100])
def test_saved_fillers_reproduce_the_fitted_values(solar, n_columns):
    rng = np.random.default_rng(0)
    frame = houses().join(pd.DataFrame(rng.normal(size=(80, n_columns)).round(2)).add_prefix("z"))
    frame["a"] = (frame.age + frame.a / 2).round(3)
    frame.loc[::5, "age"] = np.nan
    frame.to_csv("t.csv", index=False)
    solar("select", "t.csv", "--target", "price", "--method", "solar", "--save", "a.solar")
    found = pd.read_csv(io.StringIO(solar("predict", "a.solar", "t.csv")[1]))
    fitted = Analysis(target="price", methods="solar").run(frame).methods["solar"]
    np.testing.assert_allclose(found.prediction, fitted.predictions)
    assert found["flags"][::5].str.contains("age is missing, so it was estimated").all()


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
        open_saved(edited(content, lambda text: text.replace('"version": ', '"version": 9', 1)))
    monkeypatch.setattr(archive, "MOST_UNPACKED", 1000)
    with pytest.raises(InputError, match="too large"):
        open_saved(content)


def test_shrunk_levels_curves_and_shared_values_survive_saving(solar):
    table = sales().drop(columns=["w", "region"])
    table["y"] += table.a**2
    table.loc[::4, "income"] = np.nan
    table.loc[::30, "town"] = None
    table.to_csv("sales.csv", index=False)
    flags = ["--shrink", "town", "--shrink", "agent", "--curves", "a"]
    solar("select", "sales.csv", "--target", "y", *flags, "--save", "a.solar")
    predictor = open_saved(Path("a.solar").read_bytes()).predictor
    model = Analysis(target="y", shrink=["town", "agent"], curves=["a"]).run(table).lead
    assert predictor.encoding.shared and model.is_curved(model.design.encoding.term_of("a"))
    found, _ = predictor.predict(table, predictor.model(None))
    assert found.prediction.to_numpy() == pytest.approx(model.predictions)
