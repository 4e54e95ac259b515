"""The effect of a few numbered values comes with the question whether they are amounts."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from solar_engine import Analysis
from solar_engine.analysis.questions.effect import EffectRequest, estimate_effect
from solar_engine.tables.design import prepare

ANALYSIS = Analysis(target="y")


def diets(codes=(1, 2, 3, 4), effects=(0, 1, 2, 2)):
    rng = np.random.default_rng(0)
    arm, x = rng.integers(len(codes), size=200), rng.normal(size=200)
    y = np.array(effects)[arm] + x + rng.normal(size=200)
    return pd.DataFrame({"diet": np.array(codes)[arm], "x": x, "y": y})


def asked(table, of="diet", analysis=ANALYSIS):
    found = estimate_effect(analysis, prepare(table, analysis), EffectRequest(of=of))
    return [x for x in found.warnings if x.code == "number-or-category"]


@pytest.mark.parametrize("codes", [(1, 2, 3, 4), (0, 1, 2)])
def test_either_button_answers_the_question(codes):
    table = diets(codes)
    (question,) = asked(table)
    for remedy in question.remedies:
        answered = replace(ANALYSIS, **remedy.changed_settings(vars(ANALYSIS)))
        of = prepare(table, answered).names[0]
        assert (of == "diet") == ("include" in remedy.add)
        assert not remedy.is_recommended and not asked(table, of, answered)
    assert not asked(table, "x")


@pytest.mark.parametrize("codes", [(0, 1), (1, 2, 4, 8), (3, 4, 5, 6), (0, 0.5, 1)])
def test_other_values_are_taken_as_amounts(codes):
    assert not asked(diets(codes))


def test_codes_that_the_table_already_warns_of_are_not_asked_about_twice():
    assert not asked(diets(effects=(0, 3, 0, 3)))


@pytest.mark.parametrize("command", [["effect", "--of", "diet"], ["infer"]])
def test_the_curve_that_the_tests_add_does_not_hide_the_warning_of_codes(solar, command):
    diets(effects=(0, 3, 0, 3)).to_csv("t.csv", index=False)
    assert solar(*command, "t.csv", "--target", "y")[1].count("--type diet=category") == 1


def test_the_command_line_gives_a_flag_for_each_answer(solar):
    diets().to_csv("t.csv", index=False)
    said = "".join(map(str, solar("effect", "t.csv", "--target", "y", "--of", "diet")))
    assert "--type diet=category" in said and "--include diet" in said
