import io

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from solar_engine import Analysis, read_table
from solar_engine.analysis.predicting.intervals import Calibration
from solar_engine.analysis.predicting.models import Model, ModelStore
from solar_engine.analysis.running.results import hand_picked
from solar_engine.analysis.validating import cross_validation as prediction_error
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.locations import APP_ROOT
from solar_engine.problem.problem import Problem
from tests.files import houses


def predicted(solar, fitted, new, *flags):
    fitted.to_csv("t.csv", index=False)
    new.to_csv("new.csv", index=False)
    assert solar("select", "t.csv", "--method", "solar", "--save", "a.solar", *flags)[0] == 0
    _, out, notes = solar("predict", "a.solar", "new.csv")
    return pd.read_csv(io.StringIO(out)), notes


def learnt(errors, **structure):
    n = len(errors)
    problem = Problem.of(np.zeros((n, 1)), errors, **structure)
    calibration = Calibration.learn(
        problem, np.zeros(n), np.zeros(n), repeats_selection=True, is_logged=True
    )
    return np.concatenate(calibration.bounds(np.zeros(1), np.zeros(1)))


def stored(frame, **settings):
    analysis = Analysis(target="price", methods=["solar"], **settings)
    result = analysis.run(frame).methods["solar"]
    return ModelStore(CrossValidation(analysis, result.design)), result


@pytest.mark.parametrize("flags", [[], ["--log", "Sale_Price"]])
def test_each_fifth_of_ames_is_covered(solar, flags):
    ames = read_table(APP_ROOT / "sample_data" / "ames.csv").frame.select_dtypes("number")
    part = np.random.default_rng(0).permutation(len(ames)) % 3
    found = pd.concat(
        predicted(solar, ames[part != k], ames[part == k], "--target", "Sale_Price", *flags)[0]
        for k in range(3)
    )
    covered = found.Sale_Price.between(found.lower, found.upper).to_numpy()
    fifths = pd.Series(covered).groupby(pd.qcut(found.prediction.to_numpy(), 5, False)).mean()
    assert fifths.between(0.92, 0.98).all()
    assert found.lower[found.prediction >= 0].min() >= 0


def test_lower_bounds_stop_at_zero_and_a_negative_prediction_is_flagged(solar):
    fitted = houses(200).assign(price=lambda f: np.maximum(f.price + 4, 0))
    new = pd.DataFrame({"size": [-0.8, -3, 2], "age": [0.9, 2, 0], "a": 0, "b": 0, "c": 0})
    found, notes = predicted(solar, fitted, new, "--target", "price")
    assert np.sign(found.lower).tolist() == [0, -1, 1]
    assert found["flags"].fillna("").str.contains("negative").tolist() == [False, True, False]
    assert "1 lower bound stops at 0" in notes


@pytest.mark.parametrize("n", [8, 25, 120])
def test_few_errors_still_cover_a_further_one(n):
    rng = np.random.default_rng(n)
    bounds = np.array([learnt(rng.normal(size=n)) for _ in range(300)])
    assert np.diff(stats.norm.cdf(bounds)).mean() == pytest.approx(0.955, abs=0.015)


def test_the_tails_follow_skew_weights_and_groups():
    errors = np.random.default_rng(0).exponential(size=4000) - 1
    assert learnt(errors) == pytest.approx(stats.expon.ppf([0.025, 0.975]) - 1, rel=0.1)
    wild = np.concatenate([errors, 50 * errors])
    assert learnt(wild, weights=np.repeat([1, 1e-6], 4000)) == pytest.approx(learnt(errors), 0.01)
    grouped = learnt(errors, row_groups=np.arange(4000) % 5)
    assert grouped == pytest.approx(learnt(errors) * 2.571 / 1.96, rel=0.01)
    assert learnt(np.zeros(50)).tolist() == [0, 0]


def test_ordered_rows_learn_from_the_later_half_and_far_rows_get_wider_intervals():
    store, result = stored(houses(), validation="latest")
    model = store.models([result])["solar"]
    assert model.calibration.n_errors == 40
    lower, upper = model.bounds(np.outer([10, 100], np.ones(5)), 80)
    assert (upper - lower)[1] > 5 * (upper - lower)[0]


def test_refits_serve_the_users_own_model_and_a_method_that_fails_in_a_fold(monkeypatch):
    def fail(*_):
        raise ValueError

    store, result = stored(houses())
    monkeypatch.setattr(prediction_error, "_fit", fail)
    good, poor = (hand_picked(result.design, names) for names in (["size", "age"], ["a"]))
    widths = []
    for chosen in (result, good, poor):
        model = store.models([chosen])[chosen.key]
        assert not model.calibration.repeats_selection
        widths.append(np.diff(model.bounds(np.zeros((1, 5)), 80), axis=0).item())
    assert widths[:2] == pytest.approx([3.92, 3.92], rel=0.25)
    assert widths[2] > 10


def test_without_a_calibration_the_intervals_equal_statsmodels():
    result = stored(houses())[1]
    X = sm.add_constant(houses()[result.selected])
    expected = sm.OLS(houses().price, X).fit().get_prediction(X).conf_int(obs=True)
    np.testing.assert_allclose(np.transpose(Model.of(result).bounds(result.design.X, 80)), expected)
