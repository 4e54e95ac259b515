"""One table object, read alike everywhere."""

from dataclasses import replace

import numpy as np
import pandas as pd

from solar_engine.analysis.playground import LESSONS
from solar_engine.reporting import formats
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.terminal import study_as_text

TABLE = pd.DataFrame({"name": ["a", None], "n": [7, 12], "x": [1 / 3, np.nan], "p": [1e-9, 0.5]})
SHEET = DisplayTable("Tests", TABLE, {"p": formats.p_value}, blank="none")


def in_the_terminal(sheet):
    text = study_as_text(LESSONS["confounder"], {"repeats": 1, "settings": {}}, [sheet])
    return text.split("\n\n")[2].splitlines()


def test_cells_follow_the_formats_and_the_blank():
    assert SHEET.cells.to_numpy().tolist() == [
        ["a", "7", "0.3333", "< 0.001"],
        ["none", "12", "none", "0.500"],
    ]


def test_the_terminal_shows_those_cells_with_numbers_to_the_right():
    assert in_the_terminal(SHEET) == [
        "name   n       x        p",
        "a      7  0.3333  < 0.001",
        "none  12    none    0.500",
    ]


def test_a_sheet_without_rows_keeps_its_heading():
    assert in_the_terminal(replace(SHEET, table=TABLE[:0])) == ["name  n  x  p"]


def test_a_long_table_of_a_study_loses_its_middle():
    lines = in_the_terminal(DisplayTable("Long", pd.DataFrame({"n": range(200)})))
    assert [line.strip() for line in lines[35:38]] == ["34", "...", "165"]
