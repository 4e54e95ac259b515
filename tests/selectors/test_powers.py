"""Powers of a column far from zero, against numpy's polynomial fit."""

import numpy as np
import pandas as pd
import pytest
from numpy.polynomial import Polynomial

from solar_engine import Analysis, LassoSelector, SolarCV, prediction_errors
from solar_engine.analysis.running.results import hand_picked
from solar_engine.problem.powers import Powers
from solar_engine.problem.problem import Problem
from solar_engine.solvers.refit import refit
from tests.selectors.every_selector import EVERY_SELECTOR

POWERS = ["year", "square", "cube"]


def trend(first=1990, last=2020, degree=3, n=200):
    """The powers, then four columns of noise; the response; and its polynomial fit."""
    rng = np.random.default_rng(0)
    year = rng.integers(first, last + 1, n).astype(float)
    curve = np.polynomial.Legendre([0, *[0.3] * (degree - 1), 2], domain=[first, last])
    y = curve(year) + 0.1 * rng.normal(size=n)
    X = np.column_stack([year[:, None] ** np.arange(1, degree + 1), rng.normal(size=(n, 4))])
    return X, y, Polynomial.fit(year, y, degree)


def table():
    X, y, polynomial = trend()
    return pd.DataFrame(X, columns=[*POWERS, *"abcd"]).assign(y=y), polynomial


@EVERY_SELECTOR
def test_every_selector_fits_a_cubic_in_years(selector):
    X, y, polynomial = trend()
    model = selector(random_state=0).fit(X, y)
    assert model.get_support()[:3].all()
    np.testing.assert_allclose(model.intercept_ + X @ model.coef_, polynomial(X[:, 0]), atol=0.1)


@pytest.mark.parametrize("degree", [2, 3, 4])
@pytest.mark.parametrize("years", [(1990, 2020), (2010, 2024), (-2024, -2010)])
@pytest.mark.parametrize("as_controls", [False, True])
def test_the_coefficients_are_the_polynomials(years, degree, as_controls):
    X, y, polynomial = trend(*years, degree)
    units = np.append([1, -1e-3, 1 / 7, 1e-9][:degree], np.ones(4))
    keep = range(degree) if as_controls else ()
    model = SolarCV(keep=keep, random_state=0).fit((X * units), y)
    found = [model.intercept_, *(model.coef_ * units)[:degree]]
    np.testing.assert_allclose(found, polynomial.convert().coef, rtol=1e-6)
    np.testing.assert_allclose(model.predict(X * units), polynomial(X[:, 0]), atol=1e-3)


def test_powers_may_be_rounded_and_stand_anywhere_among_thousands_like_them():
    rng = np.random.default_rng(0)
    X, year = rng.normal(100, 1, size=(100, 2000)), rng.uniform(1990, 2020, 100).round(3)
    X[:, [1500, 700, 3]] = (year[:, None] ** [1, 2, 3]).round(4)
    y = Polynomial([0, -2, 1, 4], domain=[1990, 2020])(year) + 0.1 * rng.normal(size=100)
    model = SolarCV(random_state=0).fit(X, y)
    np.testing.assert_allclose(model.predict(X), Polynomial.fit(year, y, 3)(year), atol=0.01)


def test_an_analysis_says_so_and_holds_on_unseen_rows_and_for_own_choices():
    frame, polynomial = table()
    analysis = Analysis(target="y")
    results, expected = analysis.run(frame), polynomial(frame.year.to_numpy())
    assert sum("centred versions" in note for note in results.notes) == 1
    assert prediction_errors(analysis, frame)["r2"].drop("all-ridge").min() > 0.97
    picked = hand_picked(results.design, POWERS[::-1])
    np.testing.assert_allclose(picked.predictions, expected, atol=1e-6)
    assert hand_picked(results.design, ["cube"]).selected == ["cube"]
    np.testing.assert_allclose(
        results.methods["solar"].moved_to(1).predictions, expected, atol=1e-6
    )


def test_a_trend_that_differs_by_category_is_found():
    rng = np.random.default_rng(0)
    year, is_b = rng.integers(2010, 2025, 300), rng.random(300) < 0.5
    y = np.where(is_b, 1, -1) * (year - 2017) + 0.2 * (year - 2017) ** 2 + rng.normal(size=300)
    frame = pd.DataFrame({"year": year, "kind": np.where(is_b, "b", "a"), "y": y})
    results = Analysis(target="y", squares=["year"], interactions=["year", "kind"]).run(frame)
    z = year - 2017.0
    centred = np.column_stack([z**0, z, z**2, is_b, z * is_b])
    for model in results.methods.values():
        np.testing.assert_allclose(
            model.predictions, centred @ np.linalg.lstsq(centred, y)[0], atol=0.3
        )


def test_dependent_columns_are_still_left_out():
    X, y, polynomial = trend()
    X = np.column_stack([X[:, :3], X[:, 2] / 3, 2025 - X[:, 0]])
    fit = refit(Problem.of(X, y), np.arange(5))
    assert sorted(fit.columns) == [0, 1, 2]
    np.testing.assert_allclose(fit.predict(X), polynomial(X[:, 0]), atol=1e-6)
    X[:, :3] = (2018 + np.arange(200) % 3)[:, None] ** [1, 2, 3]  # three years have no cubic
    assert sorted(refit(Problem.of(X, y), np.arange(3)).columns) == [0, 1]


def test_a_control_does_not_bring_in_other_columns():
    X, y, _ = trend()
    model = LassoSelector(keep=[2], rule="1se", random_state=0).fit(X, X[:, 3] + y / 100)
    assert model.get_support(indices=True).tolist() == [2, 3]


def test_other_columns_are_left_as_they_are():
    rng = np.random.default_rng(0)
    age, price, year = rng.uniform(20, 70, 200), rng.normal(100, 6, 200), trend()[0][:, 0]
    nearly = year**2 + rng.normal(0, 5, 200)
    X = np.column_stack([age, age**2, price, price * age, year, nearly, 2 * year, year**0])
    assert not Powers.of(Problem.of(X, age))
