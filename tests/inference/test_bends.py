import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.special import expit

from solar_engine import Analysis, post_selection_table
from solar_engine.analysis.questions.bends import bent_columns, with_bends
from solar_engine.inference.report import report
from solar_engine.tables.design import prepare

PLAIN = Analysis(target="y")


def confounded(n=600, p=4, seed=0):
    """A table in which x0 has no effect, but is high at either end of x1; and the U in x1."""
    rng = np.random.default_rng(seed)
    X = rng.standard_normal((n, p))
    X[:, 0] += 0.5 * X[:, 1] ** 2
    eta = 0.8 * (X[:, 1] ** 2 - 1) + 0.5 * X[:, 2]
    return pd.DataFrame(X).add_prefix("x").assign(y=eta + rng.standard_normal(n)), eta


def passing(found):
    return set(found.table.index[found.table["p_adjusted"] <= 0.05])


def bent(frame, **choices):
    return bent_columns(with_bends(prepare(frame, Analysis(target="y", **choices)))[1])


def codes(found):
    return {note.code: list(note.columns) for note in found.notes}


@pytest.mark.parametrize("family", ["gaussian", "binomial", "poisson", "cox"])
def test_a_correlate_does_not_take_the_credit_for_a_curve(family):
    (frame, eta), rng, choices = confounded(1000), np.random.default_rng(1), {}
    if family == "binomial":
        frame["y"] = 1 * (rng.random(len(eta)) < expit(eta))
    elif family == "poisson":
        frame["y"] = rng.poisson(np.exp(eta / 3))
    elif family == "cox":
        frame["y"], frame["died"] = rng.exponential(np.exp(-eta)), 1 * (rng.random(len(eta)) < 0.8)
        choices = {"event": "died", "positive": "1"}
    analysis = Analysis(target="y", family=family, **choices)
    found, straight = analysis.infer(frame), analysis.infer(frame, straight=True)
    assert passing(found) == {"x1", "x2"} and "x1" in bent_columns(found.notes)
    assert "x0" in passing(straight) and "x1" in codes(straight)["kept-straight"]


def test_the_estimates_are_those_of_least_squares_beside_the_spline():
    frame, _ = confounded()
    frame["x0"] = 1.0 * (frame.x0 > 0.5)
    found = PLAIN.infer(frame)
    assert bent_columns(found.notes) == ["x1"]
    knots = np.quantile(frame.x1, np.linspace(0.05, 0.95, 5), method="inverted_cdf")
    cubes = np.maximum(frame[["x1"]].to_numpy() - knots, 0) ** 3
    natural = (cubes[:, :-1] - cubes[:, -1:]) / (knots[-1] - knots[:-1])
    X = np.column_stack([frame.drop(columns="y"), natural[:, :-1] - natural[:, -1:]])
    fit = sm.OLS(frame.y.to_numpy(), sm.add_constant(X)).fit()
    assert found.table.loc[["x0", "x2"], "coef"].tolist() == pytest.approx(fit.params[[1, 3]], 0.02)


def test_a_bend_that_was_picked_by_luck_does_not_make_its_column_pass():
    rng, lucky = np.random.default_rng(0), []
    x, noises = rng.standard_normal(120), rng.standard_normal((1500, 120))
    for y in noises[np.argsort(-np.abs(noises @ (x**2 - 1)))[:60]]:
        design = prepare(pd.DataFrame({"x": x, "y": y}), PLAIN)
        if (tested := with_bends(design)[0]) is not design:
            tables = (report(tested.problem, np.arange(0), bent=x).table for x in (["x"], []))
            lucky.append([table.loc["x", "p_value"] <= 0.05 for table in tables])
    allowing_for_luck, naive = np.mean(lucky, axis=0)
    assert allowing_for_luck <= 0.1 and naive >= 0.3


@pytest.mark.parametrize("noise", ["equal", "unequal", "grouped"])
def test_straight_lines_seldom_bend(noise):
    rng, count, group = np.random.default_rng(0), 0, np.repeat(np.arange(75), 4)
    for _ in range(40):
        X, errors = rng.standard_normal((300, 4)), rng.standard_normal(300)
        frame = pd.DataFrame(X).add_prefix("x")
        if noise == "grouped":
            frame = frame.iloc[group].reset_index(drop=True).assign(group=group)
            errors += rng.standard_normal(75)[group]
        errors *= 0.3 + frame.x0**2 if noise == "unequal" else 1
        grouping = {"split_by": "group"} if noise == "grouped" else {}
        count += bool(bent(frame.assign(y=frame.x0 + errors), **grouping))
    assert count <= 10


@pytest.mark.parametrize("choices", [{"keep": ["x1"]}, {"keep": ["site"]}, {"shrink": ["site"]}])
def test_a_column_bends_as_a_control_and_within_levels(choices):
    frame, _ = confounded()
    site = np.arange(600) % 60
    frame["y"] += (
        20 * np.random.default_rng(1).standard_normal(60)[site] * (["site"] in choices.values())
    )
    frame = frame.assign(site=[f"s{k}" for k in site]) if ["site"] in choices.values() else frame
    assert passing(Analysis(target="y", **choices).infer(frame)) == {"x1", "x2"}


def test_a_faint_bend_counts_if_another_estimate_rests_on_it():
    rng = np.random.default_rng(3)
    x, others = rng.standard_normal(500), rng.standard_normal((3, 500))
    frame = pd.DataFrame({"x": x, "like": x**2 + 0.3 * others[0], "y": 0.3 * x**2 + others[1]})
    assert "like" in passing(PLAIN.infer(frame, straight=True))
    assert "like" not in passing(PLAIN.infer(frame))


def test_a_shape_that_the_user_gave_stays():
    frame, _ = confounded()
    assert "x1" in bent(frame) and "x1" not in bent(frame, straight=["x1"])
    assert bent(frame, squares=["x1"]) == bent(frame, curves=["x1"]) == []
    assert bent(frame.assign(square=(frame.x1**2).round(4))) == []
    curves = prepare(frame, Analysis(target="y", curves=["*"], straight=["x1"])).terms.curves
    assert [term.name for term in curves] == ["x0", "x2", "x3"]


def test_products_keep_their_columns_beside_a_new_curve():
    design = prepare(confounded()[0], Analysis(target="y", interactions=["x2", "x3"]))
    tested = with_bends(design)[0]
    assert len(tested.names) > len(design.names)
    assert np.allclose(tested.X, tested.encoding.apply(tested.columns))


def test_a_u_that_no_line_selects_is_found_in_a_wide_table():
    assert "x1" in bent(confounded(120, 300)[0])


def test_bends_never_cost_the_fit_of_all_columns():
    frame, eta = confounded(82, 40)
    found = PLAIN.infer(frame.assign(y=frame.y + 20 * eta))
    assert found.report.method == "all-terms" and not bent_columns(found.notes)
    assert "x1" in codes(found)["no-room-to-bend"]


@pytest.mark.parametrize("n", [12, 19, 25, 200])
def test_an_exact_line_does_not_bend(n):
    frame, _ = confounded(n)
    assert bent(frame.assign(y=2 * frame.x1)) == []


def test_a_bare_matrix_is_taken_as_given():
    frame, _ = confounded()
    assert post_selection_table(frame.drop(columns="y"), frame.y).loc["x0", "p_adjusted"] < 1e-6


def test_a_control_of_one_effect_bends():
    frame, _ = confounded()
    found = PLAIN.effect(frame, of="x0")
    assert found.effect.lower < 0 < found.effect.upper
    assert "x1" in found.effect.controls and set(found.effect.controls) <= set(frame)
    assert Analysis(target="y", straight=["*"]).effect(frame, of="x0").effect.lower > 0


def test_imputing_a_column_does_not_flatten_its_curve():
    frame, _ = confounded()
    frame.loc[::3, "x1"] = np.nan
    assert passing(PLAIN.infer(frame)) == {"x1", "x2"}


def test_one_very_early_death_does_not_hide_a_curve():
    x, other = np.random.default_rng(0).standard_normal((2, 600))
    times = np.random.default_rng(1).exponential(np.exp(-0.2 * x**2 - 1.5 * other))
    times[other.argmin()] = times.min() / 2
    frame = pd.DataFrame({"x": x, "other": other, "y": times, "died": 1 * (np.arange(600) % 9 > 0)})
    frame.loc[other.argmin(), "died"] = 1
    assert "x" in bent(frame, family="cox", event="died", positive="1")


@pytest.mark.parametrize("function", [np.log, np.sqrt, np.reciprocal])
def test_a_column_beside_a_monotone_function_of_itself_has_its_shape(function):
    rng = np.random.default_rng(0)
    x = rng.lognormal(2, 0.7, 400)
    frame = pd.DataFrame({"x": x, "y": np.sin(3 * np.log(x)) + rng.standard_normal(400)})
    frame.loc[::10, "x"] = np.nan
    assert bent(frame.assign(other=function(frame.x).round(3))) == []
    assert "x" in bent(frame.assign(rough_copy=(2.2 * frame.x).round(1)))
    assert "x" in bent(frame.assign(is_high=1 * (x > 7)))


def test_the_columns_that_describe_a_few_groups_do_not_bend_until_they_span_one_another():
    group, analysis = np.arange(300) % 12, Analysis(target="y", split_by="group")
    for rng in map(np.random.default_rng, range(25)):
        frame = pd.DataFrame(rng.normal(size=(12, 3))[group], columns=list("abc"))
        y = frame.a**2 + rng.normal(size=12)[group] + rng.normal(size=300)
        found = analysis.infer(frame.assign(group=group, y=y))
        assert found.table["p_value"].notna().all()
        assert not any(note.code == "bends" for note in found.notes)
