import numpy as np
import pandas as pd
import pytest

from solar_engine import Analysis
from solar_engine.analysis.explaining.effects import effect_words
from solar_engine.analysis.running.results import hand_picked
from solar_engine.tables.design import prepare

N, RNG = 400, np.random.default_rng(0)
DAYS = RNG.integers(0, 2000, N)
TABLE = pd.DataFrame(
    {
        "baths": RNG.integers(1, 4, N),
        "km": RNG.uniform(0, 60, N),
        "income": RNG.normal(60_000, 12_000, N),
        "dose": RNG.uniform(0, 0.0004, N),
        "area": RNG.lognormal(5, 1, N),
        "sex": RNG.integers(1, 3, N),
        "pool": RNG.choice(["no", "yes"], N, p=[0.7, 0.3]),
        "kind": RNG.choice(["house", "flat", "villa"], N, p=[0.6, 0.2, 0.2]),
        "sold": pd.Timestamp("2018-01-01") + pd.to_timedelta(DAYS, "D"),
        "year": RNG.integers(1990, 2020, N),
    }
)


def effects(y, table=TABLE, without=(), **settings):
    design = prepare(table.assign(y=y), Analysis(target="y", **settings))
    model = hand_picked(design, [name for name in design.names if name not in without])
    words = {term.name: effect_words(model, term.span) for term in design.terms}
    return {name: text.replace("\N{MINUS SIGN}", "-") for name, text in words.items()}


def test_effects_on_a_logarithm_are_percentages():
    t = TABLE
    y = 1.09**t.baths * 0.87 ** (t.km / 10) * np.exp(1.354e-05 * t.income) * t.area**0.5
    y *= 1.05 ** (DAYS / 365.25) * 25.0 ** (t.pool == "yes")
    y *= t.kind.map({"house": 1, "flat": 0.6, "villa": 1.5})
    expected = {
        "baths": "+9% per 1",
        "km": "-13% per 10",
        "income": "+14% per 10,000",
        "log(area)": "+41% per doubling",
        "sold (years)": "+5% per year",
        "pool": "×25 for yes",
        "kind": "-40% to +50%",
        "year": "",
    }
    assert effects(y, without=["year"], log=["y", "area"]).items() >= expected.items()


def test_other_effects_are_in_the_responses_units_without_an_exponent():
    t = TABLE
    y = 71_234 * t.baths + 0.3 * t.dose - 22 * t.sex + 100 * np.log(t.income)
    expected = {
        "baths": "+71,000 per 1",
        "dose": "+0.00003 per 0.0001",
        "sex": "-22 for 2 vs 1",
        "log(income)": "+9.5 per 10% more",
    }
    assert effects(y, log=["income"]).items() >= expected.items()


def test_a_column_in_a_curve_or_a_product_has_no_lone_slope():
    y = -((TABLE.km - 30) ** 2) + TABLE.baths * TABLE.sex + np.sqrt(TABLE.area)
    settings = {"squares": ["km"], "roots": ["area"], "interactions": ["baths", "sex"]}
    expected = {
        "km": "curve: rises, then falls",
        "km²": "part of the curve",
        "sqrt(area)": "curve: rises",
        "baths": "depends on sex",
        "baths × sex": "a joint effect",
    }
    assert effects(y, without=["area"], **settings).items() >= expected.items()


@pytest.mark.parametrize(("turn", "shape"), [(2005, "falls, then rises"), (1950, "rises")])
def test_the_users_own_power_of_a_year_is_a_curve_too(turn, shape):
    found = effects((TABLE.year - turn) ** 2, TABLE[["year", "km"]].assign(square=TABLE.year**2))
    assert (found["year"], found["square"]) == (f"curve: {shape}", "part of the curve")
