import numpy as np
import pytest
import statsmodels.api as sm
from sklearn.linear_model import LassoLars
from sklearn.model_selection import KFold
from statsmodels.stats.multitest import multipletests

from solar_engine import (
    ScreenAndClean,
)
from solar_engine.inference import screen_and_clean
from solar_engine.inference.permutation import f_statistics
from solar_engine.simulation.designs import blocked, equicorrelated


def test_cleaning_uses_the_lassos_penalty_and_works_with_more_columns_than_rows(monkeypatch):
    data, seen = blocked("IND", 120, 100, n_signals=40, snr=8, random_state=0), {}

    def recording(X, y, penalties, orders, **rest):
        seen.update(X=X, penalties=penalties)
        return f_statistics(X, y, penalties, orders, **rest)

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
