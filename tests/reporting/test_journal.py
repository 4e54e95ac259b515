"""The tables for a paper, against statsmodels and pandas."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from solar_engine import Analysis, InputError
from solar_engine.analysis.publishing import as_named, completed
from solar_engine.analysis.questions.effect import EffectRequest, estimate_effect
from solar_engine.analysis.questions.inference import InferenceOptions, infer
from solar_engine.reporting.blocks import Text
from solar_engine.reporting.documents.methods_text import methods_paragraph
from solar_engine.reporting.documents.outline import outline
from solar_engine.reporting.journal.foot import unseen_fit, whole_model
from solar_engine.reporting.journal.regression import regression_table
from solar_engine.reporting.journal.sample import sample_table
from solar_engine.reporting.questions.inference import report_table
from solar_engine.tables.renaming import checked_names, usable_labels
from tests.outcomes import SETTINGS, outcomes, worked


def reported(frame, names=(), **settings):
    record = as_named(replace(completed(worked(frame, **settings)), names=dict(names)))
    return record, record.answers["inference"], record.results.design


def lines(sheet):
    return {row[0].rstrip("ᵃᵇᶜᵈ "): row[1:] for row in sheet.cells.to_numpy().tolist()}


def numbers(cells):
    texts = [cells[0], *cells[1].split(" to ")]
    return [float(text.replace("−", "-").replace(",", "")) for text in texts]


def prices():
    frame = outcomes("binomial")
    noise = np.random.default_rng(5).normal(size=len(frame))
    log_price = 12 + 0.2 * frame.a - 0.1 * frame.b + 0.3 * (frame.site == "south") + 0.2 * noise
    return frame.assign(y=np.exp(log_price), a=1000 * frame.a, b=np.exp(frame.b))


def test_a_logged_outcome_is_in_per_cent_for_a_round_step():
    frame = prices()
    _, found, design = reported(frame, target="y", log=["y", "b"])
    fit = smf.ols("np.log(y) ~ a + np.log(b) + c + d + e + site", frame).fit(cov_type="HC3")
    ends = fit.conf_int().assign(coef=fit.params)[["coef", 0, 1]]
    table = lines(sheet := regression_table(found, design))
    assert list(sheet.table) == ["Variable", "% change in y", "95% CI", "Adjusted p-value"]
    for label, name, step in [
        ("a, per 1,000", "a", 1000),
        ("b, per doubling", "np.log(b)", np.log(2)),
        ("south", "site[T.south]", 1),
    ]:
        expected = 100 * np.expm1(step * ends.loc[name])
        assert numbers(table[label]) == pytest.approx(expected.tolist(), abs=0.08)
    assert table["site"] == ["", "", "< 0.001"] and table["north"] == ["Reference", "", ""]
    assert [sheet.table.Variable[k] for k in sorted(sheet.indented)] == ["north", "south", "west"]


def test_odds_ratios_and_the_foot():
    frame = outcomes("binomial")
    frame.loc[:9, "site"] = None
    record = completed(worked(frame, target="y"))
    design = record.results.design
    assert regression_table(record.answers["inference"], design).foot[0].startswith("N = 600")
    assert "in 10 rows were imputed 20 times" in methods_paragraph(record)

    found = infer(record.analysis, design, InferenceOptions(complete_cases=True))
    record = replace(record, answers={"inference": found})
    known = frame.dropna().assign(event=lambda x: 1 * (x.y == "Yes"))
    fit = smf.logit("event ~ a + b + c + d + e + site", known).fit(disp=0)
    sheet = regression_table(found, design, unseen_fit(found, design, record.unseen))
    expected = np.exp([fit.params["a"], *fit.conf_int().loc["a"]])
    assert numbers(lines(sheet)["a, per 1"]) == pytest.approx(expected, abs=0.012)  # ours uses t
    assert sheet.foot[0].startswith(f"N = 590, with {known.event.sum()} events; 10 other rows")
    assert f"AUC {record.unseen.rankings['solar-cv']:.2f}" in sheet.foot[0]
    assert "c, d and e" in sheet.foot[2]

    assert "used 590 of the 600 rows" in methods_paragraph(record)

    sample, cases = sample_table(found, design), known[known.event == 1]
    assert list(sample.table)[2] == f"y = Yes (N = {len(cases)})"
    south = cases.site == "south"
    assert lines(sample)["south"][1] == f"{south.sum()} ({south.mean():.1%})"


@pytest.mark.parametrize("family", ["poisson", "cox"])
def test_the_other_families_have_their_own_ratio(family):
    _, found, design = reported(outcomes(family), **SETTINGS[family])
    sheet, raw = regression_table(found, design), found.report.table.loc["site = south"]
    assert list(sheet.table)[1] == {"poisson": "Rate ratio", "cox": "Hazard ratio"}[family]
    expected = np.exp(raw[["coef", "lower", "upper"]].astype(float)).tolist()
    assert numbers(lines(sheet)["south"]) == pytest.approx(expected, abs=0.005)


def test_the_sample_is_described_before_any_filling():
    frame = prices().round(0)
    frame.loc[::4, "a"] = np.nan
    table = lines(sample_table(*reported(frame, target="y")[1:]))
    ordered = frame.a.dropna().sort_values().to_numpy()  # 450 values
    middle, low, high = ordered[224:226].mean(), ordered[112], ordered[337]
    quartiles, mean = (text.replace("−", "-") for text in table["a"])
    assert quartiles == f"{middle:,.0f} ({low:,.0f} to {high:,.0f})"
    assert mean == f"{frame.a.mean():,.0f} ({frame.a.std():,.0f})"
    assert table["Missing"] == ["150", ""]


def test_a_long_table_folds_its_largest_category_and_says_so():
    frame = prices().assign(town=[f"t{i % 20}" for i in range(600)])
    _, found, design = reported(frame, target="y", log=["y"], keep=["town"])
    whole, short = (regression_table(found, design, most_rows=most) for most in (None, 10))
    assert len(short.table) <= 10 < len(whole.table)
    assert short.whole.lines == whole.lines
    assert regression_table(found, design, most_rows=len(whole.table)).whole is None
    assert lines(short)["town, 20 levels"][2] == lines(whole)["town"][2]
    assert "south" in lines(short) and "The full table lists" in short.foot[-1]


def test_new_names_change_no_figure_even_when_two_columns_swap():
    settings = {"target": "y", "log": ["y"], "squares": ["b"], "interactions": ["a", "site"]}
    names = {"a": "b", "b": "a", "site": "Region", "y": "Price"}
    before, after = (regression_table(*reported(prices(), x, **settings)[1:]) for x in ({}, names))
    assert after.table.columns[1] == "% change in Price"
    assert before.table.to_numpy()[:, 1:].tolist() == after.table.to_numpy()[:, 1:].tolist()
    assert lines(after)["b, per 1,000"] == lines(before)["a, per 1,000"]
    assert "Part of a square" in after.foot[-1]


def test_names_stay_distinct():
    with pytest.raises(InputError, match="“a” and “b” would both be shown as “b”"):
        checked_names({"a": "b"}, ["a", "b"])
    labels = pd.Series(["Age", "Age", "d", "Sex"], list("abcd")).to_dict()
    assert usable_labels(labels, list("abcd")) == {"d": "Sex"}


def test_a_product_is_shown_with_its_factors_and_adds_to_them():
    frame = prices()
    frame["y"] = frame.a * (frame.site == "south") + 100 * frame.e
    _, found, design = reported(frame, target="y", interactions=["a", "site"], exclude=["e"])
    table = lines(regression_table(found, design))
    slope = smf.ols("y ~ a * site + b + c + d", frame).fit().params
    south = numbers(table["a, per 1,000"])[0] + numbers(table["a × site = south, per 1,000"])[0]
    assert south == pytest.approx(1000 * (slope["a"] + slope["a:site[T.south]"]), abs=1)
    assert "north" in table


def test_an_alias_is_not_called_insignificant():
    frame = prices()
    sheet = regression_table(
        *reported(frame.assign(s=frame.c + frame.d), target="y", log=["y"])[1:]
    )
    assert "leave out “s”, which follows exactly from “c” and “d”." in sheet.foot[2]
    assert "adjustment: c, d and e." in sheet.foot[2]


def test_the_foot_and_the_methods_say_how_rows_in_time_order_were_fitted():
    record, found, design = reported(prices(), target="y", log=["y"], validation="latest")
    sheet = regression_table(found, design, unseen_fit(found, design, record.unseen))
    for text in (" ".join(sheet.foot), methods_paragraph(record)):
        assert "generalised least squares" in text and "later periods" in text


def test_both_tables_warn_of_a_level_that_separates():
    frame = outcomes("binomial")
    frame.loc[frame.site == "west", "y"] = "No"
    _, found, design = reported(frame, target="y")
    assert "Separation" in " ".join(regression_table(found, design).foot)
    notes = report_table(found, design).table.set_index("Variable")["Note"]
    assert notes["site"].startswith("3 levels, tested jointly. Separation")


def test_a_notes_variable_is_renamed_with_its_effect():
    record = worked(outcomes("binomial").assign(y=lambda x: x.a**2 + x.b), target="y", curves=["a"])
    found = estimate_effect(record.analysis, record.results.design, EffectRequest(of="a"))
    named = as_named(replace(record, answers={"effect": found}, names={"a": "Dose"}))
    assert any(note.startswith("“Dose” may bend") for note in named.answers["effect"].notes)


def test_some_levels_of_a_category_are_counted_against_all():
    frame = prices().assign(site=lambda x: [f"s{k % 6}" for k in range(len(x))])
    design = worked(frame, target="y").results.design
    levels = [design.names[j] for j in design.encoding.spans["site"]]
    assert design.described([*levels[:3], "a"]) == ["site (3 of 6 levels)", "a"]


def cautions_of(record, names):
    blocks = outline(replace(record, names=names))
    return next(x.text for x in blocks if isinstance(x, Text) and x.role == "warning")


def test_a_caution_about_a_level_has_its_columns_new_name():
    frame = outcomes("binomial")
    frame.loc[frame.site == "west", "y"] = "No"
    said = cautions_of(worked(frame, target="y"), {"site": "Clinic"})
    assert "“Clinic = west”" in said and "(separation)" in said and "site" not in said


def test_a_caution_about_hazards_has_its_columns_new_name():
    rng = np.random.default_rng(0)
    arm, other = rng.integers(2, size=400), rng.normal(size=400)
    times = np.where(arm, 3 * rng.weibull(4, 400), rng.weibull(0.7, 400))
    frame = pd.DataFrame({"arm": arm, "other": other, "y": times})
    said = cautions_of(worked(frame, target="y", family="cox"), {"arm": "Treated"})
    assert "not proportional: the effect of “Treated”" in said


def test_a_caution_is_renamed_once_when_two_columns_swap():
    frame = prices()
    frame.loc[7, "c"] = 9999
    record = worked(frame, target="y")
    found = estimate_effect(record.analysis, record.results.design, EffectRequest(of="a"))
    said = cautions_of(replace(record, answers={"effect": found}), {"c": "d", "d": "c"})
    assert "“d” has an outlier" in said and "“c”" not in said


def test_a_failing_test_of_the_whole_model_is_not_printed_beside_a_term_that_passes():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(400, 41))).add_prefix("x").rename(columns={"x40": "y"})
    noise = Analysis(target="y").infer(frame)
    assert noise.overall_p_value > 0.05 and whole_model(noise)
    lone = Analysis(target="y").infer(frame.assign(y=frame.y + 0.2 * frame.x0))
    assert lone.table.loc["x0", "p_adjusted"] < 0.05 < lone.overall_p_value
    assert not whole_model(lone)
