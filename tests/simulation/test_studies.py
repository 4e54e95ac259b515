"""Each lesson shows what it says that it shows."""

import re
from collections import Counter
from functools import cache

import numpy as np
import pandas as pd
import pytest

from solar_engine.analysis.playground import LESSONS
from solar_engine.analysis.registry import METHODS
from solar_engine.reporting.lessons.findings import lesson_finding
from solar_engine.reporting.lessons.pictures import lesson_figure
from solar_engine.reporting.lessons.studies import tenths, whole_percent
from solar_engine.solvers.penalized.objective import SCAD, threshold


@cache
def results(name, repeats, **given):
    study = LESSONS[name]
    *_, table = study.run(study.settings(given), repeats, 0)
    return table


def finding(name, table, **given):
    return lesson_finding(name, table, LESSONS[name].settings(given))


def means(name, repeats, **given):
    """Also draws the lesson's picture and words its finding, in each of its views."""
    study, table = LESSONS[name], results(name, repeats, **given)
    views = [{c.name: x} for c in study.controls if c.is_for_view for x in c.options]
    for view in views or [{}]:
        figure = lesson_figure(name, table, study.settings(given | view))
        said = finding(name, table, **given | view)
        assert not re.search(r"\bnan\b|bsolar", said + figure.to_json())
        lines = Counter(x.xaxis for x in figure.data if x.type == "scatter" and x.mode != "text")
        assert max(lines.values(), default=0) <= 3
        if labels := {text for x in figure.data if x.type == "scatter" for text in x.text or ()}:
            shown = set(re.findall(r"\d+%", " ".join(labels))) | {"95%"}
            assert set(re.findall(r"\d+%", said)) <= shown
    return table.set_index(list(study.by)).sort_index()


def test_averaging_ranks_the_true_variables_first():
    table = means("path-averaging", 1)
    np.testing.assert_allclose(table.score, (13 - table.stage) / 12)
    average = table.groupby("variable").score.mean()
    np.testing.assert_allclose(average, table.groupby("variable").average.first())
    assert set(average.nlargest(3).index) == {"x0", "x1", "x2"}
    said = finding("path-averaging", results("path-averaging", 1), step="4. The cut")
    assert said == "Solar keeps x0, x1 and x2: 3 of the 3 true variables, and 0 false ones."


def test_the_lasso_brings_the_most_false_variables():
    table = means("sparsity", 12)
    assert table.true.min() > 4.5
    assert table.false["Lasso"] > 10 > table.false["Solar"] > table.false["bsolar-10H"]
    lists = LESSONS["sparsity"].detail_of({"p": 20, "n": 60, "bolasso": False}, 0)
    assert set(lists.variable[:5]) == {"x0", "x1", "x2", "x3", "x4"}


def test_only_data_splitting_holds_on_noise():
    rates = means("overfitted-p-values", 60, truth="pure noise").any_false
    assert rates["Naive"] > 0.6 > rates["Hold-out average"] > 0.1 > 0.05 >= rates["Data splitting"]


def test_correlation_misses_a_colliders_other_parent():
    kept = means("collider", 20, penalty=0.8).x1
    assert max(kept["Screening: the top two"], kept["Strong rule"], kept["Safe rule"]) < 0.2
    assert min(kept["Solar"], kept["Lasso"]) >= 0.9


def test_correlation_prefers_a_confounded_variable():
    table = means("confounder", 40, n=1000)
    assert table.false["Screening: the top two"] > 0.9 > 0.7 > table.false["Solar"]
    assert table.x2["Solar"] > 0.8 > 0.1 > table.x2["Screening: the top two"]


def test_the_lasso_takes_the_mimic_once_the_condition_fails():
    table = means("irrepresentable", 12)
    assert table.condition[0.6, "Lasso"] == pytest.approx(1.2 / np.sqrt(1.36), abs=0.15)
    assert table.x5[0.7, "Lasso"] > 0.5 > table.x5[0.0, "Lasso"]
    assert table.x5[0.7, "Solar CV"] < 0.2


def test_penalties_follow_their_known_rules_and_test_error_turns_up():
    rules = (
        LESSONS["penalties"]
        .detail_of({"strength": 1.0}, 0)
        .pivot(index="z", columns="penalty", values="estimate")
    )
    z = rules.index.to_numpy()
    np.testing.assert_allclose(rules["Lasso"], np.sign(z) * np.maximum(abs(z) - 1, 0), atol=2e-3)
    np.testing.assert_allclose(rules["Ridge"], z / 2, atol=2e-3)
    np.testing.assert_allclose(
        rules["SCAD"], [np.sign(x) * threshold(abs(x), 1.0, 1.0, SCAD, 3.7) for x in z], atol=2e-3
    )
    assert rules["Hard"][[0.95, 1.05]].tolist() == [0, 1.05]
    errors = means("penalties", 20)
    assert errors.training.is_monotonic_decreasing
    assert 5 <= errors.test.idxmin() <= 9


def test_adaptive_ridge_finds_more_than_least_squares_and_single_tests_fail_in_blocks():
    table = means("cleaning", 4).xs(0.05, level="level")
    assert table.sensitivity["Adaptive ridge"] > table.sensitivity["Least squares"]
    assert table.fdr["One variable at a time"] > 0.6 > 0.2 > table.fdr["Adaptive ridge"]


def test_a_weak_signal_favours_the_rival_over_the_truth():
    found = means("rival-models", 6, p=50, snr=1.0).top_five
    assert found["II: x5, x6, x7, x8"] > found["I: x1, x2, x3, x4, x5, x6"] + 0.4


def test_the_log_model_recovers_sydneys_truth_and_charm_misleads_random_validation():
    plain, charmed = means("sydney", 1, charm=0.0), means("sydney", 2)
    assert (plain.true["log", "Solar CV"], plain.false["log", "Solar CV"]) == (11, 0)
    assert plain.false["linear", "Solar CV"] > 0
    assert charmed.false["log"].sum() > 1.3 * charmed.false["log, by suburb"].sum()


def test_controls_chosen_by_the_outcome_alone_leave_the_omitted_variable_bias():
    table = means("choosing-controls", 40)
    bias = 3 * 0.25 / (1 + 3)  # the confounders' covariance with the treatment, over its variance
    assert table.estimate.to_dict() == pytest.approx(
        {"No controls": 0.5 + bias, "By the outcome alone": 0.5 + bias, "Double selection": 0.5},
        abs=0.05,
    )
    assert table.coverage["Double selection"] > 0.85 > 0.3 > table.coverage["By the outcome alone"]
    said = finding("choosing-controls", results("choosing-controls", 40))
    assert f"alone give {table.estimate['By the outcome alone']:.2f}," in said
    assert f"Double selection gives {table.estimate['Double selection']:.2f}," in said


def test_without_confounding_every_choice_of_controls_is_right():
    table = means("choosing-controls", 20, confounding=0.0, effect=0.0, n=500)
    np.testing.assert_allclose(table.estimate, 0, atol=0.05)
    assert table.coverage.min() >= 0.8


def test_a_method_and_its_variants_have_the_colour_of_the_registry():
    settings = LESSONS["sparsity"].settings({})
    for bars in lesson_figure("sparsity", results("sparsity", 12), settings).data[::2]:
        colours = dict(zip(bars.y, bars.marker.color, strict=True))
        assert colours["Lasso"] == METHODS["lasso"].colour
        assert colours["Solar CV"] == METHODS["solar-cv"].colour
        assert colours["Bootstrap solar, 10 resamples"] == METHODS["bsolar"].colour


def test_the_playground_counts_a_missed_variable_as_a_mistake_and_names_ties():
    table = pd.DataFrame({"method": ["A", "B", "C"], "true": [0, 5, 4], "false": [0, 2, 1]})
    assert finding("playground", table).endswith("from 2 for B and C to 5 for A.")
    assert finding("playground", table[:1]).endswith(": 5 for A.")


def test_rounding_never_turns_nearly_into_always_or_never():
    assert [tenths(x) for x in (0, 0.002, 4.98, 5, 13.44)] == ["0", "0.002", "4.98", "5", "13.4"]
    assert [whole_percent(x) for x in (0, 0.002, 0.998, 1)] == ["0%", "0.2%", "99.8%", "100%"]
