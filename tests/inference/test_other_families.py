import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.special import expit

from solar_engine import Analysis, InputError, post_selection_table, treatment_effect
from solar_engine.analysis.questions import effect, inference, splitting
from solar_engine.reporting.questions import effect as effect_words
from solar_engine.reporting.questions.inference import report_table
from solar_engine.tables.design import prepare
from solar_engine.tables.diagnostics.advice import design_warnings
from tests.outcomes import SETTINGS, outcomes


def prepared(family, **choices):
    analysis = Analysis(**SETTINGS[family], **choices)
    return analysis, prepare(outcomes(family), analysis)


def statsmodels_fit(design, **options):
    if design.family.name == "cox":
        return sm.PHReg(design.y, design.X, design.response.events, ties="efron").fit(**options)
    family = sm.families.Binomial() if design.family.name == "binomial" else sm.families.Poisson()
    X = sm.add_constant(design.X, prepend=False)
    return sm.GLM(design.y, X, family, offset=design.problem.offset).fit(tol=1e-12, **options)


@pytest.mark.parametrize(
    ("family", "errors", "options"),
    [("binomial", "auto", {}), ("cox", "auto", {}), ("poisson", "classical", {"scale": "X2"})],
)
def test_the_table_equals_statsmodels(family, errors, options):
    analysis, design = prepared(family)
    table = inference.infer(
        analysis, design, inference.InferenceOptions(errors=errors)
    ).report.table
    fit, p = statsmodels_fit(design, **options), len(design.names)
    expected = [fit.params[:p], fit.bse[:p]]
    np.testing.assert_allclose(table.loc[design.names, ["coef", "se"]].T, expected, rtol=1e-5)
    assert set(table.index[table.p_adjusted <= 0.05]) == {"a", "b", "site"}


def test_overdispersed_counts_get_the_sandwich():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(4000, 2))
    y = rng.poisson(np.exp(1 + X[:, 0] / 2) * rng.gamma(1, 1, 4000))
    fit = sm.GLM(y, sm.add_constant(X), sm.families.Poisson()).fit(cov_type="HC0")
    np.testing.assert_allclose(post_selection_table(X, y, family="poisson").se, fit.bse[1:], 0.01)


@pytest.mark.parametrize("family", SETTINGS)
def test_copies_of_a_row_in_one_group_add_no_certainty(family):
    design = prepared(family)[1]
    y = np.column_stack([design.y, design.response.events]) if family == "cox" else design.y
    rows = np.repeat(np.arange(600), 5)
    once = post_selection_table(design.X, y, family=family)
    copied = post_selection_table(design.X[rows], y[rows], family=family, groups=rows)
    np.testing.assert_allclose(copied.se, once.se, rtol=0.16)


@pytest.mark.parametrize("family", ["poisson", "cox"])
def test_one_early_event_in_a_rare_level_is_no_finding(family):
    rng = np.random.default_rng(0)
    X = np.column_stack([np.arange(5000) % 2500 == 0, rng.normal(size=5000)])
    y = np.column_stack([np.arange(5000) + 2, rng.random(5000) < 0.01])
    y[0], y[1] = [2, 1], [1, 1]
    row = post_selection_table(X, y if family == "cox" else y[:, 1], family=family).loc["x0"]
    assert row.p_value > 0.05 and row.coef > 3


def test_separation_gets_a_finite_row_and_a_warning_and_spares_the_others():
    rng = np.random.default_rng(0)
    X = pd.DataFrame({"dose": rng.normal(size=300), "rare": np.arange(300) < 25})
    y = (rng.random(300) < expit(X.dose)) | X.rare
    with pytest.warns(UserWarning, match="Separation.*rare"):
        table = post_selection_table(X, y, family="binomial")
    rest = sm.Logit(y[25:], sm.add_constant(X.dose[25:])).fit(disp=0)
    assert table.coef["dose"] == pytest.approx(rest.params["dose"], rel=0.01)
    assert 1 < table.lower["rare"] < table.upper["rare"] < 15 and table.p_adjusted["rare"] < 1e-6
    with pytest.warns(UserWarning, match="Separation.*rare"):
        treatment_effect(X, y, "rare", family="binomial")


def test_a_level_in_which_nearly_all_have_the_event_passes():
    level, y = np.arange(500) < 30, np.arange(500) % 4 == 0
    y[1:30] = np.arange(1, 30) != 7
    table = post_selection_table(level[:, np.newaxis], y, family="binomial")
    assert table.p_value["x0"] < 0.001


@pytest.mark.parametrize("family", SETTINGS)
def test_among_many_columns_a_confounder_is_found(family):
    rng = np.random.default_rng(1)
    X = rng.normal(size=(500, 400))
    X[:, 0] += X[:, 1]
    risk = np.exp(0.8 * X[:, 1])
    y = {
        "binomial": rng.random(500) < risk / (1 + risk),
        "poisson": rng.poisson(risk),
        "cox": np.column_stack([rng.exponential(1 / risk), np.ones(500)]),
    }[family]
    found = treatment_effect(X, y, 0, family=family, random_state=0)
    assert "x1" in found.controls and found.lower < 0 < found.upper < found.unadjusted.coef
    table = post_selection_table(X, y, [0, 1], family=family, random_state=0)
    assert table.index[table.p_adjusted <= 0.05].tolist() == ["x1"]


def test_the_pages_give_odds_ratios_with_percentage_points():
    analysis, design = prepared("binomial")
    fit = statsmodels_fit(design)
    found = inference.infer(analysis, design, inference.InferenceOptions())
    row = report_table(found, design).table.set_index("Variable").loc["a"]
    assert (row["Step"], row["Odds ratio"]) == ("per 1", pytest.approx(np.exp(fit.params[0])))
    eta = fit.predict(which="linear")
    assert row["% points"] == pytest.approx(100 * np.mean(expit(eta + fit.params[0]) - expit(eta)))
    one = effect.estimate_effect(analysis, design, effect.EffectRequest(of="a"))
    words = effect_words.headline(one, design)
    assert f"the odds of “y = Yes” by an estimated {np.exp(one.effect.coef):.2f}" in words
    assert f"by +{one.points:.0f} percentage points" in words


def test_the_splitting_tests_need_a_number():
    with pytest.raises(InputError, match="needs a numeric outcome"):
        splitting.split_and_test(*prepared("cox"), splitting.SplittingOptions())


def test_a_treatment_gets_no_effect_from_the_values_that_it_hides():
    rng = np.random.default_rng(0)
    x, treated = rng.normal(size=4000), rng.random(4000) < 0.5
    is_known = rng.random(4000) > np.where(treated, 0.6, 0.1)
    frame = pd.DataFrame({"x": np.where(is_known, x, np.nan), "treated": 1 * treated})
    analysis = Analysis(target="y", family="poisson")
    design = prepare(frame.assign(y=rng.poisson(np.exp(1 + x))), analysis)
    found = effect.estimate_effect(analysis, design, effect.EffectRequest(of="treated")).effect
    assert found.lower < 0 < found.upper
    assert any("can bias the rate ratios" in text for text in design_warnings(design))


def test_matched_sets_are_warned_of():
    frame = outcomes("binomial", 240).assign(pair=[f"p{row // 4}" for row in range(240)])
    analysis = Analysis(target="y", keep=["pair"])
    found = effect.estimate_effect(analysis, prepare(frame, analysis), effect.EffectRequest(of="a"))
    assert any("exaggerates every ratio" in note for note in found.notes)


def test_a_few_zeros_among_zero_inflated_counts_are_no_finding():
    y = np.random.default_rng(0).poisson(20, 300) * (np.arange(300) % 2)
    with pytest.warns(UserWarning, match="Separation"):
        table = post_selection_table(
            np.isin(np.arange(300), [0, 2, 4, 6])[:, None], y, family="poisson"
        )
    assert table.p_value["x0"] > 1 / 16


def test_a_column_beside_its_square_gets_no_ratio_of_its_own():
    analysis, design = prepared("binomial", squares=["a"])
    found = inference.infer(analysis, design, inference.InferenceOptions())
    table = report_table(found, design).table.set_index("Variable")
    assert np.isnan(table["Odds ratio"]["a"]) and "no one ratio" in table["Note"]["a"]
    assert table["Odds ratio"]["b"] < 1
