import numpy as np
import pandas as pd
import pytest

from solar_engine.tables.design import prepare
from solar_engine.tables.diagnostics.advice import duplicate_notes, response_hints
from solar_engine.tables.diagnostics.leaks import leak_warnings
from solar_engine.tables.diagnostics.row_order import autocorrelation_hints
from solar_engine.tables.study.choices import Choices
from tests.files import houses


def design_of(frame, **choices):
    return prepare(frame, Choices(target="price", **choices))


def test_duplicates_are_named_whatever_their_units():
    frame = houses().assign(months=lambda f: 1e6 - 12 * f.age, near=lambda f: f.a + 1e-4 * f.b)
    (note,) = duplicate_notes(design_of(frame))
    assert note.endswith(": “months” of “age”.")


@pytest.mark.parametrize("log", [(), "price"])
def test_a_total_is_traced_to_its_parts_even_beside_a_giant_row(log):
    rng = np.random.default_rng(0)
    people = np.append(rng.lognormal(8, 1, 199), 1e7)
    frame = pd.DataFrame(rng.poisson(np.outer(people, [0.01, 0.1, 0.002, 0.05, 0.03])) + 1)
    frame = frame.assign(people=people, price=frame[0] + frame[1] + frame[2])
    (warning,) = leak_warnings(design_of(frame, log=log))
    assert "is the sum of “0”, “1” and “2”" in warning


def test_a_rounded_copy_of_the_response_is_a_leak_and_a_good_fit_is_not():
    assert leak_warnings(design_of(houses())) == []
    (warning,) = leak_warnings(design_of(houses().assign(tax=lambda f: (f.price / 7).round(2))))
    assert "follows from “tax”," in warning


def test_hints_name_skew_and_the_extreme_row():
    assert response_hints(design_of(houses())) == []
    frame = houses().assign(price=[*range(1, 80), 60_000])
    skew, extreme = response_hints(design_of(frame))
    assert "logarithm" in skew
    assert "60,000 in data row 80" in extreme


def test_a_band_of_the_response_is_a_leak_and_a_large_effect_is_not():
    frame = houses()
    for band in (1 * (frame.price < -2), np.where(frame.price > 1, "dear", "cheap")):
        (warning,) = leak_warnings(design_of(frame.assign(band=band)))
        assert "high “price” can be told exactly from the others by “band”." in warning
    frame["is_new"] = np.arange(80) % 2
    assert leak_warnings(design_of(frame.assign(price=frame.price + 25 * frame.is_new))) == []
    top = 1 * (frame.price.rank() > 78)  # two rows: one column in 1,600 does that by chance
    assert leak_warnings(design_of(frame.assign(top=top))) == []


@pytest.mark.parametrize("n_parts", [1, 2, 5])
def test_a_file_that_is_sorted_by_its_response_is_no_series(n_parts):
    frame = houses(300).drop(columns="size").sort_values("price")
    parts = [frame[start::n_parts] for start in range(n_parts)]
    assert autocorrelation_hints(design_of(pd.concat(parts))) == []


def test_a_file_with_the_zeros_of_each_arm_first_is_no_series():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(300, 4)), columns=list("abcd"))
    frame["arm"], place = np.divmod(np.arange(300), 150)
    scores = rng.integers(2, 6, 300)
    sorted_so = frame.assign(price=scores * (place > 60 + 50 * frame.arm))
    assert autocorrelation_hints(design_of(sorted_so)) == []
    assert autocorrelation_hints(design_of(frame.assign(price=scores * (place % 50 > 30))))


def test_a_series_that_seldom_falls_is_still_one():
    steps = np.random.default_rng(0).normal(1.7, 1, (200, 4))
    frame = pd.DataFrame(steps.cumsum(axis=0), columns=["price", "a", "b", "c"])
    (hint,) = autocorrelation_hints(design_of(frame))
    assert "in the file have related errors" in hint
