"""Controls, weights, groups and validation: every method honours them or says that it cannot."""

import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from sklearn.model_selection import GroupKFold, KFold, ShuffleSplit, TimeSeriesSplit

from solar_engine import (
    Analysis,
    InputError,
    LassoSelector,
    ScreenAndClean,
    Solar,
    SolarCV,
    holdout_test,
)
from solar_engine.analysis.prediction_error import out_of_sample_r2
from solar_engine.cli import main
from solar_engine.problem import splits
from solar_engine.problem.problem import Problem
from solar_engine.simulation.designs import equicorrelated
from solar_engine.solvers.lar.paths import entry_order
from tests import textbook
from tests.files import houses
from tests.test_selectors import EVERY_SELECTOR

DATA = equicorrelated(90, 14, random_state=0)
SHAPES = pytest.mark.parametrize("shape", [(90, 14), (30, 40)])


@SHAPES
def test_lar_with_controls_is_lar_on_what_they_leave(shape):
    data = equicorrelated(*shape, random_state=1)
    basis, _ = np.linalg.qr(sm.add_constant(data.X[:, -2:]))
    X, y = (a - basis @ (basis.T @ a) for a in (data.X[:, :-2], data.y))
    problem = Problem.of(data.X, data.y, controls=[shape[1] - 2, shape[1] - 1])
    assert entry_order(problem, 12).tolist() == textbook.lar(X, y)[0][:12]


@SHAPES
def test_weighted_lar_is_lar_on_repeated_rows(shape):
    data = equicorrelated(*shape, random_state=1)
    weights = np.random.default_rng(0).integers(0, 4, shape[0])
    expected, _ = textbook.lar(data.X.repeat(weights, axis=0), data.y.repeat(weights))
    assert (
        entry_order(Problem.of(data.X, data.y, weights=weights * 1.0), 12).tolist() == expected[:12]
    )


@EVERY_SELECTOR
def test_controls_stay_and_are_fitted_in_full(selector):
    model = selector(keep=[11, 13], random_state=0).fit(DATA.X, DATA.y)
    assert model.get_support()[[2, 3, 4, 11, 13]].all()
    residuals = DATA.y - model.predict(DATA.X)
    np.testing.assert_allclose(residuals @ DATA.X[:, [11, 13]], 0, atol=1e-6)


@EVERY_SELECTOR
def test_whole_weights_equal_repeated_rows(selector):
    weights = np.random.default_rng(0).integers(0, 4, 90)
    fold = np.arange(90) % 5

    def fit(rows, weights):
        cv = [(np.flatnonzero(fold[rows] != k), np.flatnonzero(fold[rows] == k)) for k in range(5)]
        return selector(cv=cv, random_state=0).fit(DATA.X[rows], DATA.y[rows], weights)

    weighted, repeated = fit(np.arange(90), weights), fit(np.arange(90).repeat(weights), None)
    if hasattr(weighted, "p_values_"):  # a copy of a row is more evidence, and a weight is not
        rows, support = np.arange(90).repeat(weights), weighted.get_support()
        repeated.coef_[:] = 0
        repeated.coef_[support] = textbook.ols(DATA.X[rows][:, support], DATA.y[rows])[1:]
    np.testing.assert_allclose(weighted.coef_, repeated.coef_, atol=1e-5)
    assert np.abs(weighted.coef_ - fit(np.arange(90), None).coef_).max() > 0.01


@EVERY_SELECTOR
def test_groups_enter_together_or_are_refused(selector):
    model = selector(column_groups=[[4, 9, 12], [6, 7]], random_state=0)
    if not model._selects_groups:
        with pytest.raises(ValueError, match="cannot select groups"):
            model.fit(DATA.X, DATA.y)
        return
    support = model.fit(DATA.X, DATA.y).get_support()
    assert support[[4, 9, 12]].all()
    assert support[6] == support[7]


@pytest.mark.parametrize("selector", [Solar, SolarCV])
def test_a_large_useless_group_hides_nothing(selector):
    data = equicorrelated(400, 100, random_state=0)
    model = selector(column_groups=[range(40, 100)], random_state=0).fit(data.X, data.y)
    assert model.path_scores_[:5].min() > 0.8
    assert len(set(model.path_scores_[40:])) == 1


def test_the_scale_of_the_weights_changes_nothing():
    weights = np.random.default_rng(0).integers(1, 9, 90)
    small, large = (SolarCV(random_state=0).fit(DATA.X, DATA.y, weights * x) for x in (0.01, 1000))
    np.testing.assert_allclose(small.coef_, large.coef_)


def test_tiny_weights_are_not_mistaken_for_whole_ones():
    data = equicorrelated(60, 100, random_state=0)
    tiny, plain = (Solar(random_state=0).fit(data.X, data.y, np.full(60, x)) for x in (1e-10, 1))
    np.testing.assert_allclose(tiny.coef_, plain.coef_)


def drawn_splits(problem):
    rng = np.random.default_rng(0)
    pairs = [splits.hold_out(problem, 0.2, rng), *zip(*splits.folds(problem, 5, rng), strict=True)]
    return [(np.flatnonzero(train), np.flatnonzero(test)) for train, test in pairs]


@pytest.mark.parametrize("is_ordered", [False, True])
def test_no_split_divides_a_cluster(is_ordered):
    clusters = np.random.default_rng(0).geometric(0.2, 90)
    clusters = np.sort(clusters) if is_ordered else clusters
    problem = Problem.of(DATA.X, DATA.y, row_groups=clusters, is_ordered=is_ordered)
    for train, test in drawn_splits(problem):
        assert min(len(train), len(test)) > 0
        assert not set(clusters[train]) & set(clusters[test])


def test_ordered_rows_are_tested_after_they_are_learnt():
    pairs = drawn_splits(Problem.of(DATA.X, DATA.y, is_ordered=True))
    assert pairs[0][1].tolist() == list(range(72, 90))
    assert np.concatenate([test for _, test in pairs[1:]]).tolist() == list(range(45, 90))
    assert all(train.tolist() == list(range(test[0])) for train, test in pairs)


def test_rows_of_one_time_stay_together_and_a_panel_cannot_be_split_both_ways():
    panel = houses(120).assign(year=np.arange(120) % 3 + 2000, firm=np.arange(120) // 3)
    latest = {"target": "price", "validation": "latest", "order_by": "year", "methods": "solar"}
    design = Analysis(**latest).run(panel).design
    years = design.columns["year"].values
    assert all(years[a].max() < years[b].min() for a, b in drawn_splits(design.problem))
    with pytest.raises(InputError, match="overlap in time"):
        Analysis(**latest, split_by="firm").run(panel)


def test_one_huge_weight_is_a_warning_and_not_an_empty_finding():
    results = Analysis(target="price", weights="w", methods="solar-cv").run(
        houses().assign(w=[300] + [1] * 79)
    )
    assert {"size", "age"} <= set(results.methods["solar-cv"].selected)
    assert "uneven" in results.warnings[0]


def towns(seed):
    """Only `x` matters, but 30 traits of the towns can mimic the towns' own random effects."""
    rng = np.random.default_rng(seed)
    town = np.arange(600) % 25
    frame = pd.DataFrame(rng.normal(size=(25, 30))[town]).assign(x=rng.normal(size=600), town=town)
    return frame.assign(y=2 * frame.x + rng.normal(size=25)[town] + 0.3 * rng.normal(size=600))


@pytest.mark.parametrize("name", ["solar-cv", "bsolar", "lasso"])
def test_validating_by_group_stops_a_method_memorising_the_groups(name):
    def size(seed, **choices):
        analysis = Analysis(target="y", methods=name, options={"lasso": {"rule": "1se"}}, **choices)
        return len(analysis.run(towns(seed)).methods[name].selected)

    random = np.mean([size(seed, exclude="town") for seed in range(3)])
    assert np.mean([size(seed, split_by="town") for seed in range(3)]) < random / 2


def test_unseen_r2_follows_the_validation():
    def r2(frame, **choices):
        analysis = Analysis(target="y", methods="solar-cv", **choices)
        return out_of_sample_r2(analysis, "solar-cv", analysis.run(frame).design)

    assert r2(towns(0), exclude="town") > 0.95 > 0.9 > r2(towns(0), split_by="town")
    day = np.random.default_rng(0).permutation(200) + 100
    drifting = houses(200).assign(
        day=day, y=lambda f: f["size"] * np.where(day < 260, 1, -1) + f.a / 9
    )
    latest = {"validation": "latest", "order_by": "day"}
    assert r2(drifting, exclude="price") > 0.2 > 0 > r2(drifting, exclude="price", **latest)


@EVERY_SELECTOR
def test_any_splitter_serves(selector):
    data = equicorrelated(240, 14, random_state=0)
    for cv in (GroupKFold(3), TimeSeriesSplit(3), ShuffleSplit(1, test_size=0.3, random_state=0)):
        model = selector(cv=cv, random_state=0)
        groups = np.arange(240) // 6 if isinstance(cv, GroupKFold) else None
        if groups is not None and isinstance(model, ScreenAndClean):
            with pytest.raises(ValueError, match="cannot honour groups"):
                model.fit(data.X, data.y, groups=groups)
            model.set_params(cleaning="ols")
        assert model.fit(data.X, data.y, groups=groups).get_support()[2:5].all()


@pytest.mark.filterwarnings("ignore:The groups parameter is ignored")
@pytest.mark.parametrize(
    ("options", "given", "cause"),
    [
        ({"cv": KFold(3)}, {"groups": np.arange(90) % 9}, "both sides"),
        ({"cv": KFold(3), "validation": "latest"}, {}, "earlier rows"),
        ({"keep": ["age"]}, {}, "keep names"),
        ({}, {"sample_weight": -np.ones(90)}, "negative"),
        ({}, {"groups": np.zeros(90)}, "too few groups"),
    ],
)
def test_what_cannot_be_honoured_is_refused(options, given, cause):
    with pytest.raises(ValueError, match=cause):
        LassoSelector(**options).fit(DATA.X, DATA.y, **given)


def test_weighted_holdout_tests_equal_statsmodels():
    weights = np.random.default_rng(1).uniform(0.2, 3, 90)
    fold = np.random.default_rng(0).permutation(90) % 2
    X = sm.add_constant(DATA.X[:, :3])
    fits = [sm.WLS(DATA.y[rows], X[rows], weights[rows]).fit() for rows in (fold == 0, fold == 1)]
    table = holdout_test(DATA.X, DATA.y, [0, 1, 2], random_state=0, sample_weight=weights)
    np.testing.assert_allclose(table.se, np.mean([fit.bse[1:] for fit in fits], axis=0))


def test_the_command_line_offers_it_all(tmp_path, capsys):
    frame = houses(120).assign(
        w=np.arange(120) % 4, kind=list("xxxyyz") * 20, town=np.arange(120) // 7
    )
    frame["price"] += 4 * (frame.kind == "z")
    frame.to_csv(path := tmp_path / "table.csv", index=False)
    flags = "--keep c --weights w --group-levels --group size b --split-by town --latest --json"
    assert main(["select", str(path), "--target", "price", *flags.split()]) == 0
    result = json.loads(capsys.readouterr().out)
    model = result["methods"]["solar-cv"]
    assert (result["rows_used"], set(result["failures"])) == (90, {"lasso", "elastic-net"})
    assert model["selected"] == ["size", "age", "b", "c", "kind = y", "kind = z"]
    X = frame[["size", "age", "b", "c"]].assign(y=frame.kind == "y", z=frame.kind == "z") * 1.0
    expected = sm.WLS(frame.price, sm.add_constant(X), frame.w).fit()
    assert list(model["coefficients"].values()) == pytest.approx(expected.params[1:].tolist())
    assert model["r2"] == pytest.approx(expected.rsquared)


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"keep": "a", "exclude": "a"}, "cannot be kept"),
        ({"weights": "a"}, "0 or more"),
        ({"split_by": "two"}, "at least 5 groups"),
        ({"order_by": "a"}, "latest"),
        ({"methods": "lasso", "column_groups": [["a", "b"]]}, "cannot select groups"),
    ],
)
def test_an_analysis_names_what_it_cannot_do(choices, cause):
    with pytest.raises(InputError, match=cause):
        Analysis(target="price", **choices).run(houses().assign(two=[0, 1] * 40))
