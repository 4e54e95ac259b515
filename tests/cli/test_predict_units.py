import io

import numpy as np
import pandas as pd
import pytest

from solar_engine.tables.reading import read_bytes
from solar_engine.tables.reading.units import in_fitted_units


def predicted(solar, form, new_cells):
    """The exit status, output and notes for a model in which the cost is 5 and a tenth of x."""
    rng = np.random.default_rng(0)
    x = rng.integers(100, 900, 60)
    cost = 5 + x / 10 + rng.normal(0, 0.01, 60)
    pd.DataFrame({"x": [form.format(k) for k in x], "cost": cost}).to_csv("fit.csv", index=False)
    solar("select", "fit.csv", "--target", "cost", "--method", "solar-cv", "--save", "a.solar")
    pd.DataFrame({"trip": ["a", "b"], "X": new_cells}).to_csv("new.csv", index=False)
    return solar("predict", "a.solar", "new.csv")


def test_new_rows_in_another_unit_are_refused(solar):
    status, output, error = predicted(solar, "{} km", ["500 m", "800 m"])
    assert status and not output
    assert "in “m”, but the model has it in “km”" in " ".join(error.split())


@pytest.mark.parametrize(
    ("form", "cells", "said"),
    [
        ("{} km", ["120 km", "300km"], "as numbers in “km”"),
        ("{} km", ["120", "300"], "to be in “km”"),
        ("{}", ["120 m", "300 m"], "records no unit"),
        ("{} min", ["2 h", "5 h"], "multiplied by 60"),
        ("${}K", ["$0.12M", "$0.3M"], "multiplied by 1000"),
    ],
)
def test_new_rows_are_brought_to_the_fitted_unit(solar, form, cells, said):
    _, output, notes = predicted(solar, form, cells)
    assert pd.read_csv(io.StringIO(output)).prediction.tolist() == pytest.approx([17, 35], abs=0.1)
    assert said in notes


def test_a_column_that_only_helps_to_fill_is_left_out_if_its_unit_differs():
    table = in_fitted_units(read_bytes(b"a,b\n1 kg,2 m\n3 kg,4 m\n"), {"a": "kg", "b": "km"}, ["a"])
    assert list(table.frame) == ["a"] and "“km”" in table.doubts[0]
