"""Groups of rows, nested labels and unordered codes are found from the values."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats

from solar_engine import Analysis
from solar_engine.analysis.questions import effect, inference
from solar_engine.analysis.questions.tested_rows import tested_design as design_for_tests
from solar_engine.analysis.running.analysis import with_suggestions
from solar_engine.inference.report import report
from solar_engine.tables import remedies
from solar_engine.tables.design import prepare
from solar_engine.tables.diagnostics.advice import design_hints, design_warnings
from solar_engine.tables.diagnostics.grouping.advice import grouping_warnings
from solar_engine.tables.diagnostics.grouping.partition import Partition

PLAIN = Analysis(target="y", methods=["forward"])


def schools(count=40, size=12, spread=0.7, seed=0):
    """Shuffled pupils of numbered schools, which two columns describe to no effect."""
    rng = np.random.default_rng(seed)
    school = rng.permutation(np.repeat(np.arange(count), size))
    x, noise = rng.normal(size=(2, len(school)))
    return pd.DataFrame(
        {
            "größe": rng.integers(100, 900, count)[school],
            "geld": rng.normal(size=count)[school],
            "schule": school + 1,
            "x": x,
            "y": 0.5 * x + rng.normal(0, spread, count)[school] + noise,
        }
    )


def as_outcome(frame, family):
    rng, settings = np.random.default_rng(1), replace(PLAIN, family=family)
    if family == "cox":
        frame = frame.assign(y=np.exp(-frame.y), tod=1 * (rng.random(len(frame)) < 0.8))
        return frame, replace(settings, event="tod", positive="1")
    y = {"binomial": 1 * (frame.y > 0), "poisson": rng.poisson(np.exp(frame.y / 2))}
    return frame.assign(y=y.get(family, frame.y)), settings


def warned(frame, settings=PLAIN):
    return grouping_warnings(prepare(frame, settings))


def applied(remedy, settings=PLAIN):
    return replace(settings, **remedy.changed_settings(vars(settings)))


def reported(frame, settings):
    problem = design_for_tests(prepare(frame, settings)).problem
    return report(problem, problem.controls).table


def test_the_analysis_of_variance_is_scipys_for_equal_groups():
    frame = schools(spread=0.2)
    found = Partition.of(frame.schule.to_numpy(float)).anova(frame.y.to_numpy())
    expected = stats.f_oneway(*(y for _, y in frame.y.groupby(frame.schule)))
    assert found.p_value == pytest.approx(expected.pvalue)
    f = expected.statistic
    assert found.correlation == pytest.approx((f - 1) / (f + 11))


@pytest.mark.parametrize("family", ["gaussian", "binomial", "poisson", "cox"])
def test_numbered_groups_are_suggested_and_otherwise_warned_of(family):
    frame, settings = as_outcome(schools(), family)
    [warning] = [x for x in design_warnings(prepare(frame, settings)) if x.code == "grouped-rows"]
    assert warning.columns == ("schule", "größe", "geld")
    suggested = with_suggestions(settings, frame)
    assert suggested.grouping == applied(warning.remedies[0], settings).grouping == ("schule",)
    assert (suggested.split_by is None) == (family == "gaussian")
    assert not warned(frame, suggested)
    before, after = reported(frame, settings), reported(frame, suggested)
    assert "schule" not in after.index
    assert after.se["geld"] > 1.15 * before.se["geld"]


def test_the_suggested_errors_are_near_those_of_statsmodels():
    frame = schools(count=150, size=6).rename(columns={"größe": "size"})
    mixed = smf.mixedlm("y ~ size + geld + x", frame, groups="schule").fit()
    table = reported(frame, Analysis.suggested(frame, "y"))
    assert table.coef["geld"] == pytest.approx(mixed.params["geld"], abs=1e-3)
    assert table.se["geld"] == pytest.approx(mixed.bse["geld"], rel=0.15)
    frame["y"] = 1 * (frame.y > 0)
    logit = smf.logit("y ~ size + geld + x", frame)
    clustered = logit.fit(cov_type="cluster", cov_kwds={"groups": frame.schule}, disp=False)
    table = reported(frame, Analysis.suggested(frame, "y"))
    assert table.se["geld"] == pytest.approx(clustered.bse["geld"], rel=0.06)


def test_selection_the_tests_and_one_effect_all_warn():
    frame = schools()
    design = prepare(frame, PLAIN)
    for notes in (
        PLAIN.run(frame).notes,
        inference.infer(PLAIN, design, inference.InferenceOptions()).notes,
        effect.QUESTION.answer(PLAIN, design, effect.EffectRequest(of="geld")).notes,
    ):
        assert [x.severity for x in notes if x.code == "grouped-rows"] == ["warning"]


def test_the_order_of_the_rows_plays_no_part():
    frame = schools(spread=2)
    for column in ("schule", "y", "x"):
        assert warned(frame.sort_values(column)) == warned(frame)
    hints = design_hints(prepare(frame.sort_values("schule"), PLAIN))
    assert "autocorrelation" not in [hint.code for hint in hints]


def test_rows_that_repeat_with_the_files_period_are_no_attributes():
    month, day = np.tile(np.divmod(np.arange(360), 30), 2)
    assert list(Partition.of(month * 1.0).constants(np.column_stack([month, day]))) == [True, False]


@pytest.mark.parametrize(("step", "grouping"), [(1, ("g",)), (5, ())])
def test_numbers_in_long_equal_steps_are_only_warned_of(step, grouping):
    frame = schools().assign(g=lambda x: step * x.schule)[["g", "x", "y"]]
    assert Analysis.suggested(frame, "y").grouping == grouping
    assert [x.remedies[0].is_recommended for x in warned(frame)] == [bool(grouping)]


def test_groups_are_found_among_the_rows_that_a_filter_keeps():
    frame = schools().rename(columns={"schule": "school_id"})
    assert with_suggestions(replace(PLAIN, where="x > -1"), frame).shrink == ("school_id",)


def test_attributes_suffice_where_the_groups_hardly_differ():
    frame = schools(spread=0)
    assert Analysis.suggested(frame, "y").shrink == ("schule",)
    assert not Analysis.suggested(frame.drop(columns=["größe", "geld"]), "y").grouping


@pytest.mark.parametrize("spelling", ["{}", "p{}"])
def test_pairs_that_are_left_out_as_identifiers_group_a_yes_or_no_outcome(spelling):
    frame = schools(count=150, size=2, spread=1.5)
    labels = frame.schule if spelling == "{}" else frame.schule.map(spelling.format)
    frame = pd.DataFrame({"id": labels, "x": frame.x, "y": 1 * (frame.y > 0)})
    assert "id" in prepare(frame, PLAIN).plan.left_out
    assert Analysis.suggested(frame, "y").split_by == "id"


def test_an_excluded_label_groups_the_rows_and_stays_out():
    suggested = with_suggestions(replace(PLAIN, exclude=["schule"]), schools())
    assert (suggested.split_by, suggested.shrink) == ("schule", ())
    assert suggested.exclude == ("schule",)


def test_the_units_of_a_panel_are_its_groups_and_its_waves_are_not():
    rng = np.random.default_rng(0)
    wave, unit = np.divmod(np.arange(20 * 30), 30)
    y = rng.normal(size=30)[unit] + rng.normal(0, 0.5, 20)[wave] + rng.normal(size=600)
    frame = pd.DataFrame({"a": wave, "b": unit, "x": rng.normal(size=600), "y": y})
    assert Analysis.suggested(frame, "y").shrink == ("b",)
    assert [x.columns[0] for x in warned(frame)] == ["b"]


def test_pupils_within_schools_are_clustered_by_school():
    frame = schools(size=20, spread=1).sort_values("schule", ignore_index=True)
    rng, pupil = np.random.default_rng(2), np.arange(800) // 4
    frame = frame.assign(kind=rng.permutation(200)[pupil], alter=rng.normal(size=200)[pupil])
    frame["y"] += rng.normal(size=200)[pupil]
    assert Analysis.suggested(frame, "y").shrink == ("kind", "schule")
    suggested = Analysis.suggested(frame.assign(y=1 * (frame.y > 0)), "y")
    assert (suggested.split_by, suggested.exclude) == ("schule", ("kind",))


@pytest.mark.parametrize("family", ["gaussian", "binomial"])
def test_quantities_that_bend_or_have_functions_are_neither_groups_nor_codes(family):
    rng = np.random.default_rng(0)
    age, educ, rooms, rating = (rng.integers(1, top, 4000) for top in (60, 19, 7, 6))
    columns = {"age": age, "square": age**2, "educ": educ, "rooms": rooms, "rating": rating}
    columns |= {f"educ{k}": 1 * (educ == k) for k in (9, 12, 16)}
    y = np.sin(age / 6) + (educ > 13) + 2 * (rooms > 2) - 0.3 * (rating - 3) ** 2
    frame = pd.DataFrame(columns).assign(y=y - y.mean() + rng.normal(size=4000))
    assert not warned(*as_outcome(frame, family))


@pytest.mark.parametrize("name", ["schule", "school_id"])
def test_the_user_can_say_that_the_rows_are_independent(name):
    frame = schools().rename(columns={"schule": name})
    settings = applied(warned(frame)[0].remedies[1])
    assert not warned(frame, settings)
    assert not with_suggestions(settings, frame).grouping
    assert prepare(frame, settings).names == prepare(frame, PLAIN).names


@pytest.mark.parametrize("family", ["gaussian", "binomial"])
def test_a_statement_of_the_groups_replaces_the_last_and_can_be_taken_back(family):
    frame, settings = as_outcome(schools(), family)
    settings = replace(settings, split_by="größe", keep=["schule"], squares=["schule"])
    settings = applied(remedies.group_rows("schule", settings), settings)
    assert settings.grouping == ("schule",)
    assert "schule" not in prepare(frame, settings).names
    assert applied(remedies.independent_rows(settings), settings).grouping == ()


def classes(own_effect=0.0, spread=1.0):
    """Five classes, labelled alike, in each of 12 schools."""
    rng, cell = np.random.default_rng(0), np.repeat(np.arange(60), 5)
    x, noise = rng.normal(size=(2, 300))
    y = x + rng.normal(size=12)[cell // 5] + spread * rng.normal(size=60)[cell] + noise / 2
    columns = {"école": [f"É{i}" for i in cell // 5], "la classe": np.take([*"ABCDE"], cell % 5)}
    return pd.DataFrame(columns).assign(x=x, y=y + own_effect * (cell % 5))


@pytest.mark.parametrize("family", ["gaussian", "binomial"])
def test_nesting_gives_what_labels_of_their_own_would(family):
    frame, settings = as_outcome(classes(spread=2), family)
    frame["âge"] = np.repeat(np.random.default_rng(1).normal(size=60), 5)
    [warning] = warned(frame, settings)
    assert (warning.code, warning.columns) == ("nested-labels", ("la classe", "école", "âge"))
    nested = applied(warning.remedies[0], settings)
    assert not warned(frame, nested)
    assert "école" in nested.grouping
    by_hand = frame.assign(**{"la classe": frame["école"] + frame["la classe"]})
    expected = reported(by_hand, replace(nested, computed={}))
    assert reported(frame, nested).se["x"] == pytest.approx(expected.se["x"], rel=1e-4)


def test_crossed_columns_are_not_nested():
    assert [x.code for x in warned(classes())] == ["nested-labels"]
    assert not warned(classes(spread=0))
    assert not warned(classes(own_effect=1))


def coded(effects, of_proxy):
    rng = np.random.default_rng(0)
    code = rng.integers(0, len(effects), 600)
    proxy, y = np.array([of_proxy, effects])[:, code] + rng.normal(size=(2, 600))
    return pd.DataFrame({"art": code + 1, "proxy": proxy, "y": y})


@pytest.mark.parametrize("effects", [(0, 2, 0.5, 1.5), (2, 0, 0.5, 1.5), (1, 0, 2)])
def test_a_confounder_in_codes_is_offered_as_a_category(effects):
    frame = coded(effects, effects)
    [warning] = warned(frame)
    assert warning.code == "unordered-codes"
    assert warning.remedies[0].is_recommended
    assert reported(frame, PLAIN).p_adjusted["proxy"] < 1e-3
    expected = smf.ols("y ~ proxy + C(art)", frame).fit().params["proxy"]
    assert reported(frame, applied(warning.remedies[0])).coef["proxy"] == pytest.approx(expected)
    assert not any(warned(frame, applied(remedy)) for remedy in warning.remedies)


@pytest.mark.parametrize("effects", [(0, 0.1, 2, 2.1), (0, 2, 2.5, 1), (0, 0.3, 2, 3, 2, 0.3, 0)])
def test_an_effect_that_is_monotone_or_has_one_peak_is_not(effects):
    assert not warned(coded(effects, np.arange(len(effects))))
