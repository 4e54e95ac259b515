import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

from solar_engine.tables.reading import Dialect, read_bytes, read_table
from tests.tables.reading.text_files import CLEAN, ROWS, read

NAN = np.nan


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
    assert noted in " ".join(table.notes) if noted else table.doubts == []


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


def test_data_does_not_give_way_to_a_small_index_sheet_before_it():
    book, facts = openpyxl.Workbook(), ["Unit", "Series Type", "Series ID"]
    for row in (["Series", *facts], ["East", "$", "Trend", "A1"], ["West", "$", "Trend", "B2"]):
        book.active.append(row)
    sheet = book.create_sheet("Data")
    sheet.append([None, "East", "West"])
    for fact in facts:
        sheet.append([fact, "x", "y"])
    for year in range(1990, 2020):
        sheet.append([f"{year}-06-01", year % 7, year % 11])
    book.save(content := io.BytesIO())
    assert read_bytes(content.getvalue()).frame.shape == (30, 3)
