"""Workbooks, Parquet, Stata and SPSS."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

from solar_engine.errors import InputError
from solar_engine.tables import limits
from solar_engine.tables.reading import read_bytes
from tests.tables.reading.stored_files import FORMATS, saved

FRAME = pd.DataFrame(
    {
        "x": [1.234, np.nan, -2.5, 7.0],
        "town": ["Köln", "None", "Rome", "Köln"],
        "sold": pd.to_datetime(["2024-02-01", "2024-03-04", None, "2023-12-31"]).as_unit("us"),
    }
)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize("kind", FORMATS)
def test_each_format_is_known_by_its_content(kind):
    table = read_bytes(saved(kind), "table.csv")
    pd.testing.assert_frame_equal(table.frame, FRAME)
    assert (table.dialect.format, table.doubts) == (kind, [])
    assert read_bytes(saved(kind), types={"X": "category"}).frame["x"][0] == "1.234"


@pytest.mark.parametrize("kind", FORMATS)
def test_each_format_keeps_to_the_limits(kind, monkeypatch):
    monkeypatch.setattr(limits, "MOST_CELLS", 11)
    with pytest.raises(InputError, match="limit is 11 cells"):
        read_bytes(saved(kind))


def test_a_cover_sheet_is_passed_over_and_a_sheet_can_be_chosen():
    rows = [["x", "y"], *([i, i * i % 7] for i in range(9))]
    content = workbook(About=[["Made in 2024"]], Data=[[], ["Title"], *rows], More=rows[:5])
    table = read_bytes(content)
    assert (table.dialect.sheet, table.dialect.header_row, len(table.frame)) == ("Data", 3, 9)
    assert table.dialect.sheets == ("About", "Data", "More")
    assert "“More”" in table.doubts[0]
    chosen = read_bytes(content, sheet="more")
    assert (len(chosen.frame), chosen.doubts) == (4, [])
    with pytest.raises(InputError, match="no sheet “Other”"):
        read_bytes(content, sheet="Other")


def test_a_stored_number_is_exact_whatever_the_decimal_mark():
    content = workbook(Data=[["x", "y"], [1.234, 1], ["2,5", 2], ["1.000", 3], ["#N/A", 4]])
    table = read_bytes(content, decimal=",")
    np.testing.assert_array_equal(table.frame["x"], [1.234, 2.5, 1000, np.nan])
    assert "1 cell with an error" in table.notes[0]


def test_a_workbook_is_refused_before_it_is_unpacked(monkeypatch):
    with pytest.raises(InputError, match="column XFD"):
        read_bytes(workbook(Data=[["x"], [1], *[[]] * 10_000, {"XFD": 1}]))
    content = workbook(Data=[["x"], *[[1]] * 2000])
    monkeypatch.setattr(limits, "MOST_BYTES", 2 * len(content))
    with pytest.raises(InputError, match="Unpacked"):
        read_bytes(content)


@pytest.mark.parametrize("kind", ["stata", "spss"])
def test_value_labels_make_categories_only_if_every_value_has_one(kind):
    frame = pd.DataFrame({"sex": [2.0, 1, 2], "age": [30.0, 99, 41]})
    labels = {"sex": {1: "male", 2: "female"}, "age": {99: "refused"}}
    content = saved(kind, frame, variable_value_labels=labels)
    table = read_bytes(content)
    assert table.frame["sex"].tolist() == ["female", "male", "female"]
    assert table.frame["sex"].cat.categories.tolist() == ["male", "female"]
    assert table.frame["age"].tolist() == [30, 99, 41]
    assert "99 = refused" in table.doubts[0]
    assert read_bytes(content, types={"sex": "number"}).frame["sex"].tolist() == [2, 1, 2]


def test_codes_that_spss_declares_missing_are_missing():
    table = read_bytes(
        saved("spss", pd.DataFrame({"age": [30.0, 99]}), missing_ranges={"age": [99]})
    )
    np.testing.assert_array_equal(table.frame["age"], [30, np.nan])
    assert "declares missing" in table.notes[0]


def test_parquet_keeps_categories_and_row_names_and_reports_lists():
    frame = pd.DataFrame({"size": pd.Categorical(["2", None]), "tags": [[1], []]}, index=["a", "b"])
    table = read_bytes(saved("parquet", frame))
    assert table.frame.dtypes.astype(str).to_dict() == {"size": "category", "row name": "str"}
    assert table.frame["size"].isna().tolist() == [False, True]
    assert "“tags”" in table.notes[0]
