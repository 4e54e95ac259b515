import itertools
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.special import expit
from statsmodels.stats.multitest import multipletests

from solar_engine import Analysis
from solar_engine.analysis.saved import open_saved
from solar_engine.inference.joint.inheritance import adjusted_p_values
from solar_engine.inference.joint.tree import Branch, correlated_groups, single_terms
from solar_engine.inference.regression import Regression
from solar_engine.inference.report import report
from solar_engine.problem.problem import Problem
from solar_engine.reporting.journal.regression import regression_table
from solar_engine.reporting.questions import effect as effect_words
from solar_engine.reporting.questions import inference as words
from solar_engine.tables.design import prepare

A, B, C, D, E = LEAVES = single_terms(list(range(5)))
AB = Branch((0, 1), (A, B))
ABC = Branch((0, 1, 2), (AB, C))


def triplets(seed=0, n=300, spread=0.05):
    """Three near copies, of which `a` has an effect, as has `d`. `e` and `f` have none."""
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(n, 6))
    X[:, :3] = rng.normal(size=(n, 1)) + spread * X[:, :3]
    return pd.DataFrame(X, columns=[*"abcdef"]).assign(y=X[:, 0] + X[:, 3] + rng.normal(size=n))


def test_without_groups_the_adjustment_is_holms():
    p_values = np.array([0.04, 0.001, 0.3, 0.011, 0.012])
    adjusted = adjusted_p_values(LEAVES, p_values, lambda _: np.nan)
    holm = multipletests(p_values, method="holm")[1]
    assert [adjusted[leaf] for leaf in LEAVES] == pytest.approx(holm)


def test_a_worked_example_hands_the_level_down_and_across():
    joint = {ABC: 0.9 * 0.003, AB: 0.9 * 0.006}
    adjusted = adjusted_p_values([ABC, D, E], np.array([0.03, 0.5, 0.1, 0.004, 0.9]), joint.get)
    expected = {ABC: 0.003 / 0.6, AB: 0.006 / 0.6, D: 0.004 / 0.2, A: 0.03 / 0.5, C: 0.1 / 0.25}
    assert {branch: adjusted[branch] for branch in expected} == pytest.approx(expected)


@pytest.mark.parametrize("real", [x for k in range(5) for x in itertools.combinations(range(5), k)])
def test_whatever_is_real_the_levels_of_the_false_claims_add_up_to_at_most_the_level(real):
    def share(claim):
        def p_value(branch):
            return 1e-3 if branch is claim else float(set(real).isdisjoint(branch.members))

        singles = np.array(list(map(p_value, LEAVES)))
        return 1e-3 / adjusted_p_values([ABC, D, E], singles, p_value).get(claim, np.inf)

    def first_false_claims(branches):
        for x in branches:
            yield from [x] if set(real).isdisjoint(x.members) else first_false_claims(x.parts)

    assert 0.89 < sum(map(share, first_false_claims([ABC, D, E]))) <= 1 + 1e-9


def test_a_joint_test_that_fails_does_not_hide_a_clear_term():
    adjusted = adjusted_p_values([ABC], np.array([1e-6, 0.5, 0.5]), lambda _: np.nan)
    assert adjusted[A] == pytest.approx(3e-5)


def test_only_close_correlates_are_grouped_and_a_chain_of_them_stays_shallow():
    def depth(branch):
        return 1 + max(map(depth, branch.parts), default=0)

    rng = np.random.default_rng(0)
    chain = rng.normal(size=(3000, 1)) + np.linspace(0, 0.8, 200) * rng.normal(size=(3000, 200))
    problem = Problem.of(
        np.column_stack([chain, rng.normal(size=3000), np.ones(3000)]), chain[:, 0]
    )
    *alone, group = correlated_groups(problem, list(range(202)))
    assert [x.members for x in alone] == [(200,), (201,)] and depth(group) < 45


def test_tempered_errors_lie_halfway_between_hc2_and_hc3():
    frame = triplets(n=40)
    X, every = frame.drop(columns="y"), np.arange(6)
    fit = Regression(Problem.of(X, frame.y), every, "hc3").with_tempered_errors()
    ols = sm.OLS(frame.y, sm.add_constant(X)).fit()
    variances = ols.resid**2 / (1 - ols.get_influence().hat_matrix_diag) ** 1.5
    expected = np.sqrt(ols.model.pinv_wexog**2 @ variances.to_numpy())[1:]
    np.testing.assert_allclose(fit.t_tests(every)[:, 1], expected)


def test_with_classical_errors_a_group_and_the_whole_model_get_f_tests():
    frame = triplets(n=60)
    found = Analysis(target="y").infer(frame, errors="classical", straight=True)
    fit = sm.OLS.from_formula("y ~ a + b + c + d + e + f", frame).fit()
    (group,) = found.groups
    assert sorted(group.variables) == [*"abc"]
    assert np.log(found.overall_p_value) == pytest.approx(np.log(fit.f_pvalue))
    share = group.p_adjusted * 0.9 / fit.f_test("a = b = c = 0").pvalue
    assert share in (pytest.approx(6 / 3), pytest.approx(5 / 3))  # as `d` passes after or before


def with_outcome(frame, family):
    rng, eta = np.random.default_rng(1), frame.a + frame.d
    outcomes = {
        "gaussian": {},
        "binomial": {"y": 1 * (rng.random(len(eta)) < expit(eta))},
        "poisson": {"y": rng.poisson(np.exp(eta / 2))},
        "cox": {"y": rng.exponential(np.exp(-eta)), "ended": 1 * (rng.random(len(eta)) < 0.8)},
    }
    event = "ended" if family == "cox" else None
    return frame.assign(**outcomes[family]), Analysis(target="y", family=family, event=event)


@pytest.mark.parametrize("has_blanks", [False, True])
@pytest.mark.parametrize("family", ["gaussian", "binomial", "poisson", "cox"])
def test_every_outcome_vouches_for_the_group_and_leaves_out_an_alias(family, has_blanks):
    frame, analysis = with_outcome(triplets(spread=0.02), family)
    frame = frame.assign(twice=2 * frame.d, e=frame.e.mask(has_blanks & (frame.index % 7 == 0)))
    found = analysis.infer(frame)
    assert [sorted(group.variables) for group in found.groups] == [[*"abc"]]
    assert list(found.table.query("p_adjusted <= 0.05").index) == ["d"]
    assert found.overall_p_value < 1e-6 and "“twice”" in " ".join(found.notes)


def test_false_claims_stay_at_the_level():
    def is_false(seed):
        frame = triplets(seed, n=80, spread=0.5)
        table = report(Problem.of(frame[[*"abcef"]], frame.d), np.arange(0)).table
        return (table[["p_adjusted", "p_group"]] <= 0.2).any(axis=None)

    assert 0.1 < np.mean([is_false(seed) for seed in range(200)]) < 0.25


def test_the_words_and_tables_make_the_groups_claim():
    frame, analysis = triplets(spread=0.02), Analysis(target="y")
    found, design = analysis.infer(frame), prepare(frame, analysis)
    first, second, third = found.groups[0].variables
    claim = f"fixed: d. So is at least one of {first}, {second} and {third}."
    assert claim in words.headline(found, design)
    table = regression_table(found, design)
    assert table.lines[1] == ["At least one of these three ᵃ", "", "", "< 0.001"]
    assert set(table.indented) == {2, 3, 4} and "Meinshausen" in next(
        words.methods_sentences(found)
    )
    assert len(regression_table(found, design, most_rows=4).table) == 1  # never half a group
    assert words.as_json(found)["groups"][0]["variables"] == [first, second, third]


def test_where_only_the_whole_model_passes_the_headline_says_so():
    rng, analysis = np.random.default_rng(3), Analysis(target="y")
    X = rng.normal(size=(400, 40))
    noise = rng.normal(size=400)
    frame = pd.DataFrame(X).add_prefix("x")
    frame["y"] = sm.OLS(noise, X).fit().resid + X.sum(axis=1) / 12
    headline = words.headline(analysis.infer(frame), prepare(frame, analysis))
    assert headline.startswith("Taken together, the 40 variables are related to “y” (p < 0.001).")


def test_the_whole_model_passes_where_it_separates_the_outcomes():
    frame = triplets(spread=1).assign(y=lambda f: 1 * (f.iloc[:, :6].sum(axis=1) > 0))
    assert Analysis(target="y", family="binomial").infer(frame).overall_p_value < 1e-10


def test_a_ratio_that_the_rows_cannot_size_is_printed_nowhere():
    frame, analysis = with_outcome(triplets(spread=1e-3), "binomial")
    found, design = analysis.infer(frame), prepare(frame, analysis)
    assert found.table.coef[[*"abc"]].abs().max() > np.log(1e6)
    assert [row[1] for row in regression_table(found, design).lines[2:5]] == ["–"] * 3
    detail = words.report_table(found, design).table.set_index("Variable")
    assert detail.loc[[*"abc"], ["Odds ratio", "% points"]].isna().all(axis=None)
    assert "cannot estimate its size" in detail["Note"]["a"] and detail["Odds ratio"]["d"] > 2
    assert {*"abc"}.isdisjoint(words.forest(found, design).data[0].text)


def test_nor_is_it_printed_as_the_effect_of_one_variable():
    frame, analysis = with_outcome(triplets(spread=1e-3), "binomial")
    found = analysis.effect(frame, of="a")
    headline = effect_words.headline(found, prepare(frame, analysis))
    assert "by an amount that these rows cannot estimate" in headline and "points" not in headline


def test_groups_reach_the_terminal_the_json_and_the_saved_file(solar):
    triplets(spread=0.02).to_csv("t.csv", index=False)
    asked = ["t.csv", "--target", "y"]
    assert "At least one of these three: p < 0.001" in solar("infer", *asked)[1]
    printed = json.loads(solar("infer", *asked, "--no-splitting", "--json")[1])
    solar("select", *asked, "--with-inference", "--save", "a.solar", "--with-data")
    found = open_saved(Path("a.solar").read_bytes()).record.answers["inference"]
    assert [group._asdict() for group in found.groups] == printed["groups"] != []
    assert found.overall_p_value == printed["overall_p_value"] and found.report.has_tree


def test_a_total_is_grouped_with_the_parts_that_nearly_add_up_to_it():
    rng = np.random.default_rng(0)
    parts = rng.standard_normal((300, 6))
    total = parts[:, :5].sum(axis=1) + 0.02 * rng.standard_normal(300)  # r = 0.45 with each
    problem = Problem.of(np.column_stack([parts, total]), total + rng.standard_normal(300))
    roots = correlated_groups(problem, list(range(7)))
    assert sorted(root.members for root in roots) == [(0, 1, 2, 3, 4, 6), (5,)]
