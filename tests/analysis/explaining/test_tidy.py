"""`Results.tidy`, against statsmodels and scikit-learn."""

import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from sklearn.dummy import DummyRegressor
from sklearn.linear_model import LinearRegression
from sklearn.metrics import r2_score
from sklearn.model_selection import cross_val_predict

from solar_engine import Analysis, BootstrapSolar, Solar, holdout_test
from solar_engine.analysis.registry import METHODS
from solar_engine.analysis.validating.cross_validation import CrossValidation
from tests.analysis.explaining.test_importance import towns
from tests.files import houses
from tests.outcomes import SETTINGS, outcomes


def tidied(frame, method="solar-cv", **settings):
    results = Analysis(**{"target": "price", "methods": [method]} | settings).run(frame)
    return results, results.tidy().set_index("term")


def test_every_method_has_a_row_for_each_numeric_column():
    frame = houses()
    few = {x: {"n_resamples": 4} for x in METHODS if "n_resamples" in METHODS[x].defaults}
    results = Analysis(target="price", methods=list(METHODS), options=few).run(frame)
    tidy, columns = results.tidy(), list(frame.drop(columns="price"))
    assert list(tidy)[:5] == ["method", "term", "selected", "coefficient", "importance"]
    assert list(tidy.method.unique()) == list(METHODS) and tidy.selected.dtype == bool
    for name, own in tidy.set_index("term").groupby("method"):
        assert list(own.index) == columns
        assert own.coefficient[own.selected].to_dict() == results.methods[name].coefficients
        assert (own.loc[~own.selected, ["coefficient", "importance"]] == 0).all(axis=None)
        assert own.importance[own.selected].notna().all()


def test_the_figures_equal_outside_answers():
    frame = houses(200)
    results, tidy = tidied(frame, seed=3)
    X, y, own = frame.drop(columns="price"), frame.price, results.lead.selected
    assert own == ["size", "age"]
    scaled = (frame - frame.mean()) / frame.std()
    for column, data in (("coefficient", frame), ("standardized", scaled)):
        expected = sm.OLS(data.price, sm.add_constant(data[own])).fit().params[own]
        np.testing.assert_allclose(tidy.loc[own, column], expected)
    np.testing.assert_allclose(tidy.hold_out_t[own], holdout_test(X, y, own, random_state=3)["t"])

    splits = CrossValidation(results.analysis, results.design).splits
    folds = [tuple(map(np.flatnonzero, split)) for split in zip(*splits, strict=True)]

    def r2(columns):
        return r2_score(y, cross_val_predict(LinearRegression(), X[columns], y, cv=folds))

    empty = r2_score(y, cross_val_predict(DummyRegressor(), X, y, cv=folds))
    first, last = r2(["size"]) - empty, r2(own) - r2(["age"])
    assert tidy.importance["size"] == pytest.approx((first + last) / 2, abs=1e-6)
    assert tidy.gain["a"] == pytest.approx(r2([*own, "a"]) - r2(own), abs=1e-6)


def test_path_scores_and_frequencies_belong_to_the_methods_that_have_them():
    frame = houses()
    tidy = Analysis(target="price", methods=["solar", "bsolar"]).run(frame).tidy()
    solar, bsolar = (tidy[tidy.method == name] for name in ("solar", "bsolar"))
    X, y = frame.drop(columns="price"), frame.price
    np.testing.assert_allclose(solar.path_score, Solar(random_state=0).fit(X, y).path_scores_)
    expected = BootstrapSolar(random_state=0).fit(X, y).frequencies_
    np.testing.assert_allclose(bsolar.frequency, expected)
    assert solar.frequency.isna().all() and bsolar.path_score.isna().all()


@pytest.mark.parametrize("family", SETTINGS)
def test_the_other_families_give_their_coefficients_and_a_row_for_each_level(family):
    frame = outcomes(family)
    _, tidy = tidied(frame, **SETTINGS[family])
    X = frame[["a", "b"]].assign(south=1.0 * (frame.site == "south"))
    if family == "cox":
        expected = sm.PHReg(frame.y, X, frame.status == "dead", ties="efron").fit().params
    elif family == "poisson":
        expected = sm.Poisson(frame.y, sm.add_constant(X), exposure=frame.years).fit().params[1:]
    else:
        expected = sm.Logit(frame.y == "Yes", sm.add_constant(X)).fit().params[1:]
    own = tidy[tidy.selected]
    assert list(own.index) == ["a", "b", "site = south"]
    np.testing.assert_allclose(own.coefficient, expected, rtol=1e-4)
    assert own.importance.between(0, 1).all() and own.effect.str.startswith("×").all()
    west = tidy.loc["site = west"]
    assert (west.variable, west.coefficient, west.importance) == ("site", 0, 0)
    assert west.variable_importance == pytest.approx(own.importance["site = south"])


@pytest.mark.parametrize("role", ["shrink", "keep"])
def test_no_coefficient_is_lost_with_a_curve_and_a_category_of_intercepts(role):
    frame = towns()
    results, tidy = tidied(frame, curves=["year"], **{role: ["town"]})
    model, design = results.lead, results.design
    levels = pd.get_dummies(frame.town, prefix="town", prefix_sep=" = ", dtype=float)
    X = pd.DataFrame(design.X, columns=design.names).join(levels)
    assert sorted(X) == sorted(tidy.index) and tidy.selected[list(levels)].all()
    np.testing.assert_allclose(model.intercept + X @ tidy.coefficient, model.predictions)
    curve = tidy[tidy.selected & (tidy.variable == "year")]
    assert len(curve) > 1 and set(curve.importance) == set(curve.variable_importance)
    assert set(curve.effect) == {"curve: falls, then rises"}


def test_a_shrunk_levels_coefficient_is_its_random_intercept():
    frame = towns()[["price", "size", "age", "town"]]
    _, tidy = tidied(frame, shrink=["town"])
    mixed = smf.mixedlm("price ~ size + age", frame, groups=frame.town).fit()
    expected = {f"town = {name}": x.iloc[0] for name, x in mixed.random_effects.items()}
    assert tidy.coefficient[list(expected)].to_dict() == pytest.approx(expected, abs=0.01)


def test_an_empty_model_has_its_rows_and_editing_them_changes_nothing():
    results, tidy = tidied(houses().assign(price=np.random.default_rng(5).normal(size=80)))
    assert len(tidy) == 5 and not tidy.selected.any() and tidy.gain.notna().all()
    first = results.tidy()
    first.loc[:, "gain"] = 9.0
    pd.testing.assert_frame_equal(
        pickle.loads(pickle.dumps(results)).tidy().set_index("term"), tidy
    )
