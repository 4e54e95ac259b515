"""Faults of a study that the values show. No column here has a name that means anything."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from solar_engine import Analysis, InputError
from solar_engine.tables.design import prepare
from solar_engine.tables.diagnostics.advice import design_warnings, duplicate_notes
from solar_engine.tables.reading import read_bytes
from tests.files import as_csv
from tests.outcomes import outcomes

TRIAL = outcomes("cox", 300)[["a", "b", "y", "status"]]
DIED, SURVIVAL = TRIAL.status == "dead", {"event": "status"}


def warned(table, code, **settings):
    found = design_warnings(prepare(table, Analysis(target="y", **settings)))
    return [warning for warning in found if warning.code == code]


def mended(table, message, **settings):
    """The results, with every predictor in the model, once the first remedy is taken."""
    analysis = Analysis(target="y", methods=["solar-cv"], **settings)
    analysis = replace(analysis, **message.remedies[0].changed_settings(vars(analysis)))
    controls = prepare(table, analysis).plan.predictors
    return replace(analysis, keep=controls).run(table.assign(z=np.sin(np.arange(len(table)))))


def slopes(results, names):
    return [results.lead.coefficients[name] for name in names]


def test_censored_rows_without_a_time_are_warned_of_and_joined():
    table = TRIAL.assign(y=TRIAL.y.where(DIED), v=TRIAL.y.mask(DIED))
    (warning,) = warned(table, "lost-by-outcome", **SURVIVAL)
    assert warning.startswith(f"All {sum(~DIED)} censored rows")
    results = mended(table, warning, **SURVIVAL)
    expected = sm.PHReg(TRIAL.y, TRIAL[["a", "b"]], DIED, ties="efron").fit().params
    assert slopes(results, "ab") == pytest.approx(expected, rel=1e-4)
    assert results.rows_used == 300 and "v" not in results.design.plan.predictors


@pytest.mark.parametrize(
    ("family", "holed", "settings"),
    [
        ("cox", "status", SURVIVAL),
        ("cox", "a", {"missing": "drop"}),
        ("poisson", "years", {"exposure": "years"}),
        ("poisson", "years", {"weights": "years"}),
    ],
)
def test_rows_lost_by_their_outcome_are_warned_of_and_those_lost_by_chance_are_not(
    family, holed, settings
):
    table, rng = outcomes(family), np.random.default_rng(0)
    is_lost = (table.y > table.y.quantile(0.7)) & (rng.random(600) < 0.3)
    assert warned(
        table.assign(**{holed: table[holed].mask(is_lost)}), "lost-by-outcome", **settings
    )
    for _ in range(10):
        by_chance = table.assign(**{holed: table[holed].mask(rng.permutation(is_lost))})
        assert not warned(by_chance, "lost-by-outcome", **settings)


def test_rows_without_exposure_or_count_are_no_loss():
    table = outcomes("poisson")
    table.loc[table.index[table.y == 0][:60], "years"] = 0
    assert not warned(table, "lost-by-outcome", exposure="years")


def test_a_second_endpoint_is_named_with_its_status():
    is_earlier = np.random.default_rng(0).random(300) < 0.4
    table = TRIAL.assign(u=TRIAL.index % 2, v=TRIAL.y.mask(is_earlier, TRIAL.y / 2))
    (warning,) = warned(table.assign(w=1 * (DIED | is_earlier)), "other-endpoint", **SURVIVAL)
    assert warning.remedies[0].add == {"exclude": ["v", "w"]}
    assert not warned(table.assign(v=TRIAL.y.to_numpy()[::-1]), "other-endpoint", **SURVIVAL)


@pytest.mark.parametrize(
    "version",
    [np.log, pd.Series.rank, lambda y: -y.round(), lambda y: pd.qcut(y, 8, [*"qwertzui"])],
)
def test_a_monotone_version_of_the_response_is_warned_of_even_with_gaps(version):
    table = TRIAL[["a", "b"]].assign(y=np.exp(TRIAL.a / 2))
    table["v"] = version(table.y).mask(table.index % 5 == 0)
    assert warned(table, "band-of-response")[0].remedies[0].add == {"exclude": ["a", "v"]}
    assert not warned(table.assign(y=table.y + TRIAL.b / 5), "band-of-response")


def earnings():
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"a": rng.normal(size=400), "g": rng.integers(3, size=400)})
    return table.assign(y=np.exp(table.a / 2 + rng.normal(size=400))), rng


def test_a_logarithm_that_writes_zero_for_none_is_a_version_from_either_side():
    table, rng = earnings()
    is_none = rng.random(400) < 0.3
    plain, logged = table.y.mask(is_none, 0), np.log(table.y).mask(is_none, 0)
    for y, v in (plain, logged), (logged, plain), (table.y, logged):
        (warning,) = warned(table.assign(y=y, v=v), "band-of-response")
        assert warning.remedies[0].add == {"exclude": ["v"]}
        noisy = v * rng.lognormal(0, 0.1, 400)
        assert not warned(table.assign(y=y, v=noisy), "band-of-response")


def test_the_response_before_a_deflator_is_a_version_and_the_period_stays():
    table, rng = earnings()
    table = table.assign(y=np.log(table.y), v=table.y * np.array([1, 3, 1.5])[table.g])
    (warning,) = warned(table, "band-of-response")
    assert warning.remedies[0].add == {"exclude": ["v"]} and warning.columns == ("y", "v", "g")
    assert not warned(table, "leak")
    assert not warned(table.assign(v=table.v * rng.lognormal(0, 0.1, 400)), "band-of-response")


def test_series_that_grow_within_each_group_are_no_versions():
    steps = pd.DataFrame(np.random.default_rng(0).exponential(size=(120, 2)), columns=[*"vy"])
    groups = steps.index % 4
    assert not warned(steps.groupby(groups).cumsum().assign(g=groups), "band-of-response")


@pytest.mark.parametrize("scale", [np.asarray, np.log])
def test_a_ratio_is_a_leak_on_the_log_scale(scale):
    table, rng = earnings()
    hours = rng.lognormal(size=400)
    table = table.assign(u=hours, v=table.y * hours, y=scale(table.y))
    (warning,) = warned(table, "leak")
    assert warning.remedies[0].add == {"exclude": ["u", "v"]}
    assert not warned(table.assign(v=table.v * rng.lognormal(0, 0.1, 400)), "leak")


def test_two_series_that_only_grow_are_no_versions_of_each_other():
    steps = np.random.default_rng(0).exponential(size=(50, 3))
    assert not warned(pd.DataFrame(steps.cumsum(axis=0), columns=[*"aby"]), "band-of-response")


def test_neither_subjects_numbered_by_arm_nor_a_strong_dose_is_a_clear_version():
    table = TRIAL[["a"]].assign(v=TRIAL.index // 3, y=1 * (TRIAL.index >= 150))
    assert not warned(table, "band-of-response")
    small = TRIAL[["a"]][:40].assign(y=TRIAL.b, v=lambda x: pd.qcut(x.y, 4, labels=False))
    assert not warned(small, "band-of-response")[0].remedies[0].is_recommended


def towns(power=1.0):
    rng = np.random.default_rng(0)
    x, size = rng.normal(size=300), rng.lognormal(5, 0.9, 300)
    return pd.DataFrame({"x": x, "v": size, "y": rng.poisson(size**power * np.exp(x / 2 - 3))})


@pytest.mark.parametrize(("power", "count"), [(1, 1), (0.5, 0), (1.6, 0)])
def test_a_population_is_known_by_its_slope(power, count):
    assert len(warned(towns(power), "likely-exposure", family="poisson")) == count


@pytest.mark.parametrize(("logarithm", "unit"), [(np.log, 1), (np.log, 200), (np.log10, 1)])
def test_an_exposure_that_is_a_logarithm_is_undone(logarithm, unit):
    table = towns().assign(v=lambda x: x.v / unit)
    assert not warned(table, "logged-exposure", exposure="v")
    logged = table.assign(v=logarithm(table.v))
    try:
        (message,) = warned(logged, "logged-exposure", exposure="v")
    except InputError as error:  # some are negative
        (message,) = error.args
    expected = sm.GLM(table.y, sm.add_constant(table.x), sm.families.Poisson(), exposure=table.v)
    lead = mended(logged, message, exposure="v").lead
    assert [lead.intercept, lead.coefficients["x"]] == pytest.approx(list(expected.fit().params))


def test_the_other_count_in_a_table_of_cells_gives_the_total():
    table = pd.DataFrame(np.indices((5, 4, 3)).reshape(3, -1).T, columns=[*"abc"])
    rng = np.random.default_rng(0)
    total = rng.integers(1, 30, 60)
    table["y"] = rng.binomial(total, 0.1 + table.a / 6)
    for second in (total, total - table.y):
        (warning,) = warned(table.assign(v=second), "likely-exposure", family="poisson")
        columns = (design := mended(table.assign(v=second), warning).design).columns
        assert np.array_equal(columns[design.plan.choices.exposure].values, total)
        assert "v" not in design.plan.predictors


def test_start_and_stop_rows_are_seen_in_any_order_and_even_if_the_start_is_left_out():
    long = TRIAL.assign(y=TRIAL.y * 9 + TRIAL.index % 9, v=0)
    cut = long[::2].assign(v=lambda x: x.y // 2)
    table = pd.concat([cut.assign(y=cut.v, v=0, status="alive"), cut, long[1::2]])
    for rows in (table.sort_index(kind="stable"), table.sample(frac=1, random_state=0)):
        (warning,) = warned(rows, "start-stop-rows", exclude=["v"], **SURVIVAL)
        assert "not to be trusted" in warning
    stage = np.minimum(TRIAL.index % 4, TRIAL.y - 1)
    assert not warned(TRIAL.assign(v=stage), "start-stop-rows", **SURVIVAL)


@pytest.mark.parametrize("code", [0, -1, 9999])
def test_a_code_that_fills_most_of_a_column_is_split_and_not_imputed(code):
    rng = np.random.default_rng(0)
    has, year, x = rng.random(2000) < 0.05, rng.integers(1934, 2016, 2000), rng.normal(size=2000)
    y = x + has * (1 + 0.03 * (year - 1980)) + rng.normal(size=2000)
    table = pd.DataFrame({"x": x, "v": np.where(has, year, code), "y": y})
    assert not read_bytes(as_csv(table)).doubts
    results = mended(table, *warned(table, "common-code"))
    expected = sm.OLS(y, np.column_stack([x, has * year, has, np.ones(2000)])).fit()
    assert slopes(results, ["x", "v, if any"]) == pytest.approx(expected.params[:2])
    at_the_mean = expected.params[2] + expected.params[1] * year[has].mean()
    assert slopes(results, ["has v"]) == pytest.approx([at_the_mean], abs=0.02)
    assert not results.warnings and not duplicate_notes(results.design)
    assert abs(np.corrcoef(results.design.X.T) - np.eye(4)).max() < 0.1


def test_an_amount_that_goes_on_from_its_zeros_is_no_code():
    table = TRIAL[["a", "y"]].assign(v=np.maximum(TRIAL.b - 0.5, 0))
    assert not warned(table, "common-code")
