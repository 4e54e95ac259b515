from functools import cache
from itertools import permutations

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from solar_engine import Analysis
from solar_engine.analysis.explaining.importance import shapley, shares
from solar_engine.analysis.explaining.ranking import ranked_levels
from solar_engine.analysis.running.results import RIVAL, MethodResult, hand_picked
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.problem.fits import LinearFit
from solar_engine.tables.design import prepare
from tests.files import houses
from tests.outcomes import SETTINGS, figure_of, outcomes, ranked_rows, table_of


def towns(n=300):
    rng = np.random.default_rng(1)
    frame = houses(n).assign(
        kind=rng.choice(list("pqrs"), n),
        town=[f"t{k}" for k in rng.integers(0, 90, n)],
        weight=rng.uniform(0.5, 3, n),
        year=rng.integers(1990, 2020, n),
    )
    frame["price"] += 2 * (frame.kind == "q") + frame.a / 2 + (frame.year - 2004) ** 2 / 50
    return frame.assign(price=frame.price + frame.town.str[1:].astype(int) % 5)


def picked(frame, variables, **settings):
    analysis = Analysis(**{"target": "price"} | settings)
    design = prepare(frame, analysis)
    model, unseen = hand_picked(design, variables(design.names)), CrossValidation(analysis, design)
    return model, unseen, table_of(model, analysis)


def by_every_order(players, fit):
    """Shapley's definition, from a function that gives the fit of a set of players."""
    fit, orders = cache(fit), list(permutations(players))

    def gain(order, player):
        before = frozenset(order[: order.index(player)])
        return fit(before | {player}) - fit(before)

    return {x: np.mean([gain(order, x) for order in orders]) for x in players}


def refitted_r2(model, unseen, names):
    """The held-out R² of a plain refit of the controls and the model's columns of these terms."""
    terms, controls = model.design.terms, model.design.as_given.controls
    own = [j for j in model.slopes if terms.of_column(j).name in names]
    return unseen.r2_of(unseen.refitted(np.union1d(controls, own).astype(np.intp)))


def importance_of(terms, names):
    return {name: figure_of(terms, "importance")[name] for name in names}


@pytest.mark.parametrize(
    "settings",
    [
        {"exclude": ["town", "weight"]},
        {"weights": "weight", "split_by": "town", "keep": ["b"]},
        {"exclude": ["town", "weight"], "validation": "latest"},
        {"weights": "weight", "keep": ["town"]},
    ],
)
def test_importance_equals_refitting_every_coalition_in_the_same_folds(settings):
    model, unseen, terms = picked(
        towns(),
        lambda names: [x for x in names if x not in ("a", "b", "c")],
        squares=["year"],
        **settings,
    )
    assert (model.design.plan.absorbed is not None) == (settings.get("keep") == ["town"])
    players = ["size", "age", "kind", "year", "year²"]

    def r2(names):
        return refitted_r2(model, unseen, names if "year" in names else names - {"year²"})

    assert importance_of(terms, players) == pytest.approx(by_every_order(players, r2), abs=1e-6)
    importance, gain = figure_of(terms, "importance"), figure_of(terms, "gain")
    rows = ranked_rows(terms)
    added = r2(set(players)) - r2(set())
    assert np.nansum([importance[name] for name in rows]) == pytest.approx(added, abs=1e-6)
    levels = {x.name: importance[x.name] for x in ranked_levels(terms, rows["kind"])}
    assert len(levels) == 3 and sum(levels.values()) == pytest.approx(importance["kind"])
    for name in ("a", "c"):
        wider = unseen.r2_of(unseen.refitted(np.append(model.fit.columns, rows[name].span)))
        assert gain[name] == pytest.approx(wider - r2(set(players)), abs=1e-6)
    assert np.isnan([importance[x] for x in ["a", "c", *settings.get("keep", ())]]).all()
    assert next(iter(rows)) == "size" and not set(settings.get("keep", ())) & set(rows)


@pytest.mark.parametrize(("most_refitted", "error"), [(4, 1e-3), (0, 0.02)])
@pytest.mark.parametrize("family", SETTINGS)
def test_the_other_families_are_near_refitting_every_coalition(
    family, most_refitted, error, monkeypatch
):
    monkeypatch.setattr(shares, "MOST_REFITTED", most_refitted)
    frame = outcomes(family).assign(w=np.random.default_rng(0).uniform(0.5, 2, 600))
    model, unseen, terms = picked(
        frame,
        lambda names: [x for x in names if x not in "de"],
        **SETTINGS[family],
        keep=["d"],
        weights="w",
    )
    players = ["a", "b", "c", "site"]
    expected = by_every_order(players, lambda names: refitted_r2(model, unseen, names))
    found = importance_of(terms, players)
    assert found == pytest.approx(expected, abs=error)
    assert sum(found.values()) == pytest.approx(sum(expected.values()), abs=1e-3)


def test_a_survival_fold_may_have_no_event():
    frame = outcomes("cox", 200).assign(site=lambda f: [f"s{x % 5}" for x in f.index])
    frame.loc[frame.site == "s0", "status"] = "alive"
    _, _, terms = picked(frame, lambda _: list("abcde"), **SETTINGS["cox"], split_by="site")
    assert np.isfinite(list(importance_of(terms, "abcde").values())).all()


@pytest.mark.parametrize(("slope", "spread"), [(1, 1), (5, 1.2)])
def test_a_shrunk_category_is_near_a_mixed_model_for_every_coalition(slope, spread):
    rng = np.random.default_rng(0)
    town = rng.integers(25, size=400)
    frame = pd.DataFrame({"income": rng.normal(size=25)[town], "size": rng.normal(size=400)})
    noise = spread * rng.normal(size=25)[town] + rng.normal(size=400)
    frame = frame.assign(
        price=frame.income + slope * frame["size"] + noise, town=[f"t{x}" for x in town]
    )
    _, unseen, terms = picked(frame, lambda names: names, shrink=["town"])

    def r2(names):
        X, y = frame[sorted(names - {"town"})].assign(one=1.0).to_numpy(), frame.price.to_numpy()
        predicted = np.zeros(len(y))
        for train, test in zip(*unseen.splits, strict=True):
            if "town" in names:
                fit = sm.MixedLM(y[train], X[train], town[train]).fit()
                effects = [fit.random_effects[x].iloc[0] for x in town[test]]
                predicted[test] = fit.predict(X[test]) + effects
            else:
                predicted[test] = sm.OLS(y[train], X[train]).fit().predict(X[test])
        return unseen.r2_of(predicted)

    expected = by_every_order(["income", "size", "town"], r2)
    assert importance_of(terms, expected) == pytest.approx(expected, abs=0.004)


@pytest.mark.parametrize("n_copies", [2, 6])
def test_copies_of_a_shrunk_category_share_what_one_has(n_copies):
    frame = towns()[["price", "size", "age", "town"]]
    names = [f"town{k}" for k in range(n_copies)]
    copies = frame.drop(columns="town").assign(**{x: frame.town + x for x in names})
    one, many = (
        importance_of(picked(table, lambda x: x, shrink=shrunk)[2], shrunk)
        for table, shrunk in [(frame, ["town"]), (copies, names)]
    )
    assert sum(many.values()) == pytest.approx(one["town"], abs=0.015)
    assert n_copies > 2 or many["town0"] == pytest.approx(many["town1"])


def overlapping(n_columns, n=300):
    """Columns with one common factor and falling effects, and a category of many levels."""
    rng = np.random.default_rng(2)
    X, town = rng.normal(size=(n, n_columns)) + rng.normal(size=(n, 1)), rng.integers(20, size=n)
    y = X @ 0.7 ** np.arange(n_columns) + X[:, 0] ** 2 + town / 5 + rng.normal(size=n)
    return pd.DataFrame(X).add_prefix("v").assign(price=y, town=[f"t{x}" for x in town])


@pytest.mark.parametrize("settings", [{"exclude": ["town"]}, {"shrink": ["town"], "keep": ["v3"]}])
def test_sampled_orders_come_near_the_exact_shares_and_have_their_sum(settings, monkeypatch):
    def importances():
        _, _, terms = picked(overlapping(13), lambda names: names, squares=["v0"], **settings)
        return np.nan_to_num(terms.values("importance", terms.lead))

    sampled = importances()
    monkeypatch.setattr(shapley, "adding_up_to", lambda _, shares: shares)
    unadjusted = importances()
    monkeypatch.setattr(shapley, "MOST_EXACT", 14)
    exact = importances()
    assert 1e-6 < np.abs(sampled - exact).max() < 0.002
    assert unadjusted == pytest.approx(exact, abs=0.005)
    assert sampled.sum() == pytest.approx(exact.sum())


@pytest.mark.parametrize("n_columns", [3, 20])
def test_twins_get_equal_shares(n_columns):
    frame = overlapping(n_columns).drop(columns="town").assign(twin=lambda f: 5 - 2 * f.v0)
    analysis = Analysis(target="price")
    design = prepare(frame, analysis)
    fit = LinearFit(np.arange(n_columns + 1), np.ones(n_columns + 1), 0.0)  # as ridge keeps both
    terms = table_of(MethodResult(RIVAL, design, fit, None, 0.0), analysis)
    first, second = importance_of(terms, ["v0", "twin"]).values()
    assert first > 0.02 and first == pytest.approx(second)


def test_near_duplicates_share_their_importance_and_are_named():
    frame = houses(200).assign(area=lambda f: 1e6 + 10 * f["size"] + f.a / 10)
    both = picked(frame, lambda _: ["size", "area", "age"])[2]
    half = figure_of(picked(frame, lambda _: ["size", "age"])[2], "importance")["size"] / 2
    assert list(importance_of(both, ["size", "area"]).values()) == pytest.approx([half] * 2, 0.03)
    duplicates = figure_of(both, "near_duplicate")
    assert [duplicates[name] for name in ("size", "area", "age")] == ["area", "size", ""]


def test_a_model_too_large_for_a_fold_has_no_importance():
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(20, 17))).add_prefix("v")
    _, _, terms = picked(frame.rename(columns={"v0": "price"}), lambda names: names)
    importance = figure_of(terms, "importance")
    assert np.isnan(list(importance.values())).all()
