"""Caps, against tables in which the wild cell was put right by hand."""

import io
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from solar_engine import Analysis, InputError
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.tables.design import prepare
from solar_engine.tables.tails import ordinary_range
from tests.files import houses

CAPPED = Analysis(target="price", cap=["*"], methods=["solar-cv"])
CLEAN = houses(60).assign(size=lambda x: x["size"] + 10)
WILD = CLEAN.assign(size=CLEAN["size"].mask(CLEAN.index == 27, 999_000))
LOW, HIGH = CLEAN["size"].drop(27).agg(["min", "max"])
RNG = np.random.default_rng(0)
ORDINARY = {
    "normal": RNG.normal(size=5000),
    "0 or 1": np.repeat([0.0, 1], [30, 30]),
    "seldom 1": np.repeat([0.0, 1], [980, 20]),
    "mostly 0": np.append(np.zeros(960), RNG.uniform(200, 800, 40)),
    "some 0": np.append(np.zeros(940), RNG.uniform(1, 800, 60)),
    "few values": np.repeat([0.1, 0.2, 0.3], [490, 490, 20]),
    "mostly the middle": np.repeat([1.0, 2, 3, 4, 5], [5, 15, 960, 15, 5]),
}


@pytest.mark.parametrize("name", ORDINARY)
def test_an_ordinary_column_keeps_its_range_with_or_without_a_wild_value(name):
    values = ORDINARY[name]
    for added in ([], [99_999], [-99_999, 99_999]):
        assert ordinary_range(np.append(values, added)) == (values.min(), values.max())


@pytest.mark.parametrize(
    "settings",
    [{}, {"log": ["size"]}, {"curves": ["*"]}, {"interactions": ["size", "a"], "roots": ["size"]}],
    ids=str,
)
def test_a_cap_comes_before_every_other_step(settings):
    holed = WILD.assign(twin=(CLEAN["size"] + CLEAN.b / 5).where(CLEAN.index % 3 > 0))
    by_hand = holed.assign(size=holed["size"].clip(upper=HIGH))
    design = prepare(holed, replace(CAPPED, **settings))
    assert pytest.approx(prepare(by_hand, replace(CAPPED, cap=(), **settings)).X) == design.X
    assert any(f"“size” (1 cell; now {LOW:g} to {HIGH:g})" in note for note in design.notes)


def test_a_logged_column_is_judged_by_its_logarithm_which_a_cap_does_not_invent():
    table = houses(500).assign(a=lambda x: np.exp(3 * x.a))
    logged = replace(CAPPED, log=["a"])
    assert prepare(table, logged).X[:, 2] == pytest.approx(np.log(table.a))
    with pytest.raises(InputError, match="Cannot take the logarithm") as refused:
        prepare(WILD.replace(999_000, -999), replace(CAPPED, log=["size"]))
    assert refused.value.args[0].columns == ("size",)


def test_bounds_come_from_each_folds_own_rows():
    design = prepare(WILD, CAPPED)
    small = np.flatnonzero(WILD["size"] < 10)
    assert design.learnt_from(small).X[:, 0].max() == WILD["size"][small].max()
    unseen = CrossValidation(CAPPED, design)
    unseen.work_out(["solar-cv"])
    assert unseen.r2["solar-cv"] > 0.8


def test_a_cap_is_saved_scripted_and_flagged_on_new_rows(solar):
    WILD.to_csv("t.csv", index=False)
    flags = "--target price --cap size --method solar-cv --save a.solar --script a.py"
    assert solar("select", "t.csv", *flags.split())[0] == 0
    pd.DataFrame({"size": [HIGH, 500, LOW, -500, np.inf], "age": 0}).to_csv("new.csv", index=False)
    found = pd.read_csv(io.StringIO(solar("predict", "a.solar", "new.csv")[1]))
    assert found.prediction[0] == found.prediction[1] > found.prediction[2] == found.prediction[3]
    assert found["flags"].fillna("").tolist() == [
        *("", f"size was cut to its cap, {HIGH:g}", "", f"size was raised to its cap, {LOW:g}"),
        "no prediction: the model cannot take this size",
    ]
    assert "“size” (1 cell" in subprocess.check_output([sys.executable, "a.py"], encoding="utf-8")
