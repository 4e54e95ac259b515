"""The warning of outliers, on tables in which they were planted or are known to be absent."""

import json
import re
import shlex

import numpy as np
import pandas as pd
import pytest

from solar_engine import Analysis
from solar_engine.tables.design import prepare
from solar_engine.tables.diagnostics.outlier_notes import accepted_notes, outlier_warnings
from solar_engine.tables.diagnostics.outliers import outliers_among
from solar_engine.tables.reading import read_bytes
from solar_engine.tables.study.choices import Choices
from tests.files import as_csv, houses


def planted(table, **cells):
    table = table.copy()
    for name, (rows, value) in cells.items():
        table.loc[rows, name] = value
    return table


def found_in(table, **settings):
    design = prepare(table, Choices(target="price", **settings))
    found = outliers_among(design, design.plan.predictors)
    return {cells.column: design.plan.rows[cells.rows].tolist() for cells in found}


@pytest.mark.parametrize("n", [30, 60, 1000, 10_000])
def test_planted_cells_are_found_even_if_they_share_a_value_or_hide_among_missing_ones(n):
    twins = [7, 8] if n > 30 else [7]
    table = houses(n).assign(b=np.arange(n) % 2, c=lambda x: x.c.where(x.index % 4 > 0))
    table = planted(table, size=(twins, 999), age=(3, -999), b=(5, 99), c=(9, 999))
    assert found_in(table) == {"size": twins, "age": [3], "b": [5], "c": [9]}


@pytest.mark.parametrize("n", [100, 3000])
def test_skewed_sparse_and_few_valued_columns_are_not_wild(n):
    rng = np.random.default_rng(0)
    shape = (n, 10)
    kinds = [
        *(rng.lognormal(0, spread, shape) for spread in (0.5, 1, 1.5)),
        -rng.exponential(size=shape),
        rng.poisson(0.3, shape),
        rng.random(shape) < 0.03,
        rng.gamma(2, size=shape) * (rng.random(shape) < 0.2),
    ]
    table = pd.DataFrame(np.hstack(kinds)).add_prefix("x")
    assert found_in(table.assign(price=np.log(table.x15) + rng.normal(size=n))) == {}


def test_a_value_less_far_out_is_wild_only_if_it_sways_the_fit():
    off_the_line = planted(houses(300), size=(4, 12))
    assert found_in(off_the_line) == {"size": [4]}
    assert found_in(planted(off_the_line, price=(4, 3 * 12))) == {}


def test_a_logged_column_is_judged_by_its_logarithm():
    table = planted(houses(200).assign(a=lambda x: np.exp(x.a / 2)), a=(4, 1e-12))
    assert (found_in(table), found_in(table, log=["a"])) == ({}, {"a": [4]})


def test_one_warning_names_the_cells_by_their_rows_in_the_table():
    table = planted(houses(), price=([0, 1], np.nan), size=(27, -70.1234), a=(40, 555))
    (warning,) = outlier_warnings(prepare(table, Choices(target="price")))
    assert "-70.1234 in data row 28" in warning and "555 in data row 41" in warning
    settled = prepare(table, Choices(target="price", cap=["size"], include=["a"]))
    assert outlier_warnings(settled) == []
    (note,) = accepted_notes(settled)
    assert "555 in data row 41" in note and "size" not in note


def test_the_warning_stays_short_and_rounds_its_numbers():
    cells = {name: ([5, 20, 40], np.array([1e3, 4e3, 2e3]) / 7) for name in ("size", "age", *"abc")}
    (warning,) = outlier_warnings(
        prepare(planted(houses(300) / 3, **cells), Choices(target="price"))
    )
    assert len(warning.gist) < 60 and len(warning) < 450
    sentence = r"is mostly -0\.\d to 0\.\d, but as far out as 571\.429 in data rows 21, 41 and 6"
    assert re.search(sentence, warning)


def test_the_terminals_flags_do_what_the_buttons_do(solar):
    table = planted(houses(60), size=(27, -7000 / 3)).rename(columns={"size": "it's big"})
    table.to_csv("t.csv", index=False)
    command = ["select", "t.csv", "--target", "price", "--method", "solar-cv"]
    *_, cap, blank, leave = solar(*command)[1].splitlines()
    for line, rows, is_mended in [(cap, 60, True), (blank, 59, True), (leave, 60, False)]:
        flags = shlex.split(line.partition(": ")[2])
        found = json.loads(solar(*command, *flags, "--json")[1])
        assert (found["rows_used"], found["warnings"]) == (rows, [])
        assert (found["methods"]["solar-cv"]["r2"] > 0.7) == is_mended


@pytest.mark.parametrize(
    ("rows", "settings", "said"),
    [
        ([3], {}, ["has an outlier"]),
        ([3], {"cap": ["a"]}, []),
        ([3], {"include": ["a"]}, []),
        (range(20), {"cap": ["a"]}, ["apart from its other values"]),  # too many for a cap
    ],
)
def test_a_code_is_warned_of_once(rows, settings, said):
    table = read_bytes(as_csv(planted(houses(), a=(list(rows), 999))))
    warnings = Analysis(target="price", methods=["solar"], **settings).run(table).warnings
    assert len(warnings) == len(said)
    assert all(words in warning for words, warning in zip(said, warnings, strict=True))
