import numpy as np
import pandas as pd
import pytest

from tests.tables.reading.text_files import ROWS, column, read

NAN = np.nan


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,5", "1,234", "-2"], [1.5, 1.234, -2]),
        (["1.234,5", "1.234", "2"], [1234.5, 1234, 2]),
        (["1,234", "1,234,567", "12,34,567"], [1234, 1234567, 1234567]),
        (["1\u202f234,5", "1 000", "1'234"], [1234.5, 1000, 1234]),
        (["12 963,873", "1'000,500"], [12963.873, 1000.5]),
        (["(1.5)", "2-", "−3", "+4", "１２"], [-1.5, -2, -3, 4, 12]),
        (["$1,150.00", "-$2", "$-3", "($4)", "$ (5)"], [1150, -2, -3, -4, -5]),
        (["1.200,50 €", "-3 €", "12,- €"], [1200.5, -3, 12]),
        (["21.74%", "-3 %"], [21.74, -3]),
        (["45 minutes", "40", "15 mins", "1 minute"], [45, 40, 15, 1]),
        (["1e3", "NA", "#DIV/0!", ".", "-inf", "3."], [1000, NAN, NAN, NAN, -np.inf, 3]),
    ],
)
def test_number_spellings(cells, values):
    table = column(cells)
    np.testing.assert_array_equal(table.frame["x"], values)
    assert table.doubts == []


@pytest.mark.parametrize("stray", ["about 7", "<0.5", "5k", "10²", "1-2", "1,2,3", "None"])
def test_a_stray_cell_is_named_and_the_column_stays_numeric(stray):
    table = column(["1", "2", stray, "4", "5"])
    np.testing.assert_array_equal(table.frame["x"], [1, 2, NAN, 4, 5])
    assert f"“{stray}” in row 4" in table.doubts[0]


@pytest.mark.parametrize("cells", [["$1", "€2"], ["5 kg", "300 g"], ["1", "2", "3+"]])
def test_mixed_units_and_open_ended_codes_stay_text(cells):
    table = column(cells * 10)
    assert table.frame["x"].tolist() == cells * 10
    assert "mixes" in table.doubts[0]


def test_an_open_decimal_mark_is_a_doubt_until_something_settles_it():
    cells = ["1.234", "2.500", "17"]
    assert "Set the decimal mark" in column(cells).doubts[0]
    assert column(cells, ",").notes == []
    told = column(cells, decimal=",")
    assert (told.frame["x"].tolist(), told.doubts) == ([1234, 2500, 17], [])
    shown = read("a;b\n1.234;0,5\n2.500;1,25\n")
    assert (shown.frame["a"].tolist(), shown.doubts) == ([1234, 2500], [])
    assert read("x\n1,5\n2,25\n3,5\n").frame["x"].tolist() == [1.5, 2.25, 3.5]


@pytest.mark.parametrize(
    "cells",
    [["2010-11", "2011-12"], ["1st", "2nd"], ["12345678901234567890", "12345678901234567891"]],
)
def test_codes_that_resemble_numbers_or_dates_stay_text(cells):
    assert column(cells).frame["x"].tolist() == cells


def test_a_long_table_reads_as_a_short_one_does():
    assert read("name,x,y\n" + ROWS * 30_000 + "NA,1,2\n").frame["name"].isna().sum() == 1
    table = read("name,x,y\n" + ROWS * 30_000 + " f ,NA,oops\n")
    assert table.frame[["x", "y"]].sum().tolist() == [19.25 * 30_000, 170 * 30_000]
    assert table.frame["name"].iloc[-1] == "f"
    assert "“oops” in row 150,002" in table.notes[0]


def test_day_counts_under_a_name_that_says_date_are_noted():
    text = "StartDate;updates;date of sale\n45322;45322;3\n45323,5;45323;4\n"
    table = read(text, decimal=",")
    assert table.frame["StartDate"].tolist() == [45322, 45323.5]
    assert (
        "in “StartDate” look like a spreadsheet's dates, where 45322 is 2024-01-31"
        in (table.notes[-1])
    )
    assert "dates" not in " ".join(read(text, types={"StartDate": "number"}).notes)
    dates = read(text, types={"StartDate": "date"}).frame["StartDate"]
    assert dates.tolist() == [pd.Timestamp("2024-01-31"), pd.Timestamp("2024-02-01 12:00")]


def test_many_recent_day_counts_are_noted_under_any_name():
    assert "spreadsheet's dates" in column(range(44_000, 44_600, 7), ",").notes[0]
    assert column(range(40_000, 49_000, 250), ",").notes == []
    assert column(range(30_000, 60_000, 701), ",").notes == []


@pytest.mark.parametrize(
    ("others", "codes", "doubted"),
    [
        ([-3, 0, 4, 12, 30], [-999, -999], "-999 in 2 rows"),
        ([0, 40, 900, 3000, 70], [-99], "-99 in 1 row"),
        ([18, 25, 99, 60, 71, 40], [-99, 9999], "-99 and 9999 in 2 rows"),
        ([1, 2, 3, 4, 5], [98, 99], "98 and 99 in 2 rows"),
        ([18, 25, 80, 60, 71], [99], ""),
        ([199, 450, 20, 700, 85], [999], ""),
        ([-60, 0, 40, 12, 30], [-99], ""),
        ([1, 2, 3, 4, 5], [1234], ""),
    ],
)
def test_a_missing_value_code_far_from_the_rest_is_a_doubt(others, codes, doubted):
    table = column([*others, *codes])
    assert table.frame["x"].tolist() == [*others, *codes]
    assert [doubted in doubt for doubt in table.doubts] == [True] * bool(doubted)


def test_missing_marks_in_text():
    values = column(["None", " big ", "NA", "-", ""]).frame["x"]
    assert values.fillna("gap").tolist() == ["None", "big", "gap", "gap", "gap"]
    assert column(["EU", "NA", "AS"]).frame["x"].tolist() == ["EU", "NA", "AS"]
    assert column(["+", "-"]).frame["x"].tolist() == ["+", "-"]
    assert column(["", ""]).frame["x"].isna().all()


@pytest.mark.parametrize(
    "cells",
    [
        ["2024-02-01", "2024-03-25"],
        ["1/2/24", "25/3/24"],
        ["2/1/2024 12:00 AM", "3/25/2024 0:00"],
        ["01.02.2024", "25.03.2024"],
        ["1-Feb-24", "March 25, 2024"],
        ["2024-02-01T10:00:00+10:00", "2024-03-25T00:00:00Z"],
    ],
)
def test_dates(cells):
    table = column(cells)
    assert table.frame["x"].tolist() == [pd.Timestamp(2024, 2, 1), pd.Timestamp(2024, 3, 25)]
    assert table.doubts == []


def test_an_open_date_order_is_a_doubt_until_it_is_set():
    cells = ["03/02/2024", "05/06/2024"]
    assert "date order" in column(cells).doubts[0]
    told = column(cells, day_first=False)
    assert (told.frame["x"].dt.month.tolist(), told.doubts) == ([3, 5], [])


def test_types_override_the_guess():
    text = "Zip,Day,Rooms\n0800,20240131,1\n2000,45322,many\n0800,,many\n"
    frame = read(text, types={"zip": "category", "DAY": "date", "Rooms": "number"}).frame
    assert frame["Zip"].cat.categories.tolist() == ["0800", "2000"]
    assert frame["Day"].tolist() == [pd.Timestamp(2024, 1, 31)] * 2 + [pd.NaT]
    np.testing.assert_array_equal(frame["Rooms"], [1, NAN, NAN])


@pytest.mark.parametrize("gap", [[""], ["NA"], [""] * 300])
@pytest.mark.parametrize("n_rows", [12, 10_000])
def test_long_identifiers_stay_apart_between_missing_ones(gap, n_rows):
    codes = [str(2**62 + row) for row in range(n_rows)]
    lines = (f"{code},{row % 7}.5" for row, code in enumerate([*gap, *codes, *gap]))
    assert read("\n".join(["key,x", *lines])).frame.key.dropna().tolist() == codes
