import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from solar_engine import Analysis, InputError, SolarCV, coefficient_table, treatment_effect
from solar_engine.analysis.questions.effect import EffectRequest, estimate_effect
from solar_engine.tables.design import prepare
from tests.files import houses
from tests.inference.hard_designs import confounded, series


def coverage(effects, truth):
    return np.mean([x.lower <= truth <= x.upper for x in effects])


def effect_in(frame, of, **choices):
    analysis = Analysis(target="price", **choices)
    return estimate_effect(analysis, prepare(frame, analysis), EffectRequest(of=of))


def test_the_estimate_is_least_squares_beside_the_chosen_controls():
    X, y = confounded(0)
    effect = treatment_effect(X, y, 0, keep=[7], random_state=0)
    assert effect.controls == ["x1", "x7"]
    for estimate, columns in [(effect, [0, 1, 7]), (effect.unadjusted, [0])]:
        fit = sm.OLS(y, sm.add_constant(X[:, columns])).fit(cov_type="HC3")
        assert (estimate.coef, estimate.se) == pytest.approx((fit.params[1], fit.bse[1]))


def test_it_covers_where_selecting_by_the_response_alone_does_not():
    effects, naive = [], []
    for seed in range(40):
        X, y = confounded(seed)
        effects.append(treatment_effect(X, y, 0, random_state=seed))
        support = SolarCV(keep=[0], random_state=seed).fit(X, y).get_support()
        naive.append(coefficient_table(X, y, support).loc["x0"])
    assert coverage(effects, 0.5) >= 0.85 and coverage(naive, 0.5) < 0.4


def test_many_faint_confounders_are_not_all_missed():
    def effect(seed):
        rng = np.random.default_rng(seed)
        others = rng.normal(size=(400, 40))
        treatment, y = others.sum(axis=1) * 0.07 + rng.normal(size=(2, 400))
        return treatment_effect(np.column_stack([treatment, others]), y, 0, random_state=seed)

    assert coverage(map(effect, range(30)), 0) >= 0.8


@pytest.mark.parametrize("family", ["gaussian", "binomial"])
def test_faint_confounders_are_allowed_for_with_more_columns_than_rows(family):
    def effect(seed):
        rng = np.random.default_rng(seed)
        others = rng.normal(size=(250, 300))
        treatment, y = others[:, :100].sum(axis=1) / 8 + rng.normal(size=(2, 250))
        y = y if family == "gaussian" else y > 0
        X = np.column_stack([treatment, others])
        return treatment_effect(X, y, 0, family=family, random_state=seed)

    effects = list(map(effect, range(20)))
    assert coverage(effects, 0) >= 0.75 and coverage([x.unadjusted for x in effects], 0) == 0


def test_a_few_strong_confounders_do_not_pass_for_many_faint_ones():
    def effect(seed):
        rng = np.random.default_rng(seed)
        X = rng.normal(size=(150, 200))
        X[:, 0] += X[:, 1:4].sum(axis=1)
        return treatment_effect(X, X[:, 1:4].sum(axis=1) + rng.normal(size=150), 0, random_state=0)

    assert sum(effect(seed).has_faint_confounders for seed in range(20)) <= 2


@pytest.mark.parametrize("persistence", [0.9, 1])
def test_it_covers_in_a_time_series(persistence):
    def effects(**order):
        return [
            treatment_effect(*series(seed, persistence), 0, **order, random_state=0)
            for seed in range(30)
        ]

    assert coverage(effects(validation="latest"), 0.5) >= 0.85 > 0.7 > coverage(effects(), 0.5)


def test_it_covers_with_twelve_groups():
    def effect(seed):
        rng, group = np.random.default_rng(seed), np.arange(300) % 12
        X = np.column_stack([rng.normal(size=(12, 3))[group], rng.normal(size=300)])
        y = rng.normal(size=12)[group] + rng.normal(size=300)
        return treatment_effect(X, y, 0, groups=group, random_state=seed)

    assert coverage(map(effect, range(80)), 0) >= 0.9


def test_the_interval_allows_for_a_filled_confounder():
    def effect(seed):
        rng = np.random.default_rng(seed)
        size = rng.normal(size=400)
        frame = pd.DataFrame({"size": size, "age": size + rng.normal(size=400)})
        frame["price"] = 3 * size + 0.3 * rng.normal(size=400)
        frame.loc[rng.random(400) < 0.6, "size"] = np.nan
        return effect_in(frame, "age").effect

    effects = [effect(seed) for seed in range(100)]
    assert coverage(effects, 0) >= 0.9
    assert np.mean([x.se for x in effects]) == pytest.approx(
        np.std([x.coef for x in effects]), rel=0.2
    )


def test_a_level_is_compared_with_the_reference_and_a_square_is_no_control():
    frame = houses(300).assign(kind=list("pppqqr") * 50)
    frame["price"] += 2 * (frame.kind == "q") + 9 * (frame.kind == "r")
    effect = effect_in(frame, "kind = q").effect
    assert effect.lower < 2 < effect.upper and "kind = r" in effect.controls
    found = effect_in(frame.assign(price=frame.price + frame["size"] ** 2), "size", squares="size")
    assert "size²" not in found.effect.controls and "“size²” cannot stay fixed" in found.notes[-1]


@pytest.mark.parametrize(
    ("of", "cause"),
    [
        ("total", "follows exactly from"),
        ("kind", "Name one of"),
        ("price", "it is the response"),
        ("same", "left out"),
        ("lone", "all rows but one"),
        ("sizes", "Did you mean"),
    ],
)
def test_what_can_have_no_estimate_is_refused(of, cause):
    frame = houses(90).assign(
        total=lambda f: f.a + f.b, kind=list("pqr") * 30, same=1, lone=np.arange(90) == 4
    )
    with pytest.raises(InputError, match=cause):
        effect_in(frame, of)


def test_filling_does_not_hide_that_a_variable_is_a_total():
    frame = houses(300).assign(total=lambda f: (f.a + f.b).where(f.index % 5 > 0))
    with pytest.raises(InputError, match="follows exactly from"):
        effect_in(frame, "total")


def test_a_total_of_many_columns_is_refused_too():
    X = np.random.default_rng(0).normal(size=(100, 80))
    with pytest.raises(InputError, match="follows exactly from"):
        treatment_effect(np.column_stack([X.sum(axis=1), X]), X[:, 0] + np.cos(np.arange(100)), 0)
