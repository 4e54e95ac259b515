"""Text files as people have them give the right values, with a note on each guess."""

import numpy as np
import pandas as pd
import pytest

from solar_engine.errors import InputError
from solar_engine.tables import limits
from solar_engine.tables.reading import Dialect, read_bytes, read_table

NAN = np.nan
ROWS = "a,1.5,10\nb,2.5,30\nc,4.25,20\nd,3,70\ne,8,40\n"
CLEAN = "name,x,y\n" + ROWS


def read(text, **options):
    return read_bytes(text.encode(), **options)


def column(cells, separator=";", **options):
    """The table made of these cells, named x, beside a column of labels."""
    lines = [f'r{i}{separator}"{cell}"' for i, cell in enumerate(cells)]
    return read("\n".join([f"id{separator}x", *lines]), **options)


def test_a_clean_file_needs_no_note(tmp_path):
    (path := tmp_path / "clean.xlsx").write_text(CLEAN)
    table = read_table(path)
    assert table.frame["x"].tolist() == [1.5, 2.5, 4.25, 3, 8]
    assert table.frame.dtypes.tolist() == ["str", float, float]
    assert table.notes == []
    assert table.dialect == Dialect("text", "utf-8", ",", ".", 1)


@pytest.mark.parametrize(
    ("text", "noted"),
    [
        ("Table 8,,\nSales by town,,\n,,\n" + CLEAN, "Table 8"),
        ("Exported,2024-01-31\nVersion,3\nRows,5\n\n" + CLEAN, "Exported"),
        ('# made by hand, in 2020, 5" disks\n' + CLEAN, "made by hand"),
        ("# name,x,y\n" + ROWS, ""),
        ("sep=;\n" + CLEAN.replace(",", ";"), "semicolons"),
        ("who,size,\n" + CLEAN, "who size"),
        ("name,x,y\n,cm,kg\n" + ROWS, "cm kg"),
        (CLEAN.replace("c,", "name,x,y\nc,"), "repeating the header"),
        (CLEAN.replace("c,", "# checked, twice\nc,"), "checked"),
        (CLEAN.replace("c,", ",,\n  \nc,"), "2 blank rows"),
        (CLEAN + "Total,19.25,170\n", "Total"),
        (CLEAN + ",19.25,170\n", "total"),
        (CLEAN + "Mean,3.85,34\n", "Mean"),
        (CLEAN.replace("c,", "Subtotal,4,40\nc,") + "Subtotal,15.25,130\n", "Subtotal"),
        (CLEAN + "Total,19.25,170\n\nSource: ABS, 2021\n1 Revised.\n", "Source"),
        (CLEAN + "\nTable 2\nkind,u,v\nz,1,2\n", "Another table"),
        (CLEAN.replace("\n", ",,\n"), "2 empty columns"),
        ("name,x,y\n" + ROWS.replace("\n", ",\n"), "1 empty column"),
        (CLEAN.replace("\n", ",,\n").replace("30,,", "30,,check"), "check"),
        ("".join(f",{line}\n" for line in CLEAN.split()), "1 empty column"),
        (CLEAN.replace(",", " \t  "), "tabs"),
        ("My table\n\n" + CLEAN.replace(",", "   ") + "\nSource: my own\n", "white space"),
        (CLEAN.replace("name,x", '" name\n", x ').replace("\n", "\r"), ""),
    ],
)
def test_what_surrounds_the_table_is_left_out_with_a_note(text, noted):
    table = read(text)
    pd.testing.assert_frame_equal(table.frame, read(CLEAN).frame)
    assert noted in " ".join(table.notes)


@pytest.mark.parametrize(
    "last",
    [
        "Total,2,15",
        "Average,9,11",
        "Zurich,,",
        "#7,2,15",
        "f,absent,sick",
        "The Royal Borough of Kensington,,",
        "Note,1,2",
        "\nf,1,2",
    ],
)
def test_a_row_of_data_is_not_taken_for_a_total_or_a_footnote(last):
    assert len(read(f"{CLEAN}{last}\n").frame) == 6
    assert len(read(f"name,x,y\n{last}\n{ROWS}").frame) == 6


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("x,y\n" + ROWS, ["row name", "x", "y"]),
        ('"",x,y\n' + ROWS, ["row name", "x", "y"]),
        ("x,x,x (2)\n" + ROWS, ["x", "x (3)", "x (2)"]),
        ('name,,"a\n  b"\n' + ROWS, ["name", "column 2", "a b"]),
        ("country,2019,2020\n" + ROWS, ["country", "2019", "2020"]),
        ("name,size,\n,min,max\n" + ROWS, ["name", "size min", "size max"]),
        (",men,women\nname,age,age\n" + ROWS, ["name", "men age", "women age"]),
        (ROWS, ["column 1", "column 2", "column 3"]),
    ],
)
def test_names(text, names):
    frame = read(text).frame
    assert list(frame) == names
    assert frame.iloc[:, 2].tolist() == [10, 30, 20, 70, 40]


def test_the_header_row_counts_as_in_a_spreadsheet():
    table = read('"two\nlines"\n\nz,7,9\n' + ROWS, header_row=3)
    assert list(table.frame) == ["z", "7", "9"]
    assert read(CLEAN, header_row=0).frame.shape == (6, 3)


def test_aligned_text_may_have_empty_cells_and_spaces():
    frame = read(
        "town       x    y\nNew York   1   10\nRome           20\nOslo       3   30\n"
    ).frame
    assert frame["town"].tolist() == ["New York", "Rome", "Oslo"]
    np.testing.assert_array_equal(frame[["x", "y"]], [[1, 10], [NAN, 20], [3, 30]])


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


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1252", ["Variété", "Köln", "São Paulo", "m²"]),
        ("cp1251", ["Москва", "Новосибирск", "Нижний Новгород", "Казань"]),
        ("cp932", ["東京都", "おおさか", "サッポロ", "名古屋市"]),
        ("utf-16-be", ["Köln", "Łódź"]),
    ],
)
def test_encodings_are_guessed(encoding, words):
    table = read_bytes(("town,x\n" + "".join(f"{word},1\n" for word in words)).encode(encoding))
    assert table.frame["town"].tolist() == words
    assert bool(table.doubts) == encoding.startswith("cp")


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (" \n", {}, "empty"),
        ("\ufeff", {}, "empty"),
        (",,\n,,\n", {}, "empty"),
        ("a,b\n", {}, "no rows"),
        ('{"a": 1}', {}, "JSON"),
        (CLEAN.replace("30", "3,000"), {}, "Row 3 has 4 cells"),
        (CLEAN.replace("b,", '"b,'), {}, "line 3 is not closed"),
        (CLEAN.replace(",2.5", "").replace(",", " "), {}, "Row 3 has 2 cells"),
        (CLEAN.replace("b,2.5,30", "2.5,b"), {}, "Row 3 has 2 cells"),
        ("a,b\n1,5,2,5\n3,5,4,5\n", {}, "Row 2 has 4 cells"),
        ("a;b\nr;1.5\ns;2,5\nt;1,234\n", {}, "“1,234” in row 4"),
        ("a,b\n1,13/1/2024\n2,1/13/2024\n3,1/2/2024\n", {}, "month first in row 3"),
        (CLEAN + "é,1,2", {"encoding": "ascii"}, "Line 7"),
        (CLEAN, {"encoding": "base64"}, "not a known encoding"),
        (CLEAN, {"separator": "ab"}, "one character"),
        (CLEAN, {"decimal": ";"}, "decimal mark"),
        (CLEAN, {"header_row": -1}, "header row"),
        (CLEAN, {"header_row": 9}, "past the end"),
        (CLEAN, {"types": {"nam": "date"}}, "Did you mean “name”"),
        (CLEAN, {"types": {"x": "float"}}, "number, category or date"),
        (CLEAN, {"types": {"name": "number"}}, "holds no numbers"),
        pytest.param("x," * 100_001, {}, "limit is 100,000", id="wide"),
        pytest.param("x," * 50_000 + "\n1" * 6_000, {}, "250,000,000 cells", id="ragged"),
    ],
)
def test_a_refusal_names_the_cause(text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)


def test_a_file_that_is_missing_or_too_large_is_refused(tmp_path):
    with pytest.raises(InputError, match="Cannot open"):
        read_table(tmp_path / "large.csv")
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(limits.MOST_BYTES + 1)
    with pytest.raises(InputError, match="limit is 500 MB"):
        read_table(tmp_path / "large.csv")
