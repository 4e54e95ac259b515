"""Values that the user declares to mean missing."""

import io
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from solar_engine import InputError
from solar_engine.tables.reading import read_bytes
from solar_engine.tables.reading.values.missing_codes import codes_from
from tests.files import as_csv, houses

SURVEY = b"""age;pay;town;seen
31;-99,0;Bonn;2020-01-05
999;refused;-99;1900-01-01
45;refused;Kiel;2020-03-01
52;999;refused;2020-04-01
-99;12,5;Kiel;2020-05-01
"""


def missing_rows(frame):
    return {name: np.flatnonzero(cells.isna()).tolist() for name, cells in frame.items()}


def test_numbers_words_and_dates_become_missing_in_the_columns_named():
    codes = {"*": [-99, "refused"], "AGE": "999", "seen": ["1900-01-01"]}
    table = read_bytes(SURVEY, missing_codes=codes)
    assert missing_rows(table.frame) == {
        "age": [1, 4],
        "pay": [0, 1, 2],
        "town": [1, 3],
        "seen": [1],
    }
    assert table.frame.pay[3:].tolist() == [999, 12.5]
    assert any("That empties 8 cells" in note for note in table.notes)
    assert table.doubts == []


def test_a_code_is_no_level_of_a_category():
    table = read_bytes(SURVEY, types={"age": "category"}, missing_codes={"age": [999.0, -99]})
    assert list(table.frame.age.cat.categories) == ["31", "45", "52"]


def test_stored_numbers_labels_and_dates_match_too():
    frame = pd.DataFrame(
        {
            "x": np.float32([1.5, 99.9, 2]),
            "kind": pd.Categorical(["a", "b", "none"]),
            "day": pd.to_datetime(["1900-01-01", "2020-01-01", "2020-01-02"]),
        }
    )
    codes = {"x": 99.9, "kind": "none", "day": "1900-01-01"}
    table = read_bytes(frame.to_parquet(), missing_codes=codes)
    assert missing_rows(table.frame) == {"x": [1], "kind": [2], "day": [0]}


@pytest.mark.parametrize("code", [-200, "refused"])
@pytest.mark.parametrize("row", [3, 6000])
def test_a_long_file_is_read_alike(code, row):
    frame = houses(12_000).astype({"a": object})
    frame.loc[row, "a"] = code
    table = read_bytes(as_csv(frame), missing_codes={"*": code})
    assert missing_rows(table.frame[["a", "b"]]) == {"a": [row], "b": []}
    assert len(table.notes) == 1 and "empties 1 cell of “a”" in table.notes[0]


def test_a_code_that_matches_nothing_is_reported():
    assert any("No cell holds" in x for x in read_bytes(SURVEY, missing_codes={"age": 7}).notes)


@pytest.mark.parametrize(
    ("codes", "words"),
    [([999], "must map column names"), ({"age": [None]}, "numbers or text"), ({"ag": 9}, "“age”")],
)
def test_bad_codes_are_refused(codes, words):
    with pytest.raises(InputError, match=words):
        read_bytes(SURVEY, missing_codes=codes)


def test_assignments_add_up_and_need_both_sides():
    assert codes_from(["a=1", "a = 2", "x=y=3", "*=-9"]) == {
        "a": ["1", "2"],
        "x=y": ["3"],
        "*": ["-9"],
    }
    with pytest.raises(InputError, match="COL=VALUE"):
        codes_from(["999"])


def test_codes_are_saved_scripted_and_applied_to_new_rows(solar):
    houses().replace({"size": {houses()["size"][5]: 999}}).to_csv("t.csv", index=False)
    flags = "--missing-code size=999 --missing-code c=-9 --save a.solar --script a.py"
    assert (
        solar("select", "t.csv", "--target", "price", "--method", "solar-cv", *flags.split())[0]
        == 0
    )
    pd.DataFrame({"size": [999, None, -5], "age": 1}).to_csv("new.csv", index=False)
    output = solar("predict", "a.solar", "new.csv", "--missing-code", "size=-5")[1]
    found = pd.read_csv(io.StringIO(output))
    assert found.prediction.nunique() == 1 and found["flags"].str.contains("size is missing").all()
    assert "79 rows used" in subprocess.check_output([sys.executable, "a.py"], encoding="utf-8")
