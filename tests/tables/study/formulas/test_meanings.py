"""What single formulas give, and how bad ones are refused."""

import numpy as np
import pandas as pd
import pytest

from solar_engine import Analysis, InputError
from solar_engine.locations import PACKAGE
from solar_engine.tables.study.choices import Choices
from solar_engine.tables.study.formulas import written
from solar_engine.tables.study.formulas.functions import FUNCTIONS, help_text
from solar_engine.tables.study.studied import studied

TABLE = pd.DataFrame(
    {
        "n": [1, 2, 3, 4],
        "dose": [1.005, 0, np.nan, -2.5],
        "city": ["Perth", " perth.", "Hobart", None],
        "site": pd.Categorical(["01", "02", "02", "10"]),
        "seen": pd.to_datetime(["2020-01-31 00:00", "2020-01-31 10:00", None, "2020-02-01 00:00"]),
    }
)


def study(**settings):
    return studied(TABLE, Choices(target="n", **settings))


def refusal_of(**settings):
    with pytest.raises(InputError) as caught:
        study(**settings)
    return caught.value.args[0]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("-2^2 + 2^3^2 + N", [509, 510, 511, 512]),
        ("round(dose, 2)", [1.01, 0, None, -2.5]),
        ("round(dose)", [1, 0, None, -3]),
        ("CITY = ‘PERTH’", [1, 1, 0, None]),
        ("city not in (“Hobart”) & n ≥ 2", [0, 1, 0, None]),
        ("site == 2", [0, 1, 1, 0]),
        ("site > 1", [0, 1, 1, 1]),
        ("seen <= '2020-01-31'", [1, 1, None, 0]),
        ("seen < '2020-01-31 09:00'", [1, 0, None, 0]),
        ("if(n > 2, city, 'none')", ["none", "none", "Hobart", None]),
        ("if(n > 2, n, '')", [None, None, 3, 4]),
        ("recode(city, 'HOBART', 'Perth')", ["Perth", "Perth", "Perth", None]),
        ("recode(city, 'Perth', '')", [None, None, "Hobart", None]),
        ("recode(city, 'Perth', 1, 'Hobart', 5)", [1, 1, 5, None]),
        ("recode(n, 1, 2, 2, 1, 4, '')", [2, 1, 3, None]),
        ("recode(n, '1', 'low', '2', 'low')", ["low", "low", "3", "4"]),
        ("join(city, n)", ["Perth / 1", "Perth / 2", "Hobart / 3", None]),
    ],
)
def test_a_formula_gives(formula, expected):
    cells = study(computed={"new": formula}).frame["new"]
    assert [None if pd.isna(x) else x for x in cells] == expected


def test_a_recoding_keeps_the_order_of_levels_and_may_be_long():
    bands = study(computed={"b": "recode(bands(n, 2, 4), 'under 2', 'young')"}).frame.b
    assert bands.cat.ordered and list(bands.cat.categories) == [
        "young",
        "2 to under 4",
        "4 and over",
    ]
    towns = pd.DataFrame({"town": [f"the town of number {k}" for k in range(900)]})
    formula = written.recoding("town", {x: f"region {x[-1]}" for x in towns.town})
    merged = studied(towns, Choices(target="town", computed={"town": formula})).frame.town
    assert merged.tolist() == [f"region {k % 10}" for k in range(900)]


def test_a_replaced_column_is_the_files_only_in_its_own_formula():
    before = TABLE.copy()
    found = study(computed={"twice": "2 * n", "n": "n + 10"}, where="twice > 24")
    assert list(found.frame) == [*TABLE, "twice"]
    assert (found.frame.twice.tolist(), found.rows.tolist()) == ([26, 28], [2, 3])
    pd.testing.assert_frame_equal(TABLE, before)


def test_a_table_without_formulas_is_not_copied():
    assert study().frame is TABLE


def test_notes_count_the_kept_rows_without_an_answer():
    computed = {"a": "log(dose)", "safe": "if(dose > 0, log(dose), 0)", "m": "mean(n, dose)"}
    notes = {(x.code, *x.columns): x for x in study(computed=computed, where="n < 4").notes}
    assert "missing in 1 row" in notes["undefined-values", "a"]
    assert "In 1 row" in notes["partial-means", "m"]
    assert ("undefined-values", "safe") not in notes
    assert study(where="dose >= 0").notes == [
        "Kept the 2 of 4 rows where “dose >= 0”. Those left out include 1 where a missing value "
        "leaves that unknown."
    ]


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("n +", "the end of “n +▸”"),
        ("n + (2", "character 5 of “n + ▸(2”: This bracket is never closed"),
        ("n > 1,5", "▸,5”: A comma"),
        ("city == 'Perth", "▸'Perth”: This quotation mark"),
        ("house price > 1", "house ▸price > 1”: An operator is missing"),
        ("city == Perth", "put it in quotes"),
        ("city > 'Perth'", "is text"),
        ("city == ''", "Use missing"),
        ("seen > 2020-01-31", "A date is needed"),
        ("seen > '2020-02-30'", "A date is needed"),
        ("n == 1 or 2", "or ▸2”: This is not a condition"),
        ("n - mean(n) > 0", "never a whole column"),
        ("bands(n, 3, 2)", "numbers that rise"),
        ("recode(city, 'Perth', 1)", "“Hobart” is text"),
        ("recode(city, 'Perth', 'a', 'perth', 'b')", "twice"),
        ("__import__('os')", "no function"),
        ("n.__class__", "no column"),
        ("[x for x in n]", "has no meaning"),
        ("1e999", "too large"),
        pytest.param("(" * 20_000 + "n" + ")" * 20_000, "nested more than", id="brackets"),
        pytest.param("-" * 20_000 + "n", "nested more than", id="signs"),
        pytest.param("n^" * 20_000 + "n", "nested more than", id="powers"),
        pytest.param("n+" * 20_000 + "n", "1,000 columns and operations", id="sums"),
        pytest.param("'" * 49_999, "never closed", id="quotes"),
        pytest.param("n" * 5_000_000, "5,000,000 characters", id="length"),
    ],
)
def test_a_bad_formula_is_refused_at_its_place_with_a_way_out(formula, words):
    for settings in ({"where": formula, "computed": {}}, {"computed": {"new": formula}}):
        message = refusal_of(**settings)
        assert words in message and len(message) < 400
        assert study(**settings | message.remedies[-1].changed_settings(settings)).frame is TABLE


@pytest.mark.parametrize("formula", ["city == 'Pert'", "cty == 'Perth'", "misng(city) or n < 3"])
def test_a_misspelling_is_mended_by_a_button(formula):
    message = refusal_of(where=formula)
    assert "Did you mean" in message
    assert study(**message.remedies[0].settings).rows.tolist()[:2] == [0, 1]


def test_formulas_cannot_loop_or_swell():
    assert "computed from each other" in refusal_of(computed={"a": "b + 1", "b": "a + 1"})
    assert "no column “a”" in refusal_of(computed={"a": "a + 1"})
    doubling = {f"c{k + 1}": f"join(c{k}, c{k})" for k in range(60)}
    assert "joined labels" in refusal_of(computed={"c0": "city", **doubling})
    assert "500 computed" in refusal_of(computed={f"c{k}": "n" for k in range(501)})
    assert "No row meets" in refusal_of(where="n > 9")


@pytest.mark.parametrize(
    "settings",
    [
        {"where": ["n > 1"]},
        {"computed": "a = n"},
        {"computed": {"a": len}},
        {"computed": {" ": "n"}},
        {"reference": "placebo"},
        {"reference": {"arm": ["a"]}},
        {"reference": {"arm": None}},
    ],
)
def test_an_argument_of_the_wrong_type_is_refused(settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        Analysis(target="n", **settings)


def test_every_function_is_in_the_help_and_the_manual():
    manual = (PACKAGE.parent / "docs" / "formulas.md").read_text(encoding="utf-8")
    for name, function in FUNCTIONS.items():
        assert written.columns_in(function.example) and function.example in help_text()
        assert f"`{name}(" in manual
