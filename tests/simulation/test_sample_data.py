"""The shipped sample files, and the truth behind the simulated one."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from sklearn.datasets import load_diabetes

from solar_engine import Analysis, read_table
from solar_engine.simulation import stories
from solar_engine.simulation.samples import SAMPLES
from solar_engine.simulation.sydney import TRUE_EFFECTS, simulate_sydney

FOLDER = Path(__file__).parents[2] / "sample_data"


def read(name):
    # Only an empty cell is missing: by default pandas would also drop the level "None".
    return pd.read_csv(FOLDER / name, keep_default_na=False, na_values=[""])


@pytest.fixture(scope="module")
def sydney():
    return read("sydney_simulated.csv")


@pytest.fixture(scope="module")
def design(sydney):
    return sm.add_constant(sydney.drop(columns="Price"))


@pytest.fixture(scope="module")
def log_fit(sydney, design):
    return sm.OLS(np.log(sydney["Price"]), design).fit()


def test_shipped_sydney_file_is_the_generators_output(sydney):
    pd.testing.assert_frame_equal(sydney, simulate_sydney(), rtol=1e-12)


def test_sydney_has_the_papers_shape_and_stays_small(sydney):
    assert sydney.shape == (11_974, 58)
    assert sydney.columns[0] == "Price"
    assert (sydney >= 0).all(axis=None)
    assert (FOLDER / "sydney_simulated.csv").stat().st_size <= 4_000_000


def test_least_squares_recovers_the_true_effects(log_fit):
    for name, effect in TRUE_EFFECTS.items():
        assert abs(log_fit.params[name] - effect) < 3 * log_fit.bse[name], name
        assert abs(log_fit.tvalues[name]) > 5, name


def test_the_other_variables_have_no_effect(sydney, design, log_fit):
    true_fit = sm.OLS(np.log(sydney["Price"]), design[["const", *TRUE_EFFECTS]]).fit()
    _, p_value, n_null = log_fit.compare_f_test(true_fit)
    assert n_null == 46
    assert p_value > 0.05
    assert log_fit.pvalues.drop(["const", *TRUE_EFFECTS]).min() > 0.05 / n_null


def test_prices_are_skewed_and_fit_about_as_well_as_in_the_paper(sydney, design, log_fit):
    assert 500_000 < sydney["Price"].median() < 750_000
    assert sydney["Price"].skew() > 2
    assert 0.73 < log_fit.rsquared < 0.76
    assert 0.5 < sm.OLS(sydney["Price"], design).fit().rsquared < 0.6


@pytest.mark.parametrize(
    ("block", "at_least"),
    [
        ("Bedrooms|Baths|Parking|AreaSize", 0.3),
        ("^Dist", 0.3),
        ("Mortgage|Rent|Income", 0.6),
        ("Offences", 0.7),
        ("ICSEA|Y[35]$", 0.8),
    ],
)
def test_blocks_are_correlated(sydney, block, at_least):
    correlations = sydney.filter(regex=block).corr().to_numpy()
    assert correlations[np.triu_indices_from(correlations, k=1)].mean() > at_least


def test_houses_share_the_figures_of_their_suburb_and_school(sydney):
    frame = simulate_sydney(with_suburb=True)
    pd.testing.assert_frame_equal(frame.drop(columns="Suburb"), sydney, rtol=1e-12)
    by_suburb = frame.filter(regex="Suburb|Population|Offences").groupby("Suburb")
    assert by_suburb.ngroups <= 400
    assert (by_suburb.nunique() == 1).all(axis=None)
    assert len(frame.filter(regex="ICSEA|Y[35]$").drop_duplicates()) <= 600


def test_size_and_seed_are_honoured():
    frame = simulate_sydney(50, random_state=1)
    assert frame.shape == (50, 58)
    assert not frame.equals(simulate_sydney(50, random_state=2))
    with pytest.raises(ValueError, match="n_rows"):
        simulate_sydney(0)


def test_diabetes_is_scikit_learns_in_original_units():
    frame = read("diabetes.csv")
    X, y = load_diabetes(return_X_y=True, scaled=False)
    np.testing.assert_allclose(frame.drop(columns="progression"), X)
    np.testing.assert_allclose(frame["progression"], y)


def test_ames_keeps_the_level_none_and_has_no_missing_values():
    frame = read("ames.csv")
    assert frame.shape == (2_930, 74)
    assert frame.notna().all(axis=None)
    assert (frame["Mas_Vnr_Type"] == "None").sum() == 1_775
    assert (frame["Misc_Feature"] == "None").sum() == 2_824
    assert (frame["Sale_Price"] > 0).all()


def test_permeability_has_more_variables_than_rows():
    fingerprints = read("permeability.csv").drop(columns="permeability")
    assert fingerprints.shape == (165, 1_107)
    assert fingerprints.isin([0, 1]).all(axis=None)


@pytest.mark.parametrize(
    ("family", "simulate", "true_causes", "decoy"),
    [
        ("binomial", stories.simulate_staff, ["YearsHere"], "Salary"),
        ("poisson", stories.simulate_claims, ["YearsInsured"], "LoyaltyScheme = Yes"),
        ("cox", stories.simulate_patients, ["TumourMm", "Nodes"], "Marker"),
    ],
)
def test_each_story_is_found_and_its_trap_springs(family, simulate, true_causes, decoy):
    sample = next(x for x in SAMPLES if x.outcome.family == family)
    assert sample.path.read_text() == simulate().to_csv(index=False, lineterminator="\n")
    table, analysis = read_table(sample.path), Analysis(**sample.settings, methods=["solar-cv"])
    results = analysis.run(table)
    assert {name.split(" = ")[0] for name in results.lead.selected} == set(sample.truth.columns)
    assert not results.warnings
    assert decoy in replace(analysis, exclude=true_causes, exposure=None).run(table).lead.selected
