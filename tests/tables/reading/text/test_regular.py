"""The short cut for regular files gives exactly what the careful path gives."""

import random

import pandas as pd
import pytest

from solar_engine.errors import InputError
from solar_engine.tables.reading import files, read_bytes
from solar_engine.tables.reading.text import regular

N_ROWS, MIDDLE = 600, 300
HEADER = "town,x,count,day,y"
ROWS = [
    f"t{i % 7},{i * 0.37 - 50:.4f},{i % 90},2024-01-{i % 28 + 1:02},{i % 13}.5"
    for i in range(N_ROWS)
]
TOTAL = f"{sum(i * 0.37 - 50 for i in range(N_ROWS)):.4f},{sum(i % 90 for i in range(N_ROWS))},,"
ODD_CELLS = [
    *("", '""', " ", "NA", "nan", "NaN", "-", "inf", "-0", "+4", "007", "0x1F", "1e3", "1e999"),
    *("1.234", '"1,234"', '"1,5"', "1_000", " 7 ", "\xa07", '"7"', '" 7"', "$5", "5%", "oops"),
    *("-999", "12345678901234567890", "Total", "# x", '"a\nb"', '"open', 'a"b', "1,2", "true"),
]
ODD_ROWS = [
    *("", ",,,,", HEADER, "# a comment", "# a comment,,,,", "t1,,,,", "t1,1.5", "Source: me,,,,"),
    *(f"Total,{TOTAL}", f",{TOTAL}", "Total,1,2,,3", "Mean,1,2,,3", ",cm,n,,kg"),
]


@pytest.fixture
def compare(monkeypatch):
    """Checks that both paths agree on some lines, and tells whether the short cut was taken."""
    monkeypatch.setattr(regular, "BLOCK_BYTES", 1)  # many pieces
    careful_readings = []
    split_text = files.split_text
    monkeypatch.setattr(
        files, "split_text", lambda *a: careful_readings.append(a) or split_text(*a)
    )

    def outcome(content, fewest_lines, options):
        monkeypatch.setattr(regular, "FEWEST_LINES", fewest_lines)
        careful_readings.clear()
        try:
            table = read_bytes(content, **options)
        except InputError as error:
            return pd.DataFrame(), str(error)
        return table.frame, (table.notes, table.doubts, table.dialect)

    def check(lines, end="\n", **options):
        content = ("\n".join(lines) + end).encode()
        expected_frame, expected = outcome(content, 10**9, options)
        frame, found = outcome(content, 0, options)
        assert found == expected
        pd.testing.assert_frame_equal(frame, expected_frame, check_exact=True)
        return not careful_readings

    return check


def with_cell(rows, row, position, cell):
    cells = rows[row].split(",")
    cells[position] = cell
    return [*rows[:row], ",".join(cells), *rows[row + 1 :]]


def with_column(cells):
    return [f"{HEADER},z", *(f"{row},{cells[i % len(cells)]}" for i, row in enumerate(ROWS))]


@pytest.mark.parametrize("end", ["", "\n", "\n\n\n", "\r\n\r\n"])
@pytest.mark.parametrize("separator", ",;\t")
def test_a_clean_file_takes_the_short_cut(compare, separator, end):
    assert compare([line.replace(",", separator) for line in [HEADER, *ROWS]], end)


@pytest.mark.parametrize(
    "cells",
    [
        ["1.234", "2.500"],
        ['"1,234"', "17"],
        ["1.5", "NA", "2"],
        ["1.5", "", "2"],
        ["007", "0800"],
        ["$1.50", "$2"],
        ["12345678901234567890", "12345678901234567891"],
        ["01/02/2024", "03/04/2024"],
        [" a ", '"b, c"', "NA"],
        [""],
    ],
)
@pytest.mark.parametrize("options", [{}, {"decimal": ","}, {"types": {"count": "category"}}])
def test_an_unusual_column_does_not_stop_the_short_cut(compare, cells, options):
    assert compare(with_column(cells), **options)


@pytest.mark.parametrize("cell", ODD_CELLS)
def test_one_odd_cell(compare, cell):
    for row, position in [(0, 1), (MIDDLE, 0), (MIDDLE, 1), (MIDDLE, 2), (N_ROWS - 1, 4)]:
        compare([HEADER, *with_cell(ROWS, row, position, cell)])


@pytest.mark.parametrize("line", ODD_ROWS)
def test_one_odd_row(compare, line):
    for place in (0, 1, MIDDLE, N_ROWS + 1):
        lines = [HEADER, *ROWS]
        lines.insert(place, line)
        compare(lines)


def test_a_late_cell_can_change_how_another_column_is_read(compare):
    lines = with_column(["1.234", "2.500"])
    compare([line.replace(",", ";") for line in with_cell(lines, MIDDLE, 2, "1.234")])
    lines = [f"{line.split(',')[2]},{line.split(',')[5]}" for line in with_column(["NA", "3"])]
    lines[MIDDLE], lines[MIDDLE + 1] = "1.234,3", '4,"1,5"'
    compare(lines)


def test_a_quote_that_runs_over_a_line_end_is_seen_wherever_the_pieces_meet(compare):
    lines = with_column(["a"])
    lines += lines[1:]
    ends = [sum(len(line) + 1 for line in lines[1 : row + 1]) for row in range(len(lines))]
    cut = next(row for row, end in enumerate(ends) if end > 4000 * 6)
    for row in range(cut - 2, cut + 3):
        assert not compare(with_cell(with_cell(lines, row, 5, '"a'), row + 1, 5, 'a"'))


@pytest.mark.parametrize("seed", range(30))
def test_several_oddities_at_once(compare, seed):
    rng, rows = random.Random(seed), ROWS
    for _ in range(3):
        rows = with_cell(rows, rng.randrange(N_ROWS), rng.randrange(5), rng.choice(ODD_CELLS))
    separator = rng.choice(",,;")
    lines = [line.replace(",", separator) for line in [HEADER, *rows]]
    compare(lines, decimal=rng.choice([None, ".", ","]), header_row=rng.choice([None, None, 1, 0]))
