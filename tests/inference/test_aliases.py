import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from solar_engine import Analysis, InputError
from solar_engine.analysis.questions.aliases import aliases, carried_over
from solar_engine.analysis.questions.effect import EffectRequest, estimate_effect
from solar_engine.analysis.questions.inference import InferenceOptions, infer
from solar_engine.analysis.questions.tested_rows import for_tests
from solar_engine.tables.design import prepare
from tests.files import houses

H, ROWS = houses(240), np.arange(240)
TOWN, REGION = [f"t{k}" for k in ROWS % 6], [f"r{k}" for k in ROWS % 3]
FIRMS = H.assign(firm=[f"f{k}" for k in ROWS % 60], founded=np.cos(ROWS % 60))
SEXES = H.assign(sex=np.where(ROWS % 2, "f", "m"), code=ROWS % 2, price=H.price + 9 * (ROWS % 2))
TOTAL = H.assign(total=H.a + H.b)


def designed(frame, **choices):
    analysis = Analysis(target="price", **choices)
    return analysis, prepare(frame, analysis)


# fmt: off
CASES = {
    "none": (H.assign(near=H.a + 1e-5 * np.sin(ROWS)), {}, {}),
    "other units": (H.assign(f=32 + 1.8 * H.a), {}, {"f": ["a"]}),
    "three copies": (H.assign(d=-H.a, e=2 * H.a), {}, {"d": ["a"], "e": ["a"]}),
    "a code": (SEXES, {}, {"code": ["sex"]}),
    "a control stays": (SEXES, {"keep": ["code"]}, {"sex": ["code"]}),
    "a factor stays": (SEXES, {"interactions": ["code", "a"]}, {"sex": ["code"]}),
    "a total": (TOTAL, {}, {"total": ["a", "b"]}),
    "a total of curves": (TOTAL, {"curves": ["a", "b", "total"]}, {"total": ["a", "b"]}),
    "a coarser category": (H.assign(region=REGION, town=TOWN), {}, {"region": ["town"]}),
    "a coarser control": (H.assign(region=REGION, town=TOWN), {"keep": ["region"]}, {}),
    "one shared level": (
        H.assign(region=REGION, kind=np.where(ROWS % 3, np.take([*"pq"], ROWS % 2), "r")), {}, {}),
    "the one with blanks": (TOTAL.assign(a=H.a.mask(ROWS < 30)), {}, {"a": ["b", "total"]}),
    "constant where another is known": (
        H.assign(has=ROWS % 2, year=H.c.where(ROWS % 2 > 0) ** 2), {}, {}),
    "within a control": (FIRMS, {"keep": ["firm"]}, {"founded": ["firm"]}),
    "a sum within a control": (
        FIRMS.assign(founded=FIRMS.founded + H.a), {"keep": ["firm"]}, {"founded": ["a", "firm"]}),
    "within random intercepts": (FIRMS, {"shrink": ["firm"]}, {}),
}
# fmt: on


@pytest.mark.parametrize("name", CASES)
def test_which_predictors_go(name):
    frame, choices, expected = CASES[name]
    found = aliases(designed(frame, **choices)[1])
    assert {alias: sorted(sources) for alias, sources in found.items()} == expected


def test_among_more_columns_than_rows_only_copies_go():
    wide = pd.DataFrame(np.random.default_rng(0).normal(size=(30, 60))).add_prefix("x")
    wide.loc[:3, "x59"] = np.nan
    wide = wide.assign(town=TOWN[:30], price=H.price[:30], twice=2 * wide.x59)
    wide["renamed"] = wide.town.map(dict(zip(TOWN, "zyxwvu", strict=False)))
    assert aliases(designed(wide)[1]) == {"twice": ["x59"], "renamed": ["town"]}


def test_the_table_is_the_fit_without_the_alias():
    found = infer(*designed(SEXES), InferenceOptions(errors="classical"))
    fit = sm.OLS.from_formula("price ~ size + age + a + b + c + sex", SEXES).fit()
    (sex,) = found.shown.index[found.shown.index.str.startswith("sex")]
    assert abs(found.shown.coef[sex]) == pytest.approx(abs(fit.params["sex[T.m]"]))
    assert found.shown.is_selected[sex] and found.n_terms == 6
    assert "leave out “code”, which follows exactly from “sex”" in found.notes[0]


def test_a_selected_alias_selects_its_sources():
    design = designed(TOTAL)[1]
    tested, selected = for_tests(design)[0], np.array([design.names.index("total")])
    columns = carried_over(selected, design, tested, aliases(design))
    assert [tested.names[j] for j in columns] == ["a", "b"]


def test_either_twin_has_an_effect_but_a_total_beside_its_parts_has_none():
    def effect(frame, name):
        return estimate_effect(*designed(frame), EffectRequest(of=name)).effect.coef

    assert abs(effect(SEXES, "sex")) == pytest.approx(effect(SEXES, "code"))
    assert effect(SEXES, "code") == pytest.approx(9, abs=1)
    with pytest.raises(InputError, match="follows exactly from"):
        effect(TOTAL, "total")
