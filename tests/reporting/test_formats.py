import io

import pandas as pd
import pytest

from solar_engine.reporting import formats


def test_csv_holds_no_formula_and_keeps_negative_numbers():
    table = pd.DataFrame({"=name": ["=1+1", " @x", "-a", "fine"], "value": [-1.5, 2, 3, 1 / 3]})
    back = pd.read_csv(io.BytesIO(formats.csv_bytes(table)))
    assert back["'=name"].tolist() == ["'=1+1", "' @x", "'-a", "fine"]
    assert back["value"].tolist() == [-1.5, 2, 3, 1 / 3]


@pytest.mark.parametrize(
    ("value", "text"),
    [(1234567.8, "1,234,568"), (999.99, "1,000"), (-0.05, "-0.05000"), (3e-9, "3.000e-09")],
)
def test_numbers_keep_four_digits(value, text):
    assert formats.number(value) == text
