"""Files that R itself wrote. `r_files/make.R` shows what each holds."""

import gzip
import lzma
import random
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rdata

from solar_engine import InputError, read_table
from solar_engine.tables.reading import read_bytes
from tests.tables.reading.test_properties import mutated, read_or_refuse

FOLDER = Path(__file__).with_name("r_files")
PLAIN = {
    "down": [4, 3, 2, 1],
    "real": [0.5, None, -np.inf, 0.001],
    "text": ["a b?\\n", None, None, "Köln"],
    "flag": ["true", None, "false", "true"],
    "spelled": [10, None, 30, 40],
    "sorted": [1, 2, 3, 4],
}
KINDS = {
    "row name": ["p", "q", "r", "s"],
    "x": [1, 2, 3, 6],
    "x (2)": [-1, -2, -3, -6],
    "big": [5e9, -7, None, 0],
    "key": [f"123456789012345678{digit}" for digit in "3456"],
    "scaled": [-2, -1, 0, 3],
    "curve.1": [1, 2, 3, 6],
    "curve.2": [1, 4, 9, 36],
    "life.time": [1, 2, 3, 6],
    "life.status": [1, 0, 1, 0],
    "level": ["b", None, "a", "b"],
    "grade": ["10", "2", "2", "10"],
    "inner.u": [5, 6, 7, 8],
    "inner.v": ["k", "l", "k", "l"],
    "wait": [1, 25, None, 49],
    "day": [pd.Timestamp("2020-02-28"), pd.Timestamp("2020-03-01"), None, None],
    "clock": [pd.Timestamp("1969-12-31 23:59:30"), None, *[pd.Timestamp("2020-03-01 08:00")] * 2],
    "zoned": [pd.Timestamp("2020-01-01 00:00")] * 4,
    "tagged": ["yes", None, None, "no"],
    "mode": ["car", "walk", "car", "walk"],
    "age": [30, None, None, 41],
}


def cells(table):
    return table.frame.astype(object).where(table.frame.notna(), None).to_dict("list")


def unpacked(name):
    content = (FOLDER / name).read_bytes()
    return (gzip if content.startswith(b"\x1f\x8b") else lzma).decompress(content)


@pytest.mark.parametrize("name", ["plain", "version_2", "ascii", "hexadecimal", "little_endian"])
def test_every_way_of_saving_gives_the_same_table(name):
    table = read_table(FOLDER / f"{name}.rds")
    assert cells(table) == PLAIN and not table.doubts


def test_a_text_file_of_r_may_have_the_line_ends_of_windows():
    assert cells(read_bytes(unpacked("ascii.RData").replace(b"\n", b"\r\n"))) == PLAIN


def test_each_class_of_column_is_read_or_left_out_by_name():
    table = read_table(FOLDER / "kinds.rds")
    assert cells(table) == KINDS
    assert table.labels == {"mode": "Way to work"}
    assert table.frame["grade"].dtype == pd.CategoricalDtype(["2", "10"], ordered=True)
    for said in ("Left out “bag”, “wave” and “bytes”", "“wait” as hours", "missing in “age”"):
        assert any(said in note for note in table.notes)


def test_labelled_codes_can_be_asked_for_as_numbers():
    table = read_table(FOLDER / "kinds.rds", types={"mode": "number"})
    assert cells(table)["mode"] == [2, 1, 2, 1]


def test_a_table_is_read_whatever_else_the_workspace_holds():
    table = read_table(FOLDER / "workspace.RData")
    assert cells(table) == PLAIN and table.dialect.sheets == ("plain",)
    assert "“fit”, “bytes”, “base_function”, “long_formula” and “long_sequence”" in table.notes[0]


def test_a_list_of_tables_is_read_like_a_workspace():
    assert "also data in “test”" in read_table(FOLDER / "list.rds").doubts[0]
    assert cells(read_table(FOLDER / "list.rds", sheet="test"))["down"] == [4, 3]


def test_a_matrix_is_a_table():
    expected = {"row name": ["p", "q", "r"], "V1": [1, 2, 3], "V2": [4, 5, None]}
    assert cells(read_table(FOLDER / "matrix.rds")) == expected


def test_text_that_states_no_encoding_is_guessed_with_a_doubt():
    table = read_table(path := FOLDER / "unmarked_latin1.rds")
    assert cells(table) == {"town": ["Zürich", "Bern"]} and "cp1252" in table.doubts[0]
    chosen = read_table(path, encoding="cp1251")
    assert cells(chosen) == {"town": ["Zьrich", "Bern"]} and not chosen.doubts


def test_one_long_text_does_not_widen_every_cell(tmp_path):
    notes = pd.Series(["long " * 4000, *["ok"] * 999], dtype=object)
    rdata.write_rds(path := tmp_path / "t.rds", pd.DataFrame({"note": notes}))
    read_table(FOLDER / "plain.rds")  # so that no import is counted
    tracemalloc.start()
    try:
        table, peak = read_table(path), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert len(table.frame["note"][0]) == 19_999
    assert peak < 20e6  # cells of one width would take 80 MB


@pytest.mark.parametrize("name", ["kinds.rds", "ascii.rds", "workspace.RData"])
def test_a_damaged_file_raises_only_our_error(name):
    rng, content = random.Random(0), unpacked(name)
    with pytest.raises(InputError, match="damaged"):
        read_bytes(content[: len(content) // 2])
    for _ in range(25):
        read_or_refuse(mutated(content, rng))
