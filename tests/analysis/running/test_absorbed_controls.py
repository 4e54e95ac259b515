"""A category that is kept as a control keeps every level."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from solar_engine import Analysis, InputError, coefficient_table, prediction_errors
from solar_engine.analysis.questions.effect import EffectRequest, estimate_effect
from solar_engine.analysis.saved import open_saved
from solar_engine.reporting.tables import t_test_table
from solar_engine.tables.design import prepare
from tests.outcomes import table_of


def firms(n_firms, n_rows, seed=0):
    """`x` follows the firms' own levels and has no effect; `z` has an effect of 1."""
    rng, firm = np.random.default_rng(seed), np.arange(n_firms * n_rows) % n_firms
    level, (x, z, noise, w) = 2 * rng.normal(size=n_firms)[firm], rng.normal(size=(4, len(firm)))
    names = [f"firm {k}" for k in firm]
    columns = {"firm": names, "x": x + level, "z": z, "age": firm % 7 / 10, "w": np.exp(w / 2)}
    return pd.DataFrame(columns).assign(y=level + z + noise)


def effect_of(name, frame, **choices):
    analysis = Analysis(target="y", keep="firm", **choices)
    return estimate_effect(analysis, prepare(frame, analysis), EffectRequest(of=name)).effect


def test_a_variable_without_an_effect_within_600_firms_gets_none():
    frame = firms(600, 20)
    results = Analysis(target="y", keep="firm").run(frame)
    assert results.methods["solar-cv"].selected == ["z"]
    assert all(abs(model.coefficients.get("x", 0)) < 0.03 for model in results.methods.values())
    (note,) = (x for x in results.notes if x.code == "constant-terms")
    assert "constant within each “firm”: “age”" in note and set(note.columns) == {"firm", "age"}
    effect = effect_of("x", frame)
    assert effect.lower < 0 < effect.upper < 0.05 < 0.7 < effect.unadjusted.coef


def test_the_fit_and_its_tests_equal_those_with_an_indicator_for_each_level():
    frame = firms(70, 3)
    analysis = Analysis(target="y", keep=["firm", "x"], weights="w", methods="solar-cv")
    model = analysis.run(frame).methods["solar-cv"]
    expected = smf.wls("y ~ x + z + firm", frame, weights=frame.w).fit()
    assert model.coefficients == pytest.approx(expected.params[["x", "z"]].to_dict())
    assert model.r2 == pytest.approx(expected.rsquared)
    np.testing.assert_allclose(model.predictions, expected.fittedvalues)
    naive = t_test_table(table_of(model, analysis), model).table.set_index("Variable")["Naive SE"]
    np.testing.assert_allclose(naive[["x", "z"]], expected.bse[["x", "z"]])
    X = pd.get_dummies(frame[["z", "x", "firm"]], drop_first=True, dtype=float)
    row = coefficient_table(X, frame.y, list(X), groups=frame.firm, sample_weight=frame.w).loc["x"]
    effect = effect_of("x", frame, weights="w")
    assert (effect.coef, effect.se, effect.p_value) == pytest.approx(
        tuple(row[["coef", "se", "p_value"]])
    )


def test_pairs_of_rows_do_not_give_each_other_away():
    frame = firms(150, 2).join(pd.DataFrame(np.random.default_rng(1).normal(size=(300, 60))))
    methods = Analysis(target="y", keep="firm").run(frame).methods
    assert methods["solar-cv"].selected == ["z"]
    assert len(methods["lasso"].selected) < 20


def test_each_levels_intercept_is_learnt_inside_the_folds():
    errors = prediction_errors(
        Analysis(target="y", keep="firm", methods="solar-cv"), firms(600, 10)
    )
    assert errors.rmse["solar-cv"] == pytest.approx(np.sqrt(1 + 1 / 7), rel=0.03)


def test_a_few_rare_levels_keep_their_own_indicators():
    frame = firms(8, 30)
    frame.loc[:3, "firm"] = ["a", "a", "b", "b"]
    assert {"firm = a", "firm = b"} <= set(prepare(frame, Analysis(target="y", keep="firm")).names)


@pytest.mark.parametrize(("of", "cause"), [("age", "within the levels"), ("firm", "absorbed")])
def test_what_the_levels_hide_gets_no_effect(of, cause):
    with pytest.raises(InputError, match=cause):
        effect_of(of, firms(70, 3))


def test_a_saved_model_predicts_known_and_new_levels(solar):
    frame = firms(70, 4)
    frame.to_csv("t.csv", index=False)
    flags = "--target y --keep firm --method solar-cv --save a.solar --with-data --json"
    slope = json.loads(solar("select", "t.csv", *flags.split())[1])["methods"]["solar-cv"][
        "coefficients"
    ]["z"]
    Path("new.csv").write_text("z,firm\n1,FIRM 5\n1,other\n")
    found = pd.read_csv(io.StringIO(solar("predict", "a.solar", "new.csv")[1]))
    left = frame.y - slope * frame.z
    assert found.prediction.tolist() == pytest.approx(
        [left[5::70].mean() + slope, left.mean() + slope]
    )
    assert found["flags"].isna().tolist() == [True, False]
    reopened = open_saved(Path("a.solar").read_bytes()).record.results.methods["solar-cv"]
    np.testing.assert_allclose(
        reopened.predictions, smf.ols("y ~ z + firm", frame).fit().fittedvalues
    )
