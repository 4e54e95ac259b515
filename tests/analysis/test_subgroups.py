import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf

from solar_engine import Analysis, InputError
from tests.outcomes import SETTINGS, outcomes

SITES = ["north", "south", "west"]
ANALYSIS = Analysis(target="y")


def study(n=450, seed=0, slopes=(0, 1, 1)):
    """The effect of `a` is one of `slopes` in each site, and `b` confounds it."""
    rng = np.random.default_rng(seed)
    site, (a, b, c, noise) = rng.integers(3, size=n), rng.normal(size=(4, n))
    a += b
    y = np.take(slopes, site) * a + b + site + noise
    return pd.DataFrame({"y": y, "a": a, "b": b, "c": c, "site": np.take(SITES, site)})


def test_the_estimates_and_the_test_are_those_of_statsmodels():
    frame = study(slopes=(0.8, 1, 1))
    found = ANALYSIS.effect(frame, of="a", by="Site", errors="classical")
    each = smf.ols("y ~ a:site + site + b", frame).fit()
    names = [f"a:site[{x}]" for x in SITES]
    expected = np.column_stack([each.params[names], each.bse[names], each.conf_int().loc[names]])
    assert found.by[["coef", "se", "lower", "upper"]].to_numpy() == pytest.approx(expected)
    assert found.by["rows"].to_dict() == frame.site.value_counts().to_dict()
    common = smf.ols("y ~ a + site + b", frame).fit()
    assert found.p_differ == pytest.approx(each.compare_f_test(common)[1])
    robust = ANALYSIS.effect(frame, of="a", by="site").by["se"]
    assert robust.to_numpy() == pytest.approx(each.HC3_se[names], rel=0.02)  # or a floor


@pytest.mark.parametrize("family", SETTINGS)
def test_other_outcomes_agree_with_statsmodels(family):
    frame = outcomes(family).drop(columns=list("cde"))
    frame["site"] = 1 * (frame.site == "south")
    found = Analysis(family=family, keep=["b"], **SETTINGS[family]).effect(frame, of="a", by="site")
    X = frame[["a", "site", "b"]].assign(more=frame.a * frame.site)
    if family == "cox":
        model = sm.PHReg(frame.y, X, frame.status == "dead", ties="efron")
    elif family == "poisson":
        model = sm.GLM(frame.y, X.assign(one=1), sm.families.Poisson(), exposure=frame.years)
    else:
        model = sm.GLM(frame.y == "Yes", X.assign(one=1), sm.families.Binomial())
    fit = model.fit()
    slopes, p_values = np.asarray(fit.params), np.asarray(fit.pvalues)
    assert found.by["coef"].tolist() == pytest.approx([slopes[0], slopes[0] + slopes[3]], rel=1e-3)
    assert found.p_differ == pytest.approx(p_values[3], abs=0.05)


def test_a_confounder_that_acts_in_one_level_is_no_difference_in_the_effect():
    frame = study(slopes=(1, 1, 1))
    frame["y"] += 2 * frame.b * (frame.site == "west")
    assert smf.ols("y ~ a * site + b", frame).fit().pvalues["a:site[T.west]"] < 1e-6
    found = ANALYSIS.effect(frame, of="a", by="site")
    alone = [smf.ols("y ~ a + b", rows).fit().params["a"] for _, rows in frame.groupby("site")]
    assert found.by["coef"].tolist() == pytest.approx(alone) and found.p_differ > 0.01


def test_the_products_are_formed_before_the_levels_of_a_control_are_taken_out():
    frame = study(900).assign(firm=lambda f: [f"f{k % 150}" for k in f.index])
    found = Analysis(target="y", keep=["firm", "b"], exclude=["c"]).effect(frame, of="a", by="site")
    fit = smf.ols("y ~ a:site + site + b + firm", frame).fit()
    assert found.by["coef"].tolist() == pytest.approx([fit.params[f"a:site[{x}]"] for x in SITES])


def test_a_level_is_compared_with_the_reference_within_each_subgroup():
    frame = study(900).assign(arm=list("pppqqr") * 150)
    frame["y"] = frame.c / 10 + 2 * (frame.arm == "q") + 9 * (frame.arm == "r") * (frame.site < "o")
    found = ANALYSIS.effect(frame.drop(columns="c"), of="arm = q", by="site")
    assert found.by["coef"].tolist() == pytest.approx([2, 2, 2], abs=0.06)


def test_a_level_without_variation_has_no_estimate_and_blanks_are_not_tested():
    frame = study(900, slopes=(1, 1, 1))
    frame["y"] -= frame.a * (frame.site == "north")
    frame["a"] *= frame.site != "north"
    frame.loc[:99, "y"] += 3 * frame.a
    frame["site"] = frame.site.map(SITES.index).where(frame.index > 99)
    found = ANALYSIS.effect(frame, of="a", by="site")
    assert found.by.index.tolist() == ["0", "1", "2", "(missing)"]
    assert found.by["coef"].isna().tolist() == [True, False, False, False]
    assert found.p_differ > 0.01


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"by": "b"}, "2 to 12 values"),
        ({"by": "a"}, "measured before"),
        ({"by": "site", "after": ["site"]}, "measured before"),
        ({"by": "sight"}, "no column"),
        ({"after": "a"}, "after itself"),
    ],
)
def test_what_cannot_split_an_effect_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        ANALYSIS.effect(study(), of="a", **options)
