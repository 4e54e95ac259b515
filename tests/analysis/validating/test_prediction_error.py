from collections import Counter

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import PredefinedSplit, cross_val_predict

from solar_engine import Analysis, InputError, prediction_errors
from solar_engine.analysis.validating import cross_validation as prediction_error
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.problem import folds
from solar_engine.tables.design import Design
from tests.files import houses

X, Y = houses().drop(columns="price").to_numpy(), houses().price.to_numpy()
ANALYSIS = Analysis(target="price", methods="solar-cv", seed=7)


def test_cross_validation_equals_scikit_learns():
    fold = np.random.default_rng([7, 1]).permutation(80) % 5
    predictions = cross_val_predict(LinearRegression(), X, Y, cv=PredefinedSplit(fold))
    errors = prediction_errors(ANALYSIS, houses())
    assert errors.rmse["all-ols"] ** 2 == pytest.approx(np.mean((Y - predictions) ** 2))
    assert errors.rmse.tolist() == pytest.approx([errors.rmse["all-ols"]] * 3, rel=0.1)


def test_the_632_estimate_equals_its_definition():
    rng, squares = np.random.default_rng([7, 1]), np.full((25, 80), np.nan)
    for sample in squares:
        rows = rng.integers(80, size=80)
        sample[:] = (Y - LinearRegression().fit(X[rows], Y[rows]).predict(X)) ** 2
        sample[rows] = np.nan
    seen = np.mean((Y - LinearRegression().fit(X, Y).predict(X)) ** 2)
    expected = 0.368 * seen + 0.632 * np.nanmean(squares, axis=0).mean()
    assert prediction_errors(ANALYSIS, houses(), estimate="632").rmse[
        "all-ols"
    ] ** 2 == pytest.approx(expected)


def test_with_more_columns_than_rows_ridge_has_a_figure_and_least_squares_none():
    rng = np.random.default_rng(0)
    factor = rng.normal(size=(40, 1))
    frame = pd.DataFrame(factor + rng.normal(size=(40, 80))).assign(price=factor)
    errors = prediction_errors(ANALYSIS, frame)
    assert np.isnan(errors.r2["all-ols"])
    assert errors.r2["all-ridge"] > 0.95


def test_the_bootstrap_refuses_ordered_rows():
    with pytest.raises(InputError, match="cross-validation instead"):
        prediction_errors(Analysis(target="price", validation="latest"), houses(), estimate="632")


def noise(n, p, seed):
    return pd.DataFrame(np.random.default_rng(seed).normal(size=(n, p + 1))).add_prefix("v")


def test_out_of_sample_r2_is_not_fooled_by_the_selection():
    analysis = Analysis(target="v0", methods=["solar"])
    runs = [analysis.run(noise(50, 300, seed)) for seed in range(12)]
    assert np.mean([run.methods["solar"].r2 for run in runs]) > 0.2
    assert np.mean([CrossValidation(analysis, run.design).table().r2["solar"] for run in runs]) < 0


def test_out_of_sample_r2_is_near_the_truth():
    analysis = Analysis(target="price", methods=["solar"])
    design = analysis.run(houses(3000)).design
    assert CrossValidation(analysis, design).table().r2["solar"] == pytest.approx(13 / 14, abs=0.01)


def test_each_figure_is_worked_out_once_and_the_methods_share_their_folds(monkeypatch):
    counts = Counter()

    def counting(owner, name):
        original = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *x: counts.update([name]) or original(*x))

    analysis = Analysis(target="price", methods=["lasso", "elastic-net"])
    unseen = CrossValidation(analysis, analysis.run(houses()).design)
    counting(Design, "learnt_from")
    counting(folds, "_full_grams")
    counting(prediction_error, "_fit")
    first = unseen.table()
    unseen.work_out(["lasso"])
    pd.testing.assert_frame_equal(unseen.table(), first)
    assert counts == {"learnt_from": 5, "_full_grams": 5, "_fit": 5 * 4}


def test_saved_figures_come_back_with_their_errors():
    design = ANALYSIS.run(houses()).design
    expected, restored = (
        CrossValidation(ANALYSIS, design).table(),
        CrossValidation(ANALYSIS, design),
    )
    restored.restore({"solar-cv": 0.75})
    assert restored.table().rmse.tolist() == pytest.approx([Y.std() / 2, *expected.rmse[1:]])


def test_ridge_counts_a_control_once():
    errors = prediction_errors(Analysis(target="price", methods="solar", keep="size"), houses())
    assert errors.rmse["all-ridge"] == pytest.approx(errors.rmse["all-ols"], rel=0.03)
