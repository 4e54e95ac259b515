import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from solar_engine import Analysis, SolarCV
from solar_engine.tables.design import prepare
from solar_engine.tables.encoding.new_rows import encode_new_rows
from solar_engine.tables.study.choices import Choices


def table(n=1000, p=8, seed=0, lacking=("x0",)):
    """Only x0 matters. It correlates 0.7 with x1 and 0.9 with x2."""
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(n, p))
    X[:, 1:3] = X[:, :1] * [0.7, 0.9] + X[:, 1:3] * np.sqrt([0.51, 0.19])
    frame = pd.DataFrame(X).add_prefix("x").assign(y=X[:, 0] + rng.normal(size=n))
    frame.loc[::5, list(lacking)] = np.nan
    return frame


def design_of(frame, **choices):
    return prepare(frame, Choices(target="y", **choices))


@pytest.mark.parametrize(("rule", "counts"), [("auto", range(2)), ("median", range(8, 11))])
def test_a_correlate_is_not_selected_in_place_of_the_missing_values(rule, counts):
    designs = (design_of(table(seed=seed), exclude="x2", missing=rule) for seed in range(10))
    assert sum(SolarCV(random_state=0).fit(d.X, d.y).get_support()[1] for d in designs) in counts


@pytest.mark.parametrize(("n", "p"), [(1000, 8), (200, 300)])
def test_least_squares_is_unbiased_when_correlates_are_missing_together(n, p):
    designs = (design_of(table(n, p, seed, ["x0", "x2"])) for seed in range(40))
    found = [np.linalg.lstsq(d.X[:, :2], d.y, rcond=None)[0] for d in designs]
    assert np.mean(found, axis=0) == pytest.approx([1, 0], abs=0.06)


def test_scattered_cells_get_the_true_conditional_means():
    frame = table(20_000, 3, lacking=[])
    frame = frame.mask(np.random.default_rng(1).random(frame.shape) < [0.4, 0.4, 0.4, 0])
    truth = np.array([[1, 0.7, 0.9], [0.7, 1, 0.63], [0.9, 0.63, 1]])
    for given, found in zip(frame.to_numpy()[:60, :3], design_of(frame).X, strict=False):
        seen = ~np.isnan(given)
        expected = truth[:, seen] @ np.linalg.solve(truth[seen][:, seen], given[seen])
        assert found == pytest.approx(expected, abs=0.05)


def test_a_logged_column_and_a_date_follow_a_category_as_in_statsmodels():
    rng = np.random.default_rng(0)
    level, noise = rng.integers(0, 3, 300), rng.normal(size=(3, 300))
    frame = pd.DataFrame({"kind": np.array(list("abc"))[level], "y": noise[0]})
    frame["area"] = np.exp(level + noise[1])
    frame["day"] = pd.Timestamp("2020") + pd.to_timedelta(400 * level + 50 * noise[2], "D")
    frame.loc[::4, ["area", "day"]] = None
    design = design_of(frame, log="area")
    frame["years"] = (frame.day - frame.day.min()) / pd.Timedelta(days=365.25)
    for ours, theirs in {"log(area)": "np.log(area)", "day (years)": "years"}.items():
        expected = smf.ols(f"{theirs} ~ kind", frame).fit().predict(frame)[::4]
        np.testing.assert_allclose(design.X[::4, design.names.index(ours)], expected, atol=1e-3)


def test_a_fold_fills_from_its_own_rows_and_never_from_the_response():
    frame = table(200)
    fold = design_of(frame).learnt_from(np.arange(100))
    others = " + ".join(f"x{j}" for j in range(1, 8))
    expected = smf.ols(f"x0 ~ {others}", frame[:100]).fit().predict(frame)
    np.testing.assert_allclose(fold.X[::5, 0], expected[::5], atol=1e-3)


def test_a_fold_survives_empty_constant_and_duplicate_columns():
    frame = table(200).assign(twin=lambda f: 2 * f.x1)
    frame.loc[:99, "x3"], frame.loc[:99, "x4"], frame.loc[::3, "x4"] = np.nan, 7, np.nan
    fold = design_of(frame).learnt_from(np.arange(100))
    assert np.isfinite(fold.X).all()
    assert (fold.X[::3, 4] == 7).all()
    assert np.corrcoef(fold.X[::5, 0], table(200, lacking=[]).x0[::5])[0, 1] > 0.85


def test_an_estimate_is_bounded_only_under_a_root():
    frame = table(200).assign(x0=lambda f: f.x0.clip(lower=0))
    free, rooted = design_of(frame).X[:, 0], design_of(frame, roots="x0").X[:, -1]
    assert free.min() < 0
    np.testing.assert_allclose(rooted, np.sqrt(np.maximum(free, 0)))


def test_the_user_is_told_what_was_filled_and_warned_of_the_median():
    auto, median = (
        Analysis(target="y", methods="solar", missing=rule).run(table(200))
        for rule in ("auto", "median")
    )
    assert "“x0” from all the other predictors" in " ".join(auto.notes)
    assert not auto.warnings
    assert "“x0” with the median biases" in median.warnings[0]
    assert "“x0” from “x2”" in " ".join(design_of(table(100, 200)).notes)


def test_new_rows_are_filled_from_what_they_have_and_flagged_so():
    frame = table(p=4)
    encoding = design_of(frame).encoding
    ranges = dict.fromkeys(["x0", "x1", "x2", "x3"], (-4, 4))
    new = pd.DataFrame(
        {"x0": [np.nan, np.nan, 1], "x1": [5, np.inf, 5], "x2": "?", "x3": [0, np.nan, 0]}
    )
    X, _, is_usable, flags = encode_new_rows(new, encoding, ranges, ["x0", "x3"])
    assert is_usable.all()
    assert X[:, 0] == pytest.approx([3.5, 0, 1], abs=0.25)
    assert X[1, 3] == frame.x3.median()
    assert flags == [
        "x0 is missing, so it was estimated from other predictors (the new rows have no usable "
        "x2); x1 is outside the fitted range",
        "x0 is missing, so its mean was used (the new rows have no usable x2); x3 is missing, so "
        "its median was used; this x1 cannot be used, and was ignored",
        "",
    ]
