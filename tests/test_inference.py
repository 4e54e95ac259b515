import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from sklearn.linear_model import LassoLars
from sklearn.model_selection import KFold, ShuffleSplit
from statsmodels.stats.multitest import multipletests

from solar_engine import (
    Analysis,
    ForwardSelection,
    MultiSplit,
    ScreenAndClean,
    coefficient_table,
    split_test,
)
from solar_engine.analysis import inference
from solar_engine.cli import main
from solar_engine.inference import screen_and_clean
from solar_engine.inference.coefficients import P_VALUE, t_tests
from solar_engine.inference.multi_split import across_splits
from solar_engine.inference.permutation import f_statistics, permutation_p_values
from solar_engine.problem.problem import Problem
from solar_engine.simulation.designs import blocked, equicorrelated
from solar_engine.tables.design import prepare
from tests.files import houses

DATA = equicorrelated(90, 12, signals=(1, 0.5, 0.3), random_state=0)
GROUPS = np.arange(90) // 6


@pytest.mark.parametrize(
    ("errors", "kind"),
    [
        ("classical", {}),
        ("hc3", {"cov_type": "HC3"}),
        ("cluster", {"cov_type": "cluster", "cov_kwds": {"groups": GROUPS}}),
    ],
)
def test_coefficient_tables_equal_statsmodels(errors, kind):
    X, weights = DATA.X * np.geomspace(0.01, 100, 12) + 50, np.linspace(0.5, 2, 90)
    fit = sm.WLS(DATA.y, sm.add_constant(X[:, [0, 5, 11]]), weights).fit(use_t=True, **kind)
    expected = np.column_stack([fit.params, fit.bse, fit.tvalues, fit.pvalues, fit.conf_int(0.1)])
    given = {"sample_weight": weights, "groups": GROUPS}
    table = coefficient_table(X, DATA.y, [0, 5, 11], errors=errors, alpha=0.1, **given)
    np.testing.assert_allclose(table, expected[1:], rtol=1e-5)


@pytest.mark.parametrize(
    ("errors", "rare"), [("hc3", np.arange(90) == 7), ("cluster", GROUPS == 3)]
)
def test_a_variable_too_rare_for_robust_errors_gets_no_number(errors, rare):
    X = np.column_stack([DATA.X[:, 0], rare])
    table = coefficient_table(X, DATA.y, [0, 1], errors=errors, groups=GROUPS)
    assert table.p_value.isna().tolist() == [False, True]


def test_satterthwaite_keep_rare_indicators_from_passing_too_often():
    rng, X = np.random.default_rng(0), np.eye(100)[np.minimum(np.arange(800) // 5, 99)][:, :99]
    rates = []
    for careful in (False, True):
        problems = (Problem.of(X, rng.normal(size=800)) for _ in range(20))
        tests = [t_tests(x, x.rows, np.arange(99), "hc3", satterthwaite=careful) for x in problems]
        rates.append(np.mean(np.array(tests)[..., P_VALUE] <= 0.001))
    assert rates[0] > 0.005 > 0.002 > rates[1]


def held_out_p_values(train, test):
    columns = ForwardSelection().fit(DATA.X[train], DATA.y[train]).get_support(indices=True)
    p_values = np.ones(12)
    p_values[columns] = (
        sm.OLS(DATA.y[test], sm.add_constant(DATA.X[test][:, columns])).fit().pvalues[1:]
    )
    return p_values, len(columns)


def test_two_rounds_give_twice_the_mean_p_value():
    half = np.random.default_rng(5).permutation(90) >= 45
    expected = np.minimum(held_out_p_values(half, ~half)[0] + held_out_p_values(~half, half)[0], 1)
    found = split_test(
        DATA.X, DATA.y, screen=ForwardSelection(), errors="classical", random_state=5
    )
    assert expected.min() < 0.01
    np.testing.assert_allclose(found, expected)


def test_one_split_is_bonferroni_times_the_price_of_the_quantile():
    cv = ShuffleSplit(1, test_size=0.5, random_state=0)
    p_values, count = held_out_p_values(*next(cv.split(DATA.X)))
    model = MultiSplit(screen=ForwardSelection(), errors="classical", cv=cv).fit(DATA.X, DATA.y)
    np.testing.assert_allclose(
        model.p_values_, np.minimum(p_values * count * (1 - np.log(0.05)), 1)
    )


def test_the_adaptive_quantile_equals_its_definition():
    p_values = np.random.default_rng(0).random((50, 6)) ** 6
    quantiles = [
        np.quantile(p_values / g, g, axis=0, method="inverted_cdf")
        for g in np.arange(0.05, 1, 1e-4)
    ]
    expected = np.minimum((1 - np.log(0.05)) * np.min(quantiles, axis=0), 1)
    np.testing.assert_allclose(across_splits(p_values), expected, rtol=3e-3)


def test_multi_split_is_not_fooled_by_group_effects_once_it_knows_the_groups():
    def false_alarms(knows):
        count = 0
        for seed in range(8):
            rng, town = np.random.default_rng(seed), np.arange(400) % 40
            X, y = (
                rng.normal(size=(40, 10))[town],
                rng.normal(size=40)[town] + 0.3 * rng.normal(size=400),
            )
            model = MultiSplit(n_splits=8, random_state=0).fit(X, y, groups=town if knows else None)
            count += model.get_support().any()
        return count

    assert false_alarms(knows=False) >= 7
    assert false_alarms(knows=True) <= 1


@pytest.mark.parametrize("shape", [(30, 6), (12, 20)])
def test_fast_permutation_statistics_equal_refits(shape):
    rng = np.random.default_rng(0)
    roots = rng.uniform(0.5, 2, shape[0])
    fixed = np.linalg.qr(np.column_stack([roots, rng.normal(size=shape[0])]))[0]
    X, y = (a - fixed @ (fixed.T @ a) for a in (rng.normal(size=shape), rng.normal(size=shape[0])))
    penalties = rng.uniform(0.2, 9, shape[1])
    orders = np.array([np.arange(shape[0]), *(rng.permutation(shape[0]) for _ in range(7))])

    def rss(X, penalties):
        full = np.column_stack([X, fixed])
        fit = np.linalg.solve(full.T @ full + np.diag([*penalties, 0, 0]), full.T @ y)
        return np.sum((y - full @ fit) ** 2)

    expected = np.empty((shape[1], 8))
    for j, b in np.ndindex(expected.shape):
        permuted = X.copy()
        permuted[:, j] = (X[:, j] / roots)[orders[b]] * roots
        expected[j, b] = (
            rss(np.delete(X, j, axis=1), np.delete(penalties, j)) / rss(permuted, penalties) - 1
        )
    np.testing.assert_allclose(
        f_statistics(X, y, penalties, orders, fixed, roots), expected, atol=1e-9
    )


def test_the_observed_statistic_counts_among_the_permutations():
    assert permutation_p_values(np.array([[9.0, 1, 2, 3], [2, 1, 2, 3]])).tolist() == [0.25, 0.75]


def test_cleaning_uses_the_lassos_penalty_and_works_with_more_columns_than_rows(monkeypatch):
    data, seen = blocked("IND", 120, 100, n_signals=40, snr=8, random_state=0), {}

    def recording(X, y, penalties, *rest):
        seen.update(X=X, penalties=penalties)
        return f_statistics(X, y, penalties, *rest)

    monkeypatch.setattr(screen_and_clean, "f_statistics", recording)
    model = ScreenAndClean(cv=KFold(5), random_state=0).fit(data.X, data.y)
    assert seen["X"].shape[1] > seen["X"].shape[0]
    X, y = ((a[:96] - a[:96].mean(axis=0)) / a[:96].std(axis=0) for a in (data.X, data.y))
    grid = np.abs(X.T @ y).max() / 96 * np.geomspace(1, 0.01, 100)
    fits = {alpha: LassoLars(alpha=alpha).fit(X, y).coef_ for alpha in grid[30:]}
    wanted = [np.sort(96 * alpha / np.abs(b[b != 0])) for alpha, b in fits.items()]
    assert any(
        len(x) == len(seen["penalties"]) and np.allclose(x, seen["penalties"], rtol=1e-4)
        for x in wanted
    )
    assert model.p_values_.min() >= 1 / 1001


@pytest.mark.parametrize("cleaning", ["adaptive-ridge", "ridge", "ols", "univariate"])
def test_every_cleaning_finds_signals_and_few_false_ones(cleaning):
    draws = [blocked("IND", 200, 60, n_signals=8, random_state=seed) for seed in range(6)]
    models = [ScreenAndClean(cleaning=cleaning, random_state=0).fit(d.X, d.y) for d in draws]
    is_true = np.concatenate(
        [d.coefficients[m.get_support()] != 0 for d, m in zip(draws, models, strict=True)]
    )
    assert is_true.sum() >= 24
    assert is_true.mean() >= 0.85
    if cleaning == "univariate":
        alone = sm.OLS(draws[0].y, sm.add_constant(draws[0].X[:, 0])).fit()
        assert models[0].p_values_[0] == pytest.approx(alone.pvalues[1])
        expected = multipletests(models[0].p_values_, method="fdr_bh")[1]
        np.testing.assert_allclose(models[0].adjusted_p_values_, expected)


@pytest.mark.parametrize("cleaning", ["adaptive-ridge", "ols"])
def test_uneven_weights_bring_no_false_discoveries(cleaning):
    rates = []
    for seed in range(40):
        data = equicorrelated(200, 20, signals=(1,), correlation=0, random_state=seed)
        weights = np.random.default_rng([1, seed]).lognormal(0, 1.5, 200)
        model = ScreenAndClean(cleaning=cleaning, cv=3, n_permutations=300, random_state=0)
        support = model.fit(data.X, data.y, weights).get_support()
        rates.append(support[1:].sum() / max(support.sum(), 1))
    assert np.mean(rates) < 0.1


def test_what_cannot_be_tested_is_refused_or_blank_and_never_a_finding():
    with pytest.raises(ValueError, match="at least 12 groups"):
        MultiSplit().fit(DATA.X, DATA.y, groups=np.arange(90) % 8)
    exact = coefficient_table(DATA.X, 2 * DATA.X[:, 0], [0, 1, 2])
    assert exact.p_value.isna().tolist() == [False, True, True]
    analysis = Analysis(target="price", keep="size")
    found = inference.infer(analysis, prepare(houses(), analysis), inference.Tests()).p_values.loc[
        "size"
    ]
    assert found.multi_split < 0.001
    assert np.isnan(found.screen_and_clean)


def test_the_command_line_gives_every_kind_of_p_value(tmp_path, capsys):
    houses(120).assign(town=np.arange(120) // 5).to_csv(path := tmp_path / "t.csv", index=False)
    command = ["infer", str(path), "--target", "price"]
    assert main([*command, "--json", "--split-by", "town"]) == 0
    result = json.loads(capsys.readouterr().out)
    p_values = pd.DataFrame(result["p_values"]).T
    assert result["errors"] == "cluster"
    assert set(p_values.index[p_values.multi_split < 0.05]) == {"size", "age"}
    assert "Screen and clean did not run" in result["notes"][-1]
    assert main(command) == 0
    assert "2 variables pass the multi-split test" in capsys.readouterr().out
    assert main([*command, "--latest"]) == 2
    assert "time order" in capsys.readouterr().err
