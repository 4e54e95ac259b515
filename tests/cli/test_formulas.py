"""Formulas, a filter and reference levels, from the flags to the files and to new rows."""

import io
import json
import runpy
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from solar_engine.analysis.exploring.breakdown import breakdown
from solar_engine.analysis.exploring.decomposition import Decomposition
from solar_engine.analysis.predicting.case import inputs_of, predict_case, profile
from solar_engine.analysis.predicting.predictor import Predictor
from solar_engine.analysis.saved import open_saved
from solar_engine.reporting.exploring.views import case_steps
from solar_engine.reporting.predictions import prediction_label, template
from tests.outcomes import outcomes, worked

ODD = 'it\'s `a`="b" {x}\\'
COMPUTED = {
    "rate": "price / `floor area`",
    ODD: "log(`floor area`)",
    "age": "years(built, '2020-01-01')",
    "town": "recode(town, \"O'Hare\", 'Perth', '=A1', 'far')",
}
FLAGS = [
    *("--target", "rate", "--where", "age < 60", "--where", "town != 'Nowhere' or age < 0"),
    *("--reference", "town=far", "--method", "forward", "--include", "floor area"),
    *(f"--compute=`{name.replace('`', '``')}`={formula}" for name, formula in COMPUTED.items()),
    *("--exclude", "built", "--exclude", "floor area"),
]


def sales(n=400, seed=0):
    rng = np.random.default_rng(seed)
    built = pd.to_datetime([f"{year}-01-01" for year in rng.integers(1940, 2020, n)])
    town = rng.choice(["Perth", "O'Hare", "=A1", "Hobart", "Nowhere"], n)
    area = rng.uniform(50, 200, n).round(1)
    rate = 20 + (built.year - 2020) / 10 + 2 * np.log(area) + 3 * (town == "Hobart")
    rate += 1.5 * (town == "=A1") + rng.normal(0, 0.3, n)
    return pd.DataFrame({"built": built, "town": town, "floor area": area, "price": area * rate})


def by_hand(frame):
    return frame.assign(
        rate=frame.price / frame["floor area"],
        size=np.log(frame["floor area"]),
        age=2020 - frame.built.dt.year,
        town=frame.town.replace({"O'Hare": "Perth", "=A1": "far"}),
    )


@pytest.fixture
def fitted(solar):
    frame = sales()
    frame.loc[:4, "price"] = np.nan
    frame.to_csv("t.csv", index=False, date_format="%d/%m/%Y")

    def fit(*more):
        status, text, said = solar("select", "t.csv", *FLAGS, *more)
        assert status == 0, said
        return " ".join(text.split())

    kept = by_hand(frame).query("age < 60 and town != 'Nowhere'")
    return fit, kept, smf.ols("rate ~ size + age + town", kept).fit()


def test_new_rows_need_only_the_sources_and_are_flagged_outside_the_filter(solar, fitted):
    fit, _, expected = fitted
    fit("--save", "a.solar")
    new = sales(60, 1).query("town != 'Nowhere'").reset_index(drop=True)
    new.drop(columns="price").rename(columns=str.upper).to_csv("new.csv", index=False)
    found = pd.read_csv(io.StringIO(solar("predict", "a.solar", "new.csv")[1]))
    np.testing.assert_allclose(found.prediction, expected.predict(by_hand(new)))
    assert found["flags"].str.contains("filter", na=False).equals(by_hand(new).age >= 60)

    Path("one.csv").write_text("built,town,floor area\n01/07/2000,Pert,0\n")
    flags = pd.read_csv(io.StringIO(solar("predict", "a.solar", "one.csv")[1]))["flags"][0]
    assert "“Pert” is new" in flags and f"{ODD} is missing" in flags
    new.drop(columns="built").to_csv("new.csv", index=False)
    assert "lack: “built”" in solar("predict", "a.solar", "new.csv")[2]


def test_the_files_state_and_repeat_the_study(solar, fitted, capsys, monkeypatch):
    fit, kept, _ = fitted
    text = fit("--save", "a.solar", "--with-data", "--script", "s.py")
    assert f"Rows: 400 in the file; {len(kept)} kept by the filter;" in text
    assert "“rate” as “price / `floor area`”" in text and "“town” with “far”" in text
    saved = open_saved(Path("a.solar").read_bytes())
    assert saved.analysis.computed == COMPUTED and saved.analysis.reference == {"town": "far"}
    assert saved.record.results.design.plan.row_counts[1] == ("kept by the filter", len(kept))
    assert len(pd.read_csv(io.StringIO(solar("predict", "a.solar")[1]))) == 5

    monkeypatch.setattr(sys, "argv", ["s.py"])
    assert runpy.run_path("s.py")["analysis"] == saved.analysis
    assert f"{kept.rate.count()} rows used" in capsys.readouterr().out

    labels = ["--label", "rate=Price per metre", "--label", "town=Place"]
    assert solar("export", "a.solar", "--workbook", "t.xlsx", *labels)[0] == 0
    sheets = pd.read_excel("t.xlsx", sheet_name=None, engine="calamine")
    assert sheets["Rows at each step"].Rows.tolist()[:2] == [400, len(kept)]
    settings = dict(sheets["Settings and versions"].to_numpy())
    assert settings[f"Formula for {ODD}"] == COMPUTED[ODD]
    assert (settings["Rows kept"], settings["Reference levels"]) == (
        saved.analysis.where,
        "town: far",
    )


def test_one_case_is_given_by_its_sources(fitted):
    fit, _, expected = fitted
    fit("--save", "a.solar", "--with-data")
    saved = open_saved(Path("a.solar").read_bytes())
    predictor, model = saved.predictor, saved.predictor.model(None)
    inputs = {x.column: x for x in inputs_of(predictor, model)}
    assert set(inputs) == {"built", "town", "floor area"}
    assert set(inputs["town"].choices) == {"Perth", "O'Hare", "=A1", "Hobart"}
    case = {name: x.typical for name, x in inputs.items()} | {"town": "=A1"}
    row = by_hand(pd.DataFrame([case]).astype({"built": "M8[ns]"}).assign(price=1))
    prediction = predict_case(predictor, model, case)["prediction"]
    assert prediction == pytest.approx(expected.predict(row)[0])
    assert profile(predictor, model, case, inputs["built"]).prediction.is_monotonic_increasing
    read = predictor.read(template(predictor, case), "template.csv", model, {})
    assert predictor.predict(read.frame, model)[0].prediction[0] == pytest.approx(prediction)
    decomposition = Decomposition.of(saved.record.results.lead)
    steps = case_steps(decomposition, case, *breakdown(decomposition, predictor, case))
    assert decomposition.baseline + steps.sum() == pytest.approx(prediction)


def test_a_computed_exposure_is_replayed():
    frame = outcomes("poisson", 300)
    in_months = frame.assign(years=12 * frame.years)
    settings = {"target": "y", "family": "poisson", "exposure": "years"}
    plain = Predictor.of(worked(frame, **settings))
    computed = Predictor.of(worked(in_months, computed={"years": "years / 12"}, **settings))
    model = computed.model(None)
    expected = plain.predict(frame, plain.model(None))[0].prediction
    np.testing.assert_allclose(computed.predict(in_months, model)[0].prediction, expected, 1e-6)
    case = {x.column: x.typical for x in inputs_of(computed, model)}
    assert case["years"] > 12 and str(case["years"]) not in prediction_label(computed, case)


def test_odds_ratios_are_against_the_chosen_reference(solar):
    rng = np.random.default_rng(0)
    arm = rng.choice(["high", "low", "placebo"], 500, p=[0.5, 0.35, 0.15])
    chance = pd.Series(arm).map({"placebo": 0.2, "low": 0.5, "high": 0.7})
    trial = pd.DataFrame({"arm": arm, "age": rng.integers(5, 80, 500)})
    trial["ok"] = 1 * (rng.random(500) < chance)
    trial.to_csv("t.csv", index=False)
    flags = ["--target", "ok", "--suggested", "--reference", "arm=placebo", "--where", "age >= 18"]
    flags += ["--keep", "arm", "--keep", "age", "--method", "solar-cv", "--json"]
    found = json.loads(solar("select", "t.csv", *flags)[1])["methods"]["solar-cv"]["ratios"]
    fit = smf.logit("ok ~ C(arm, Treatment('placebo')) + age", trial[trial.age >= 18]).fit(disp=0)
    expected = np.exp(fit.params.to_numpy()[1:3])
    assert [found["arm = high"], found["arm = low"]] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--compute", "price / 2"], "NAME=FORMULA"),
        (["--compute", "a=1", "--compute", "a=2"], "comes twice"),
        (["--reference", "town"], "COL=LEVEL"),
        (["--where", "town == 'Pert'"], "Did you mean “Perth”"),
    ],
)
def test_a_bad_flag_is_refused(solar, flags, words):
    sales().to_csv("t.csv", index=False)
    status, _, said = solar("infer", "t.csv", "--target", "price", *flags)
    assert status != 0 and words in said
