import numpy as np
import pandas as pd
import pytest

from solar_engine.columns import columns_of
from solar_engine.tables.reading import read_bytes
from solar_engine.tables.study.roles import ROW_NUMBERS, reason_to_leave_out
from tests.files import as_csv

RNG = np.random.default_rng(0)
RATING, AGES = RNG.integers(1, 6, 200), RNG.integers(18, 90, 200)
HEAT = RNG.normal(15, 6, 200).round(1)


def coded(values, *codes):
    return np.append(np.repeat(codes, 4), values)[: len(values)]


def table_of(**columns):
    return read_bytes(as_csv(pd.DataFrame(columns)))


def offered(table):
    return [way.reading["missing_codes"] for doubt in table.doubts for way in doubt.remedies]


@pytest.mark.parametrize(
    ("values", "codes"),
    [
        (RATING, [-5, -2, -1]),
        (RATING, [-1]),
        (RATING - 1, [-9, -8]),
        (RATING % 2, [-7]),
        (RATING, [8, 9]),
        (AGES % 11, [77, 88]),
        (AGES, [-2, -1]),
        (AGES, [777, 888]),
        (HEAT, [-200]),
        (HEAT + 150, [0]),
        (np.tile(HEAT, 100), [-200]),
        (AGES[:40] % 10, [-88, -77, -66]),
        (AGES[:40] % 10, [-20]),
        (np.linspace(-60, 70, 200), [-99.99]),
        (np.linspace(-60, 70, 200), [-120]),
        (HEAT.round(0) * 9 + RATING / 10, [666]),
    ],
)
def test_a_code_of_any_value_gets_a_doubt_whose_button_makes_it_missing(values, codes):
    content = as_csv(
        pd.DataFrame({"x": coded(values, *codes), "other": np.resize(HEAT, len(values))})
    )
    (doubt,) = read_bytes(content).doubts
    assert all(str(code) in doubt for code in codes)
    mended = read_bytes(content, **doubt.remedies[0].changed_reading({}))
    assert mended.frame.x.isna().sum() == 4 * len(codes) and not mended.doubts


@pytest.mark.parametrize(
    "values",
    [
        RATING - 3,
        RATING - 2,
        2 * (RATING % 2) - 1,
        np.take([-2, -1, 1, 2], AGES % 4),
        HEAT.round() - 5,
        RNG.poisson(2, 200),
        np.take([0, 1, 2, 5, 100], RATING - 1),
        np.exp(HEAT / 4).round(),
        np.where(RATING == 1, 1, np.abs(HEAT) / 200),
    ],
)
def test_signed_scales_counts_and_doses_are_no_codes(values):
    assert not table_of(x=values, other=HEAT).doubts


@pytest.mark.parametrize("code", [999, 9999, -1])
def test_a_code_inside_a_wide_range_shows_as_a_spike(code):
    incomes = np.random.default_rng(1).integers(0, 60_000, 200)
    assert not table_of(x=np.append(incomes, code)).doubts
    assert offered(table_of(x=np.append(incomes, [code] * 15))) == [{"x": [str(code)]}]


@pytest.mark.parametrize("values", [np.minimum(AGES + 30, 99), np.maximum(HEAT - 15, -5)])
def test_a_pile_at_a_limit_that_the_values_reach_is_no_code(values):
    assert not table_of(x=values).doubts


def test_a_code_in_one_column_is_recognised_in_the_others_and_one_click_serves_all():
    humidity = np.append(RNG.integers(0, 101, 199), -200)
    table = table_of(heat=coded(HEAT, -200), humidity=humidity, change=RNG.normal(0, 150, 200))
    both = {"heat": ["-200"], "humidity": ["-200"]}
    assert offered(table) == [both, {"heat": ["-200"]}, {"humidity": ["-200"]}]


def test_one_odd_value_in_several_columns_is_a_code():
    columns = {name: np.insert(RNG.integers(0, 50, 99), row, 555) for row, name in enumerate("abc")}
    assert offered(table_of(**columns))[0] == {name: ["555"] for name in "abc"}


def test_postcodes_are_doubted_under_any_name_and_prices_are_not():
    table = table_of(
        where=np.take([60614, 60622, 60647, 60657], AGES % 4),
        price=np.take([60000, 60500, 61000], AGES % 3),
        income=np.take([31207, 45118, 60622, 72009], AGES % 4),
    )
    (doubt,) = table.doubts
    assert doubt.remedies[0].reading == {"types": {"where": "category"}}


def test_days_written_as_one_number_are_dates_and_months_are_doubted():
    days = pd.date_range("2023-11-20", periods=200)
    table = table_of(
        day=days.strftime("%Y%m%d").where(np.arange(200) > 0),
        month=days.strftime("%Y%m"),
        account=20230100 + 7 * np.arange(200),
    )
    assert table.frame.day[1:].tolist() == days[1:].tolist() and pd.isna(table.frame.day[0])
    assert table.frame.account.dtype == float
    assert ["month" in doubt for doubt in table.doubts] == [True]


@pytest.mark.parametrize("numbers", [np.arange(200), np.arange(200, 0, -1)])
def test_row_numbers_run_in_either_direction(numbers):
    assert reason_to_leave_out(columns_of(pd.DataFrame({"k": numbers}))["k"]) == ROW_NUMBERS
