"""Random intercepts, against lme4 and against their definition."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from solar_engine import Analysis, InputError
from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.predicting.models import ModelStore
from solar_engine.analysis.questions.effect import EffectRequest, estimate_effect
from solar_engine.analysis.questions.inference import QUESTION, infer
from solar_engine.analysis.registry import METHODS
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.tables.design import prepare
from solar_engine.tables.encoding.new_rows import encode_new_rows
from tests.outcomes import figure_of


def sales(n=300, n_towns=40, seed=0):
    rng = np.random.default_rng(seed)
    town = np.minimum((n_towns * rng.random(n) ** 2).astype(int), n_towns - 1)
    agent, income = rng.integers(8, size=n), rng.normal(size=n_towns)[town]
    a, b, w = rng.normal(size=n), rng.normal(size=n), rng.uniform(0.3, 3, n)
    shifts = rng.normal(size=n_towns)[town] + rng.normal(size=8)[agent] + np.sin(town % 6)
    return pd.DataFrame(
        {
            "y": 5 + a - 0.7 * b + 1.5 * income + shifts + rng.normal(size=n),
            "a": a,
            "b": b,
            "income": income,
            "w": w,
            "town": [f"t{x}" for x in town],
            "agent": [f"g{x}" for x in agent],
            "region": [f"r{x % 6}" for x in town],
        }
    )


def settings(shrink=("town",), **more):
    unused = {"w", "agent", "region"} - {*shrink, *more.values()}
    return Analysis(target="y", shrink=shrink, exclude=unused, methods=["solar-cv"], **more)


# From lme4 1.1-31 on `sales()`: lmer(y ~ a + b + income + (1 | town) + ..., weights = w).
# By bobyqa: fixef; then condval and condsd of t0, t1 and t2; then the first three fitted values.
# fmt: off
LME4 = {
    "one": [5.209315, 0.880091, -0.751798, 1.296435, 0.383109, -1.168287, 0.969356,
        0.194405, 0.366294, 0.353285, 6.806051, 10.031797, 7.002990],
    "weighted": [5.258564, 0.900412, -0.750626, 1.312242, 0.207437, -0.949856, 0.957333,
        0.205111, 0.341375, 0.325642, 6.813264, 10.115003, 6.877165],
    "crossed": [5.297996, 0.887029, -0.680596, 1.281131, 0.160667, -1.208793, 1.391891,
        0.229187, 0.316650, 0.307764, 7.092359, 9.256826, 6.973039],
    "nested": [5.198433, 0.883345, -0.758175, 1.346842, 0.374535, -0.999317, 0.565507,
        0.362774, 0.460632, 0.458594, 6.662038, 10.080707, 7.006992],
}
# fmt: on
MODELS = {
    "one": settings(),
    "weighted": settings(weights="w"),
    "crossed": settings(("town", "agent"), weights="w"),
    "nested": settings(("town", "region")),
}


@pytest.mark.parametrize("name", LME4)
@pytest.mark.parametrize("keep", [(), ("a", "income")])
def test_the_fit_equals_lme4s(name, keep):
    model = replace(MODELS[name], keep=keep).run(sales()).lead
    design = model.design
    levels = design.encoding.term_of("town").learnt.levels
    places = [design.encoding.level_spans["town"][levels.index(x)] for x in ("t0", "t1", "t2")]
    found = [
        model.intercept,
        *model.coefficients.values(),
        *design.level_effects(model.fit)[places],
        *design.level_errors(model.fit)[places],
        *model.predictions[:3],
    ]
    assert found == pytest.approx(LME4[name], abs=2e-5)


def test_the_rows_that_the_methods_see_have_the_generalised_cross_products():
    design = prepare(sales(), MODELS["crossed"])
    intercepts = design.intercepts.random_intercepts(np.arange(3))
    weights = design.as_given.weights / design.as_given.weights.mean()
    covariance = np.diag(1 / weights)
    for ratio, levels in zip(intercepts.ratios, design.levels, strict=True):
        covariance += ratio * np.equal.outer(levels, levels)
    seen = intercepts.decorrelated(design.as_given)
    given = np.column_stack([np.ones(300), design.X, design.y])
    exact = given.T @ np.linalg.solve(covariance, given)
    centred = exact[1:, 1:] - np.outer(exact[0, 1:], exact[0, 1:]) / exact[0, 0]
    found = np.cov(np.column_stack([seen.X, seen.y]).T, aweights=weights, ddof=0) * 300
    assert found == pytest.approx(centred)


def test_every_method_runs_with_weights_and_a_control():
    analysis = replace(MODELS["weighted"], keep=["b"], methods=list(METHODS))
    results = analysis.run(sales(100, 12))
    assert not results.failures
    assert all({"a", "b"} <= set(model.selected) for model in results.methods.values())


def test_columns_that_vary_only_between_towns_are_judged_by_the_towns():
    table, rng = sales(3000, 60), np.random.default_rng(1)
    codes = pd.factorize(table.town)[0]
    noise = pd.DataFrame(rng.normal(size=(60, 20))[codes]).add_prefix("noise")
    table, analysis = pd.concat([table, noise], axis=1), settings()
    plain = replace(analysis, shrink=(), exclude=[*analysis.exclude, "town"])
    assert len(plain.run(table).lead.selected) > 8
    results = analysis.run(table)
    assert results.lead.selected == ["a", "b", "income"]
    found = infer(analysis, results.design, QUESTION.default)
    assert found.errors == "cluster"
    assert list(found.report.table.query("p_adjusted < 0.05").index) == ["a", "b", "income"]


def test_a_column_that_follows_the_towns_own_effects_is_warned_of():
    table, analysis = sales(1500, 300), settings()

    def notes(table):
        return " ".join(infer(analysis, prepare(table, analysis), QUESTION.default).notes)

    assert "partly reflect" not in notes(table)
    proxy = table.groupby("town").y.transform("mean") + np.random.default_rng(1).normal(size=1500)
    assert "“proxy” partly reflect" in notes(table.assign(proxy=proxy))


def test_one_effect_is_estimated_beside_the_towns():
    design = prepare(sales(), analysis := settings())
    effect = estimate_effect(analysis, design, EffectRequest(of="income")).effect
    assert effect.coef == pytest.approx(LME4["one"][3], abs=1e-3)
    with pytest.raises(InputError, match="shrunk"):
        estimate_effect(analysis, design, EffectRequest(of="town"))


def test_the_importances_of_crossed_categories_and_columns_add_up_to_the_fit_on_unseen_rows():
    table, analysis = sales(1500), settings(("town", "agent"), weights="w")
    table.loc[::9, "town"] = None
    results = analysis.run(table)
    unseen = CrossValidation(analysis, results.design)
    empty, whole = unseen.null_predictions, unseen.refitted(results.lead.fit.columns)
    importance = figure_of(TermTable(results), "importance")
    assert min(importance["town"], importance["agent"]) > 0.05
    added = unseen.r2_of(whole) - unseen.r2_of(empty)
    assert np.nansum(list(importance.values())) == pytest.approx(added, abs=0.003)


def test_fifty_thousand_levels_build_no_indicators():
    rng = np.random.default_rng(0)
    firm = np.repeat(np.arange(50_000), 2)
    x = rng.normal(size=100_000)
    y = 2 * x + rng.normal(size=50_000)[firm] + rng.normal(size=100_000)
    table = pd.DataFrame({"y": y, "x": x, "firm": firm})
    design = prepare(table, Analysis(target="y", shrink=["firm"]))
    design.intercepts_on(np.arange(100), np.ones(100)).refit(np.arange(1))  # compiles
    tracemalloc.start()
    fit = design.intercepts.refit(np.arange(1))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert design.X.shape == (100_000, 1) and peak < 100e6
    assert fit.coefficients == pytest.approx([2], abs=0.02)
    assert design.intercepts.random_intercepts(fit.columns).ratios == pytest.approx([1], abs=0.05)


@pytest.mark.parametrize(
    ("table", "more", "cause"),
    [
        (sales().assign(town=["p", "q", "r"] * 100), {}, "3 levels are too few"),
        (sales().assign(town=range(300)), {}, "a level of its own"),
        (sales(), {"interactions": ["town", "a"]}, "needs its indicators"),
        (sales()[["y", "town"]], {}, "no predictor is left"),
    ],
)
def test_what_cannot_be_shrunk_is_refused_with_its_cause(table, more, cause):
    with pytest.raises(InputError, match=cause):
        Analysis(target="y", shrink=["town"], **more).run(table)


def test_only_many_repeating_levels_are_suggested():
    table = sales().assign(address=[f"{i} High St" for i in range(300)])
    assert Analysis.suggested(table, "Y") == Analysis(
        target="y", shrink=["town"], family="gaussian"
    )
    assert Analysis.suggested(table[["y", "town"]], "y").shrink == ()
    assert prepare(table, Analysis(target="y", shrink="*")).plan.choices.shrink == ("town",)


def test_rows_without_a_town_are_each_from_a_new_one():
    table = sales()
    is_blank = np.arange(300) % 5 == 0
    blank = table.assign(town=table.town.mask(is_blank))
    apart = table.assign(town=table.town.mask(is_blank, table.index.map("alone {}".format)))
    found, exact = (MODELS["crossed"].run(x).lead for x in (blank, apart))
    assert found.coefficients == pytest.approx(exact.coefficients, abs=1e-4)
    assert found.predictions[~is_blank] == pytest.approx(exact.predictions[~is_blank], abs=1e-4)
    assert "counts as from a new level" in " ".join(found.design.notes)


def test_a_towns_missing_income_comes_from_its_other_rows():
    table = sales()
    is_lost = (np.arange(300) % 4 == 0) | (table.town == "t1")
    design = prepare(table.assign(income=table.income.mask(is_lost)), settings())
    income = pd.Series(design.X[:, design.names.index("income")])
    is_told = table.town.isin(table.town[~is_lost])
    assert income[is_told].to_numpy() == pytest.approx(table.income[is_told])
    assert income[table.town == "t1"].nunique() == 1


def test_a_column_of_a_crossed_category_is_tested_by_that_categorys_levels():
    table = sales(2000).assign(agent=[f"g{i % 39}" for i in range(2000)])
    crossed = settings(split_by="agent")
    found, by_town = (
        infer(x, prepare(table, x), QUESTION.default).report.table for x in (crossed, settings())
    )
    assert found.p_value["income"] >= by_town.p_value["income"] * (1 - 1e-6)


@pytest.mark.parametrize("shrink", [("town",), ("town", "street")])
def test_intervals_hold_for_known_and_new_levels_of_small_towns(shrink):
    rng = np.random.default_rng(0)
    town, a = rng.integers(900, size=6000), rng.normal(size=6000)
    y = a + 5 * rng.normal(size=900)[town] + rng.normal(size=6000)
    table = pd.DataFrame({"y": y, "a": a, "town": town, "street": town // 12})[["y", "a", *shrink]]
    analysis = Analysis(target="y", shrink=shrink, methods=["solar-cv"])
    results = analysis.run(table[:1500])
    model = ModelStore(CrossValidation(analysis, results.design)).models([results.lead])["solar-cv"]
    new = encode_new_rows(table[1500:], results.design.encoding, {}, ["a", *shrink])
    lower, upper = model.bounds(new.X, 1500, new.levels)
    is_covered = (lower < y[1500:]) & (y[1500:] < upper)
    is_known = np.isin(town[1500:], town[:1500])
    assert is_covered[is_known].mean() == pytest.approx(0.95, abs=0.035)
    assert is_covered[~is_known].mean() == pytest.approx(0.95, abs=0.05)
