"""A few new rows are read as their fitted column was, or get a doubt."""

from dataclasses import replace

import pandas as pd
import pytest

from solar_engine.analysis.saved import open_saved, saved_bytes
from solar_engine.tables.reading import read_bytes
from tests.outcomes import worked

STEPS = range(40)
UNCERTAIN = [f"({60 + k})" if k % 9 == 4 else f"{60 + k}" for k in STEPS]
LOSSES = [f"({20 - k})" if k < 20 else f"{k - 20}" for k in STEPS]
RATINGS = [{0: "(1) never", 4: "(5) always"}.get(k // 8, f"({k // 8 + 1})") for k in STEPS]
LIRA = ["500 TL", *(f"{25 * k}.000 TL" for k in STEPS[1:-1]), "1.000.000 TL"]
BARE = [1.5 * k for k in STEPS]
COMMAS = [f"{k},5" for k in STEPS]
MONTH_FIRST = [f"{k // 4 + 1:02}.{7 * (k % 4) + 1:02}.2024" for k in STEPS]
DAY_FIRST = [f"{7 * (k % 4) + 1:02}/{k // 4 + 1:02}/2024" for k in STEPS]
COUNTRIES = [["NA", "ZA", "BW", "AO"][k // 10] for k in STEPS]


def text(**columns):
    return pd.DataFrame(columns).to_csv(index=False).encode()


def fitted(cells):
    """The predictor of a response that rises with the cells, as opened from a file without data."""
    table = read_bytes(text(x=cells, y=[k + k * 0.618 % 1 for k in STEPS]))
    record = worked(table.frame, target="y")
    return open_saved(saved_bytes(replace(record, table=table), with_data=False)).predictor


def read(predictor, cells, **options):
    content = text(id=list("abc")[: len(cells)], X=cells)
    return predictor.read(content, "new.csv", predictor.model(None), options)


@pytest.mark.parametrize(
    ("cells", "new", "expected"),
    [
        (UNCERTAIN, ["70", "(80)"], [70, 80]),
        (UNCERTAIN, ["(80)"], [80]),
        (LOSSES, ["(2)", "(3)"], [-2, -3]),
        (RATINGS, ["(2)", "3"], [2, 3]),
        (LIRA, ["87.000 TL"], [87_000]),
        (LIRA, ["87.000", "12.500"], [87_000, 12_500]),
        (LIRA, ["87.25 TL", "1.125 TL"], [87.25, 1.125]),
        (COMMAS, ["1,234"], [1.234]),
        (DAY_FIRST, ["02/01/2024"], [pd.Timestamp("2024-01-02")]),
        (COUNTRIES, ["NA", "ZA"], ["NA", "ZA"]),
    ],
)
def test_new_rows_are_read_as_the_fitted_column_was(cells, new, expected):
    table = read(fitted(cells), new)
    assert table.frame["X"].tolist() == expected
    assert not table.doubts


@pytest.mark.parametrize(
    ("cells", "new", "code"),
    [
        (BARE, ["7", "(8)"], "brackets-negative"),
        (BARE, ["(18.5)"], "all-in-brackets"),
        (COMMAS, ["1.234"], "decimal-mark"),
        (MONTH_FIRST, ["01.02.2024"], "date-order"),
    ],
)
def test_new_rows_that_the_fitted_column_does_not_bear_out_get_a_doubt(cells, new, code):
    assert [(x.code, x.columns) for x in read(fitted(cells), new).doubts] == [(code, ("X",))]


def test_a_setting_for_the_new_rows_counts_before_the_fitted_column():
    assert read(fitted(LIRA), ["87.000 TL"], decimal=".").frame["X"].tolist() == [87]
