"""The leak check names the same columns whatever the sizes of the rows, and so on any processor."""

import numpy as np
import pandas as pd
import pytest

from solar_engine.tables.diagnostics.leaks import leak_warnings
from tests.tables.diagnostics.test_diagnostics import design_of


def towns(seed, giants, n_others=2):
    rng = np.random.default_rng(seed)
    people = rng.permutation(np.append(rng.lognormal(8, 1, 200), giants))
    rates = [0.01, 0.1, 0.002, *rng.uniform(0.01, 0.05, n_others)]
    return pd.DataFrame(rng.poisson(np.outer(people, rates)) + 1).assign(people=people)


@pytest.mark.parametrize("giants", [[], [1e7], [1e9], [1e12], [1e7, 1e9, 1e11]])
def test_the_parts_of_a_total_are_found_beside_giants_of_any_size(giants):
    for seed in range(10):
        frame = towns(seed, giants)
        (warning,) = leak_warnings(design_of(frame.assign(price=frame[0] + frame[1] + frame[2])))
        assert "is the sum of “0”, “1” and “2”," in warning


@pytest.mark.parametrize("n_others", [2, 150, 400])
def test_a_giant_row_makes_no_leak(n_others):
    for seed in range(5):
        frame = towns(seed, [1e10], n_others)
        price = np.random.default_rng(seed).poisson(0.001 * frame.people)
        assert leak_warnings(design_of(frame.assign(price=price))) == []


def test_a_difference_is_found_beside_a_row_that_is_far_out_in_its_parts_alone():
    rng = np.random.default_rng(0)
    start, price = rng.uniform(1.7e9, 1.7e9 + 1e5, 100).round(), rng.integers(10, 500, 100)
    start[17] = 0
    frame = pd.DataFrame({"start": start, "end": start + price, "a": rng.normal(size=100)})
    (warning,) = leak_warnings(design_of(frame.assign(price=price), include=["start", "end"]))
    assert "follows from “start” and “end”," in warning


def test_a_giant_value_in_an_unrelated_column_hides_no_rounded_copy():
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(200, 3)), columns=[*"ab", "price"])
    frame.loc[5, "a"] = 1e9
    (warning,) = leak_warnings(design_of(frame.assign(tax=frame.price.round(2)), include=["a"]))
    assert "follows from “tax”," in warning
