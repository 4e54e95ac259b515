import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from statsmodels.stats.multitest import multipletests

from solar_engine import Analysis, InputError, SolarCV, post_selection_table
from solar_engine.analysis.questions import inference
from solar_engine.reporting.questions.inference import report_table
from solar_engine.tables.design import prepare
from tests.files import houses
from tests.inference.hard_designs import confounded, proxy, series


def reported(frame, errors="auto", **choices):
    analysis = Analysis(target="price", **choices)
    return inference.infer(
        analysis, prepare(frame, analysis), inference.InferenceOptions(errors=errors)
    )


def table_of(frame):
    design = prepare(frame, Analysis(target="price"))
    return report_table(reported(frame), design).table.set_index("Variable")


def test_with_rows_to_spare_it_is_one_fit_of_all_columns_with_holms_adjustment():
    X, y = proxy(0, 500, 30, 0.2)
    table, fit = post_selection_table(X, y), sm.OLS(y, sm.add_constant(X)).fit(cov_type="HC3")
    assert list(table) == ["coef", "se", "lower", "upper", "p_value", "p_adjusted"]
    np.testing.assert_allclose(table[["coef", "se"]].T, [fit.params[1:], fit.bse[1:]])
    np.testing.assert_allclose(table.p_adjusted, multipletests(table.p_value, method="holm")[1])


@pytest.mark.parametrize("shape", [(500, 30, 0.2), (300, 400, 0.25)])
def test_a_selected_proxy_does_not_pass(shape):
    selected, passed = [], []
    for seed in range(10):
        X, y = proxy(seed, *shape)
        selected.append(SolarCV(random_state=seed).fit(X, y).get_support()[10])
        passed.append(post_selection_table(X, y, random_state=seed).p_adjusted["x10"] <= 0.05)
    assert sum(selected) >= 3 and sum(passed) <= 1


def test_double_selection_adjusts_for_all_candidates_and_leaves_the_others_untested():
    X, y = confounded(0)
    table = post_selection_table(X, y, support=[0], random_state=0)
    assert table.p_adjusted["x0"] == pytest.approx(100 * table.p_value["x0"])
    assert table.coef["x0"] == pytest.approx(sm.OLS(y, sm.add_constant(X[:, :2])).fit().params[1])
    assert table.drop("x0").isna().all(axis=None)


def test_a_kept_control_without_an_effect_gets_an_honest_interval():
    def covers(seed):
        X, y = confounded(seed)
        row = post_selection_table(X, y - 0.5 * X[:, 0], keep=[0], random_state=seed).loc["x0"]
        return row.lower < 0 < row.upper

    assert np.mean([covers(seed) for seed in range(40)]) >= 0.85


def test_unrelated_random_walks_do_not_pass():
    tables = [post_selection_table(*series(seed, 1), validation="latest") for seed in range(20)]
    passes = np.array([table.p_adjusted <= 0.05 for table in tables])
    assert passes[:, 0].all() and passes[:, 1:].any(axis=1).sum() <= 3


def with_kinds(seed, n=200):
    return houses(n, seed).assign(kind=np.random.default_rng([seed, 1]).choice(list("pqrst"), n))


def test_a_categorys_joint_test_is_the_f_test_if_the_errors_are_classical():
    frame = with_kinds(0)
    table = reported(frame, "classical").report.table
    fit = sm.OLS.from_formula("price ~ size + age + a + b + c + kind", frame).fit()
    assert table.p_value["kind"] == pytest.approx(sm.stats.anova_lm(fit, typ=2)["PR(>F)"]["kind"])
    assert table.is_part.sum() == 4 and table.p_adjusted[table.is_part].isna().all()


def test_the_joint_test_holds_where_a_rare_level_is_noisy():
    def p_values(seed):
        kind = np.repeat(list("pqrs"), [100, 70, 20, 10])
        noise = np.random.default_rng([seed, 1]).normal(size=200) * np.where(kind == "s", 5, 1)
        frame = houses(200, seed)[["a"]].assign(kind=kind, price=noise)
        return [reported(frame, x).report.table.p_value["kind"] for x in ("classical", "auto")]

    classical, robust = np.mean(np.array([p_values(seed) for seed in range(80)]) <= 0.05, axis=0)
    assert classical > 0.2 and robust <= 0.1


def test_a_term_that_its_correlates_hide_names_them():
    frame = houses(200).assign(twin=lambda f: f.age + f.c / 99)
    frame["twin"] += np.random.default_rng(1).normal(size=200) / 99
    assert table_of(frame)["Note"]["twin"] == "At least one of these two: p < 0.001"
    notes = reported(frame.assign(price=frame["size"] + frame.a.values[::-1])).report.table
    assert "twin" in notes["correlates"]["age"]


def test_what_the_comparison_selects_is_listed_whether_or_not_it_passes():
    X, y = proxy(4, 500, 30, 0.2)
    frame = pd.DataFrame(X).add_prefix("x").assign(price=y)
    selected = Analysis(target="price", methods="solar-cv").run(frame).methods["solar-cv"].selected
    table = table_of(frame)
    assert "x10" in selected and set(selected) <= set(table.index)
    assert table["Adjusted p"]["x10"] > 0.05


def test_one_huge_group_among_twelve_is_no_reason_to_refuse():
    groups = np.repeat(np.arange(12), [290, *[10] * 11])
    found = reported(houses(400).assign(town=groups), split_by="town")
    assert found.report.table.p_value[["size", "age"]].max() < 0.05
    assert "72% of the rows" in " ".join(found.notes)


def test_a_column_that_varies_only_between_towns_gets_a_warning_until_rows_are_grouped():
    town = np.arange(300) % 30
    frame = houses(300).assign(town=[f"t{k}" for k in town], income=np.cos(town))
    frame["price"] += frame["price"].std() * np.sin(7 * town)
    frame.loc[0, "income"] = 0  # a typing error

    def warned_of(**choices):
        notes = reported(frame, **choices).warnings
        return [set(x.columns) for x in notes if x.code == "grouped-rows"]

    assert warned_of() == [{"town", "income"}]
    assert not warned_of(shrink=["town"])


def test_rare_indicators_that_happen_to_hold_no_event_do_not_pass():
    def any_passes(seed):
        rng = np.random.default_rng(seed)
        X, y = (rng.random((1000, 30)) < 0.02) * 1.0, (rng.random(1000) < 0.1) * 1.0
        return (post_selection_table(X, y).p_adjusted <= 0.05).any()

    assert sum(map(any_passes, range(20))) <= 2


def share_with_false_pass(draw, name, **choices):
    tables = (
        reported(draw(np.random.default_rng(seed)), **choices).report.table for seed in range(40)
    )
    return np.mean([table.p_value[name] <= 0.05 for table in tables])


def test_a_kept_firm_clusters_the_errors_however_even_the_panel():
    def panel(rng):
        x, y = rng.normal(size=(2, 25, 20)).cumsum(axis=2).reshape(2, -1)
        return pd.DataFrame({"x": x, "price": y, "firm": [f"f{k // 20}" for k in range(500)]})

    assert share_with_false_pass(panel, "x", keep="firm") <= 0.15


def test_empty_cells_of_a_category_do_not_hand_its_effect_to_a_correlate():
    def frame(rng):
        is_high, (x, y) = rng.random(400) < 0.5, rng.normal(size=(2, 400))
        kind = np.where(rng.random(400) < 0.3, None, np.where(is_high, "high", "low"))
        return pd.DataFrame({"kind": kind, "x": x + 2 * is_high, "price": y + 2 * is_high})

    assert share_with_false_pass(frame, "x") <= 0.15
    assert "“kind” (121)" in reported(frame(np.random.default_rng(0))).notes[0]


def test_many_rows_of_one_date_are_not_taken_for_many_dates():
    def frame(rng):
        x, y = (
            rng.normal(size=(2, 40)).cumsum(axis=1).repeat(15, axis=1)
            + rng.normal(size=(2, 600)) / 3
        )
        return pd.DataFrame({"day": np.arange(600) // 15, "x": x, "price": y})

    assert (
        share_with_false_pass(frame, "x", validation="latest", order_by="day", exclude="day") <= 0.2
    )


def test_a_constant_response_is_refused():
    with pytest.raises(InputError, match="constant"):
        post_selection_table(houses().to_numpy(), np.ones(80))
