"""A program written against commit f5ed539, where it runs too. Never adapt it to later code.

It uses what that release added. `python -m tests.released.second_program --interface`, run at that
commit, printed second_interface.json. Never print that again from later code.
"""

import dataclasses
import json
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd

import solar_engine as solar
from solar_engine import cli
from tests.released import interface
from tests.released.program import command

N_ROWS = 400
LEVELS = ["low", "medium", "high"]


def table():
    """Each outcome rises with a, and falls with b."""
    rng = np.random.default_rng(0)
    X = pd.DataFrame(rng.normal(size=(N_ROWS, 5)), columns=list("abcde"))
    eta, years, town = X.a - X.b, rng.uniform(1, 3, N_ROWS), rng.integers(40, size=N_ROWS)
    time, last_seen = rng.exponential(np.exp(-eta)), rng.exponential(3, N_ROWS)
    return X.assign(
        town=[f"town {x}" for x in town],
        grade=rng.choice(LEVELS, N_ROWS),
        years=years,
        price=np.exp(eta + rng.normal(size=40)[town] + 0.3 * rng.normal(size=N_ROWS)),
        ill=np.where(2 * eta + rng.logistic(size=N_ROWS) > 0, "sick", "well"),
        claims=rng.poisson(years * np.exp(eta)),
        time=np.minimum(time, last_seen),
        status=np.where(time < last_seen, "gone", "here"),
    )


def use_selectors_and_tests(frame):
    X, is_ill = frame[list("abcde")], frame.ill == "sick"
    responses = {
        "gaussian": np.log(frame.price),
        "binomial": is_ill,
        "poisson": frame.claims,
        "cox": np.column_stack([frame.time, frame.status == "gone"]),
    }
    for family, y in responses.items():
        for selector in (solar.SolarCV, solar.LassoSelector):
            model = selector(family=family, keep=["c"], random_state=0).fit(X, y)
            assert model.coef_[0] > 0.5 and model.coef_[1] < -0.5 and model.coef_[2] != 0
            assert model.score(X, y) > 0.2 and model.predict(X).shape == (N_ROWS,)
        tests = solar.post_selection_table(X, y, ["a", "b"], family=family, random_state=0)
        assert list(tests) == ["coef", "se", "lower", "upper", "p_value", "p_adjusted"]
        assert tests.loc["a", "p_adjusted"] < 0.001 and tests.loc["b", "upper"] < 0
        effect = solar.treatment_effect(X, y, "a", family=family, alpha=0.1, random_state=0)
        assert 0 < effect.lower < effect.coef < effect.upper and effect.p_value < 0.001
        assert effect.se > 0 and effect.unadjusted.coef > 0 and "b" in effect.controls
    assert not solar.SolarCV(random_state=0).fit(X, responses["gaussian"]).block_only_.any()


def use_analyses(frame):
    predictors = [*"abcde", "town", "grade"]
    prices = frame[[*predictors, "price"]]
    suggested = solar.Analysis.suggested(prices, "price")
    assert (suggested.family, list(suggested.shrink)) == ("gaussian", ["town"])
    analysis = dataclasses.replace(
        suggested,
        log=["price"],
        curves=["a"],
        cap=["b"],
        ordered={"grade": LEVELS},
        missing="auto",
        methods=["solar-cv"],
    )
    steps = []
    results = analysis.run(prices, progress=lambda share, label: steps.append((share, label)))
    model = results.methods["solar-cv"]
    assert {"a", "b"} <= set(model.selected) and model.block_only == [] and model.r2 > 0.9
    assert steps[0] == (0.0, "Solar CV") and model.seconds >= 0 and results.failures == {}
    assert all(isinstance(text, str) for text in [*results.notes, *results.warnings])
    assert json.loads(json.dumps(results.notes)) == results.notes

    for target, options, measures in [
        ("ill", {"family": "binomial", "positive": "sick"}, {"auc"}),
        ("claims", {"exposure": "years"}, set()),
        ("time", {"event": "status", "positive": "gone"}, {"concordance"}),
    ]:
        columns = [*"abcde", target, *(x for x in options.values() if x in frame)]
        analysis = solar.Analysis(target=target, methods=["lasso"], **options)
        assert analysis.run(frame[columns]).methods["lasso"].coefficients["a"] > 0.5
        errors = solar.prediction_errors(analysis, frame[columns])
        assert set(errors) == {"label", "deviance", "r2"} | measures


def use_commands(frame):
    def written(name, *columns):
        frame[[*"abcde", *columns]].to_csv(name, index=False)

    written("ill.csv", "ill")
    found = command("select ill.csv --target ill --positive sick --method solar-cv --json")
    assert (found["family"], found["positive"]) == ("binomial", "sick")
    assert found["methods"]["solar-cv"]["ratios"]["a"] > 2
    assert found["methods"]["solar-cv"]["auc"] > 0.8

    written("claims.csv", "claims", "years")
    asked = "claims.csv --target claims --family poisson --exposure years"
    found = command(f"effect {asked} --of a --level 0.1 --errors hc3 --json")
    assert {"rows_used", "notes", "errors", "of", "se", "controls", "unadjusted"} <= set(found)
    assert found["lower"] < found["coef"] < found["upper"] and found["p_value"] < 0.001
    assert command(f"infer {asked} --no-splitting --json")["report"]["b"]["p_adjusted"] < 0.001

    written("time.csv", "time", "status")
    asked = "time.csv --target time --event status --positive gone --method solar-cv"
    found = command(f"select {asked} --save time.solar --json")
    assert found["family"] == "cox" and found["methods"]["solar-cv"]["concordance"] > 0.7
    command("predict time.solar time.csv --at 0.5 --output p.csv")
    assert pd.read_csv("p.csv")["prediction"].corr(frame.a) < -0.3

    written("price.csv", "price", "town", "grade")
    reading = "--skip-row 3 --keep-row 4 --missing-code e=-99 --type grade=category"
    shapes = "--suggested --log price --curves a --cap b --ordered grade=low,medium,high"
    files = "--save a.solar --with-data --with-effect a --with-splitting"
    found = command(
        f"select price.csv --target price {reading} {shapes} --method lasso {files} --json"
    )
    assert found["rows_used"] == N_ROWS - 1 and "warnings" in found
    command("export a.solar --word r.docx --title Prices --label a=Area")
    with zipfile.ZipFile("r.docx") as document:
        text = document.read("word/document.xml").decode()
    assert "Prices" in text and "Area" in text

    Path("turned.csv").write_text("sample,s1,s2,s3\nx,1,2,4\ny,5,6,9\n", encoding="utf-8")
    assert command("inspect turned.csv --transpose --json")["rows"] == 3
    read = solar.read_table("price.csv", skip_rows=[3], missing_codes={"e": ["-99"]})
    assert (len(read.frame), read.labels) == (N_ROWS - 1, {})
    assert cli.Analysis is solar.Analysis and set(cli.DEFAULT_METHODS) <= set(cli.METHODS)


def run():
    """It writes to the working folder."""
    frame = table()
    use_selectors_and_tests(frame)
    use_analyses(frame)
    use_commands(frame)


if __name__ == "__main__":
    if "--interface" in sys.argv:
        names = {name: interface.parameters(name) for name in solar.__all__}
        flags = {name: interface.flags(name) for name in [*interface.COMMANDS, "effect"]}
        print(json.dumps({"names": names, "flags": flags}))
    else:
        run()
