"""Ordered words: the order that is offered, and the scores from a table to a saved model."""

import io
import json
import runpy

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import statsmodels.api as sm

from solar_engine import Analysis, InputError, read_table
from solar_engine.analysis.explaining.effects import effect_words
from solar_engine.analysis.predicting.case import inputs_of, profile
from solar_engine.analysis.saved import open_saved
from solar_engine.cli import main
from solar_engine.columns import columns_of
from solar_engine.tables.design import prepare
from solar_engine.tables.study.scales import first_order, likely_order

ORDER = ["low", "so, so", "high", "top"]
SCORES = {level: score for score, level in enumerate(ORDER, 1)}


def survey(n=300):
    rng = np.random.default_rng(0)
    steps, x = rng.integers(0, 4, n), rng.normal(size=n).round(2)
    y = (2 * steps + x + rng.normal(size=n)).round(2)
    table = pd.DataFrame({"y": y, "x": x, "mood": np.take(ORDER, steps)})
    table.loc[:8, "mood"] = "Don't know"
    return table


def column(cells):
    return columns_of(pd.DataFrame({"q": cells}))["q"]


@pytest.mark.parametrize(
    "scale",
    [
        "Strongly disagree|Disagree|Neither agree nor disagree|Agree|Strongly agree",
        "Disagree strongly|Disagree slightly|Agree slightly|Agree strongly",
        "Very dissatisfied|Somewhat dissatisfied|Neutral|Satisfied|Extremely satisfied",
        "Not at all important|Not very important|Fairly important|Very important",
        "not too happy|pretty happy|very happy",
        "Strongly oppose|Oppose|Support",
        "Never|Rarely|Sometimes|Often|Always",
        "Poor|Fair|Good|Very_Good|Excellent",
        "LOW|MEDIUM|HIGH|VeryHigh",
        "none|mild|moderate|severe",
        "1 = Awful|2 = Meh|3 = Fine",
    ],
)
def test_a_scale_is_put_in_order_without_its_non_answers(scale):
    order = scale.split("|")
    assert likely_order(column([*sorted(order), "Don’t know", "N/A"])) == order


@pytest.mark.parametrize(
    "levels",
    ["north|south|west", "low|high", "low|high|purple", "medium|middle|high", "Very happy|Sad|Red"],
)
def test_other_words_get_no_order(levels):
    assert likely_order(column(levels.split("|"))) is None


def test_a_file_may_state_the_order(tmp_path):
    order, codes = ["seed", "bud", "flower"], pd.DataFrame({"q": [1.0, 3, 2, 1]})
    labels = {"variable_value_labels": {"q": dict(enumerate(order, 1))}}
    pyreadstat.write_sav(codes, tmp_path / "a.sav", variable_measure={"q": "ordinal"}, **labels)
    pyreadstat.write_dta(codes.astype(int), tmp_path / "a.dta", **labels)
    frame = pd.DataFrame({"q": pd.Categorical(order[::-1], order, ordered=True)})
    frame.to_parquet(tmp_path / "a.parquet")
    assert likely_order(column(frame.q)) == order
    for name in ("a.sav", "a.parquet"):
        assert likely_order(column(read_table(tmp_path / name).frame.q)) == order
    stata = column(read_table(tmp_path / "a.dta").frame.q)  # it never says that labels are ordinal
    assert (likely_order(stata), first_order(stata)) == (None, order)


def test_scores_fit_as_the_numbers_would_and_a_level_left_out_is_missing():
    table = survey()
    results = Analysis(target="y", ordered={"Mood": ORDER}, methods=["solar-cv"]).run(table)
    known = table.assign(mood=table.mood.map(SCORES)).dropna()
    fit = sm.OLS(known.y, sm.add_constant(known[["x", "mood"]])).fit()
    assert results.lead.coefficients == pytest.approx(dict(fit.params[1:]))
    assert "so missing: “Don't know” (9 rows)" in " ".join(results.notes)
    assert effect_words(results.lead, range(1, 2)) == f"+{fit.params['mood']:.2g} per step"


def test_a_response_is_scored_only_when_asked():
    table = survey().replace("so, so", "medium").replace("top", "very high")
    with pytest.raises(InputError, match="may have an order: “low”, “medium”, “high” and “very"):
        prepare(table, Analysis.suggested(table, "mood"))
    design = prepare(survey(), Analysis(target="mood", ordered={"mood": ORDER}))
    assert design.family.name == "gaussian"
    assert design.y.tolist() == survey().mood.map(SCORES).dropna().tolist()


def test_codes_can_be_ordered_and_every_transform_passes_scores_by():
    table = survey().assign(mood=lambda x: x.mood.map(SCORES).fillna(9))
    every = {name: ["*"] for name in ("log", "roots", "curves", "cap")}
    design = prepare(table, Analysis(target="y", ordered={"mood": [4, 3, 2, 1]}, **every))
    assert design.X[:, design.encoding.spans["mood"]].T.tolist() == [list(5 - table.mood[9:])]


@pytest.mark.parametrize("ordered", [["mood"], {"mood": "low,high"}, {"mood": ["low", "Low"]}])
def test_what_is_no_order_is_refused(ordered):
    with pytest.raises(InputError, match="order"):
        Analysis(target="y", ordered=ordered)


def test_an_order_goes_from_a_flag_to_a_script_a_saved_file_and_new_rows(tmp_path, capsys):
    data, saved, script = (str(tmp_path / name) for name in ("a.csv", "a.solar", "a.py"))
    survey().to_csv(data, index=False)
    flags = ["--target", "y", "--method", "solar-cv", "--ordered", 'mood=low, "so, so",high,top']
    main(["select", data, *flags, "--json", "--save", saved, "--with-data", "--script", script])
    assert "“so, so” 2" in " ".join(json.loads(capsys.readouterr().out)["notes"])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("sys.argv", [script])
        lead = runpy.run_path(script)["results"].lead
    reopened = open_saved((tmp_path / "a.solar").read_bytes())
    assert reopened.record.results.design.X.tolist() == lead.design.X.tolist()

    predictor, model = reopened.predictor, reopened.predictor.model(None)
    new = pd.read_csv(io.StringIO("x,mood\n0,LOW\n0,top\n0,splendid\n0,\n"))
    found, _ = predictor.predict(new, model)
    scores = np.array([1, 4, *[survey().mood.map(SCORES).median()] * 2])
    expected = lead.intercept + lead.coefficients["mood"] * scores
    assert found.prediction.tolist() == pytest.approx(expected)
    assert found["flags"][0] == found["flags"][1] == ""
    assert "median was used" in found["flags"][2] and "“splendid” is not in" in found["flags"][2]
    mood = next(x for x in inputs_of(predictor, model) if x.column == "mood")
    assert list(profile(predictor, model, {"x": 0.0, "mood": "top"}, mood).index) == ORDER


def test_the_alphabet_is_never_taken_for_an_order():
    words = pd.Series(["selten", "oft", "nie", "immer"] * 5)
    assert first_order(column(words)) == []
    assert first_order(column(pd.Series(["10", "-1", "2.5"]))) == ["-1", "2.5", "10"]
    with pytest.raises(InputError, match="In which order do the levels of “y” go"):
        Analysis(target="y", ordered={"y": []}).run(
            pd.DataFrame({"y": words, "x": words.index % 3})
        )
