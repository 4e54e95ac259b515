import json
import runpy
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy.signal import lfilter
from scipy.special import expit

from solar_engine import Analysis, InputError
from solar_engine.analysis.publishing import as_named
from solar_engine.analysis.questions.effect import estimable_columns
from solar_engine.analysis.questions.inference import InferenceOptions, infer
from solar_engine.analysis.questions.tested_rows import for_tests
from solar_engine.analysis.saved import open_saved, saved_bytes
from solar_engine.cli import main
from solar_engine.reporting.documents.script import script_text
from solar_engine.reporting.journal.regression import regression_table
from solar_engine.reporting.questions.inference import forest
from solar_engine.tables.design import prepare
from tests.inference.incomplete import TERMS, analysis_of, incomplete_study
from tests.outcomes import worked

# From `python -m benchmarks.inference.against_mice`, with mice 3.15.0 and 200 imputations: the
# estimates of the `TERMS`, their errors, and their standard deviations between imputations.
MICE = {
    "gaussian": [
        [0.5349, 0.0683, 0.295, 0.8034, 0.351, -0.5137],
        [0.0648, 0.0641, 0.0464, 0.1162, 0.1211, 0.1221],
        [0.0357, 0.0281, 0.0146, 0.0611, 0.0633, 0.058],
    ],
    "binomial": [
        [0.5418, -0.0017, 0.2886, 0.8649, 0.3428, -0.3619],
        [0.1479, 0.1413, 0.0964, 0.2322, 0.2408, 0.2497],
        [0.084, 0.0598, 0.0201, 0.1033, 0.1059, 0.1112],
    ],
    "cox": [
        [0.6211, 0.0215, 0.2903, 0.5384, 0.5614, -0.3098],
        [0.0849, 0.0834, 0.0614, 0.1415, 0.1427, 0.1656],
        [0.0479, 0.0414, 0.0216, 0.0779, 0.0744, 0.0846],
    ],
}


def completed(frame, **choices):
    return for_tests(prepare(frame, Analysis(target="y", **choices)))[0].completed


@pytest.mark.parametrize("family", MICE)
def test_estimates_and_errors_agree_with_mice(family):
    coef, se, between = np.array(MICE[family])
    found = analysis_of(family).infer(incomplete_study(family), errors="classical")
    table = found.table.loc[TERMS]
    assert found.rows_tested == 600
    assert np.all(np.abs(table["coef"] - coef) < 3 * between * np.sqrt(1 / 20 + 1 / 200))
    assert np.all(np.abs(table["se"] - se) < 3 * between**2 / se / np.sqrt(2 * 19) + 0.02 * se)


@pytest.mark.parametrize("is_text", [False, True])
def test_blanks_in_an_irrelevant_column_give_a_treatment_no_effect(is_text):
    rng = np.random.default_rng(0)
    treated, (risk, other) = rng.random(4000) < 0.5, rng.normal(size=(2, 4000))
    y = rng.random(4000) < expit(risk)
    other = pd.Series(np.where(other > 0, "high", "low") if is_text else other)
    frame = pd.DataFrame({"treated": 1 * treated, "risk": risk, "y": 1 * y})
    whole = smf.logit("y ~ treated + risk", frame).fit(disp=0)
    frame["other"] = other.mask(rng.random(4000) < np.where(y & treated, 0.45, 0.15))
    analysis = Analysis.suggested(frame, "y")
    found = analysis.infer(frame).table.loc["treated"]
    assert found["coef"] == pytest.approx(whole.params["treated"], abs=0.01)
    assert analysis.infer(frame, complete_cases=True).table.loc["treated", "p_adjusted"] < 0.001


def test_known_values_stay_and_derived_terms_follow_the_draws():
    frame = incomplete_study("gaussian").assign(a=lambda x: np.exp(x.a / 3))
    designs = completed(frame, log=["a"], squares=["a"], interactions=["a", "site"])
    tables = [pd.DataFrame(x.X, columns=x.names) for x in designs]
    for design, X in zip(designs, tables, strict=True):
        np.testing.assert_allclose(design.X, design.encoding.apply(design.columns))
        np.testing.assert_allclose(X["log(a)"][frame.a.notna()], np.log(frame.a.dropna()))
        np.testing.assert_allclose(X["log(a) × site = west"], X["log(a)"] * X["site = west"])
        assert set(X["smokes"]) == {0, 1} and not any("missing" in name for name in X)
    assert np.std([X["log(a)"] for X in tables], axis=0)[frame.a.isna()].min() > 0.05


def test_the_draws_follow_the_seed():
    frame, analysis = incomplete_study("gaussian"), analysis_of("gaussian")
    first, again, other = (replace(analysis, seed=x).infer(frame).table for x in (1, 1, 2))
    assert first.equals(again) and not first.equals(other)


def test_the_parameters_are_drawn_as_well_as_the_noise():
    """With 20 known rows, the mean of 380 imputed ones is as unsure as a fit to those 20."""
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(400, 2)), columns=["x", "y"])
    frame.loc[20:, "x"] = np.nan
    means = [design.X[20:, 0].mean() for design in completed(frame, include=["x"])]
    assert 0.6 < np.std(means) / frame.x.sem() < 1.8


def test_a_value_that_a_group_shares_is_drawn_once_for_it():
    rng, group = np.random.default_rng(0), np.repeat(np.arange(40), 10)
    x = rng.normal(size=40)[group]
    frame = pd.DataFrame({"x": x, "z": rng.normal(size=400), "group": group})
    frame["y"] = x + rng.normal(size=40)[group] + rng.normal(size=400)
    frame.loc[(group < 10) | (rng.random(400) < 0.1), "x"] = np.nan
    draws = np.array([design.X[:, 0] for design in completed(frame, split_by="group")])
    assert np.abs(draws - x)[:, 100:].max() < 0.02
    assert np.ptp(draws[:, :100].reshape(-1, 10), axis=1).max() < 0.02
    assert 0.4 < draws[:, :100].std(axis=0).mean() < 1.1  # the truth is about 0.7


def test_in_a_series_a_correlate_does_not_take_the_effect_of_a_column_with_blanks():
    rng = np.random.default_rng(0)
    x, other, noise = lfilter([1], [1, -0.9], rng.normal(size=(3, 600)))
    frame = pd.DataFrame({"x": x, "z": x + other, "y": x + noise})
    frame["x"] = frame.x.mask(rng.random(600) < 0.25)
    table = Analysis(target="y", validation="latest").infer(frame).table
    assert table["coef"].to_dict() == pytest.approx({"x": 1, "z": 0}, abs=0.15)


def test_a_wide_table_is_imputed_from_the_few_columns_that_help():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(80, 150))
    X[:, 0] = X[:, 1] + 0.3 * X[:, 0]
    frame = pd.DataFrame(X).add_prefix("x").assign(y=2 * X[:, 2] + X[:, 3])
    frame.loc[:19, ["x0", "x2"]] = np.nan
    means = np.mean([design.X[:20] for design in completed(frame)], axis=0)
    errors = np.sqrt(np.mean((means - X[:20]) ** 2, axis=0))
    assert errors[0] < 0.45 and errors[2] < 0.6  # the second only by way of the outcome


def test_blanks_that_fill_most_of_a_category_stay_a_level():
    frame = incomplete_study("gaussian")
    frame.loc[:399, "site"] = None
    found = analysis_of("gaussian").infer(frame)
    assert "site = (missing)" in found.table.index
    assert [x.columns for x in found.notes if x.code == "missing-level-in-tests"] == [("site",)]


def test_complete_cases_are_an_ordinary_fit_of_those_rows(tmp_path, capsys):
    frame, analysis = incomplete_study("gaussian"), analysis_of("gaussian")
    fit = smf.ols("y ~ a + b + c + smokes + site", frame).fit(cov_type="HC3")
    found = analysis.infer(frame, complete_cases=True)
    assert found.rows_tested == fit.nobs < 300
    assert found.table.loc["a", ["coef", "se"]].tolist() == pytest.approx([fit.params.a, fit.bse.a])

    frame.to_csv(path := tmp_path / "t.csv", index=False)
    for command in (["infer", "--no-splitting"], ["effect", "--of", "a"]):
        for flags, n_rows in (([], 600), (["--complete-cases"], fit.nobs)):
            assert main([*command, str(path), "--target", "y", "--json", *flags]) == 0
            assert json.loads(capsys.readouterr().out)["rows_tested"] == n_rows


def test_too_few_complete_cases_are_refused():
    frame = incomplete_study("gaussian")
    frame.loc[::2, "b"] = frame.loc[1::2, "c"] = np.nan
    with pytest.raises(InputError, match="Complete cases cannot be tested: there are 0"):
        analysis_of("gaussian").infer(frame, complete_cases=True)


@pytest.mark.parametrize("complete_cases", [False, True])
def test_the_choice_is_saved_renamed_and_repeated(complete_cases, tmp_path, monkeypatch):
    record = worked(frame := incomplete_study("gaussian"), target="y")
    options = InferenceOptions(complete_cases=complete_cases)
    found = infer(record.analysis, record.results.design, options)
    record = replace(record, answers={"inference": found}, names={"a": "c", "c": "a"})

    reopened = as_named(open_saved(saved_bytes(record, with_data=True)).record)
    again, n_complete = reopened.answers["inference"], len(frame.dropna())
    assert again.options.complete_cases == complete_cases
    foot = regression_table(again, reopened.results.design).foot[0]
    imputed = f"N = 600; missing values in {600 - n_complete} rows had multiple imputation"
    assert foot.startswith(f"N = {n_complete};" if complete_cases else imputed)

    frame.to_csv(tmp_path / "t.csv", index=False)
    (tmp_path / "s.py").write_text(script_text(record, str(tmp_path / "t.csv")), encoding="utf-8")
    monkeypatch.setattr(sys, "argv", ["s.py"])
    repeated = runpy.run_path(str(tmp_path / "s.py"))["tests"]
    pd.testing.assert_frame_equal(repeated.table, found.table)


def test_a_column_with_a_handful_of_known_values_does_not_pass_by_chance():
    def passes(seed):
        frame = pd.DataFrame(np.random.default_rng(seed).normal(size=(120, 3)), columns=[*"abc"])
        frame["y"], frame.loc[3:, "b"] = frame.pop("c") + frame.a, np.nan
        return Analysis(target="y", include=["b"]).infer(frame).table.loc["b", "p_value"] < 0.05

    assert sum(map(passes, range(20))) <= 2


def test_one_wild_value_does_not_set_the_imputations():
    rng = np.random.default_rng(0)
    x = rng.normal(size=500)
    frame = pd.DataFrame({"x": x, "y": x + 0.3 * rng.normal(size=500)})
    frame.loc[:199, "x"], frame.loc[499, "x"] = np.nan, 1e4
    draws = np.array([design.X[:200, 0] for design in completed(frame)])
    assert np.median(np.abs(draws - x[:200])) < 0.4


def test_the_forest_of_complete_cases_is_that_of_a_table_of_those_rows():
    frame = incomplete_study("gaussian")

    def dots(frame):
        design = prepare(frame, analysis := analysis_of("gaussian"))
        found = infer(analysis, design, InferenceOptions(complete_cases=True))
        drawn = forest(found, design).data[0]
        return pd.Series(drawn.x, drawn.text)[["a", "smokes", "site = south"]]

    pd.testing.assert_series_equal(dots(frame), dots(frame.dropna()))


@pytest.mark.parametrize("complete_cases", [False, True])
def test_blanks_that_hide_a_level_are_not_offered_as_one(complete_cases):
    frame = incomplete_study("gaussian").replace({"site": {"west": "north"}})
    analysis = analysis_of("gaussian")
    assert list(estimable_columns(prepare(frame, analysis))) == TERMS[:-1]
    found = analysis.effect(frame, of="site", complete_cases=complete_cases)
    assert found.request.of == "site = south" and found.lower > 0


def test_a_category_whose_only_column_marks_its_blanks_stays_in_the_tests():
    frame = incomplete_study("gaussian")[["b", "c", "y"]]
    frame["pool"] = ["yes"] * 400 + ["heated"] + [None] * 199
    assert Analysis(target="y").effect(frame, of="pool").request.of == "pool = (missing)"
    assert "pool = (missing)" in Analysis(target="y").infer(frame).table.index
