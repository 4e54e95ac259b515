"""Solar CV where the rows are not alike."""

import numpy as np
import pandas as pd
import pytest

from solar_engine import Analysis, SolarCV
from solar_engine.analysis.explaining.table import TermTable
from solar_engine.reporting.summary import summarize
from solar_engine.reporting.tables import comparison, path_table, scoreboard, t_test_table
from solar_engine.reporting.terminal import results_as_json, results_as_text
from solar_engine.simulation.designs import blocked
from tests.inference.hard_designs import series


def false_and_missed(supports, n_true):
    supports = np.array(list(supports))
    return supports[:, n_true:].sum(axis=1).mean(), (~supports[:, :n_true]).sum(axis=1).mean()


def test_indicators_of_noisy_rows_are_not_taken_for_effects():
    def support(seed):
        rng = np.random.default_rng(seed)
        level = np.minimum(np.arange(1500) // 12, 30)
        X = np.column_stack([rng.normal(size=(1500, 2)), np.eye(31)[level, :30]])
        y = X[:, 0] + X[:, 1] + rng.normal(size=1500) * np.where(level < 12, 6, 1)
        return SolarCV(random_state=seed).fit(X, y).get_support()

    false, missed = false_and_missed(map(support, range(10)), 2)
    assert false <= 0.6 and missed == 0


@pytest.mark.parametrize("are_precisions", [True, False])
def test_uneven_weights_of_either_kind_hide_nothing_and_invent_little(are_precisions):
    def support(seed):
        rng = np.random.default_rng(seed)
        X, weights = rng.normal(size=(2000, 50)), np.exp(1.5 * rng.normal(size=2000))
        error = weights.sum() ** -0.5 if are_precisions else np.linalg.norm(weights) / weights.sum()
        noise = rng.normal(size=2000) / np.sqrt(weights if are_precisions else 1)
        y = 6 * error * X[:, :5].sum(axis=1) + noise
        return SolarCV(random_state=seed).fit(X, y, weights).get_support()

    false, missed = false_and_missed(map(support, range(10)), 5)
    assert false <= 0.6 and missed <= 0.5


@pytest.mark.parametrize("persistence", [0.9, 1])
def test_unrelated_series_are_not_selected(persistence):
    model = SolarCV(validation="latest", random_state=0)
    supports = (model.fit(*series(seed, persistence, 500, 30)).get_support() for seed in range(10))
    false, missed = false_and_missed(supports, 1)
    assert false <= 0.6 and missed == 0


def test_rows_that_look_like_a_series_get_a_hint():
    def has_hint(frame, **choices):
        notes = Analysis(target="y", methods="solar", **choices).run(frame).notes
        return any("autocorrelation" in note for note in notes)

    X, y = series(0, 0.9)
    frame = pd.DataFrame(X).assign(y=y)
    shuffled = frame.assign(day=pd.date_range("2020-01-01", periods=300)).sample(
        frac=1, random_state=0
    )
    assert has_hint(frame) and has_hint(shuffled)
    assert not has_hint(frame, validation="latest")
    assert not has_hint(shuffled.drop(columns="day")) and not has_hint(frame.sort_values("y"))


def test_members_of_a_block_are_marked_everywhere_and_not_counted():
    data = blocked("GROUP", n=250, p=100, random_state=0)
    results = Analysis(target="y", methods=["solar-cv", "lasso"]).run(data.table)
    model, estimator = results.methods["solar-cv"], SolarCV(random_state=0).fit(data.X, data.y)
    members, n_found = set(model.block_only), len(model.selected) - len(model.block_only)
    assert len(members) > 3 and members == set(np.array(data.names)[estimator.block_only_])
    sentences = summarize(results)
    assert sentences[0].startswith(f"Solar CV selects {n_found} of")
    assert f"{len(members)} more only as members of a correlated block" in sentences[1]
    assert scoreboard([model], {}).table.loc[0, ["Selected", "Block only"]].tolist() == [
        n_found,
        len(members),
    ]
    terms = TermTable(results)
    table = comparison(terms).table.set_index("Variable")
    assert set(table.index[table["Block only"] == "Solar CV"]) == members
    assert table.loc[list(members), "Selected by"].max() <= 1
    for sheet in (path_table(terms, model), t_test_table(terms, model)):
        assert {f"{name} (block only)" for name in members} <= set(sheet.table["Variable"])
    assert results_as_text(results, 0, None).count("*") == len(members)
    assert set(results_as_json(results, 0, None)["methods"]["solar-cv"]["block_only"]) == members
    assert model.moved_to(5).block_only == []


def test_a_few_wild_rows_that_work_against_an_effect_do_not_hide_it():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(2000, 10))
    y = X[:, 0] + X[:, 1] + rng.normal(size=2000)
    X[:2, 1], y[:2] = 25, -12
    assert SolarCV(random_state=0).fit(X, y).get_support(indices=True).tolist() == [0, 1]
