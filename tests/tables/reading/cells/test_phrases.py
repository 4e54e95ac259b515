import numpy as np
import pandas as pd
import pytest

from tests.tables.reading.text_files import column, read

STEPS = range(1, 25)


def pressed(cells, table, label):
    (way,) = (x for doubt in table.doubts for x in doubt.remedies if label in x.label)
    return column(cells, **way.changed_reading({}))


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["(1) never", "(2)", "(3)", "(4) always"], [1, 2, 3, 4]),
        (["1 = gar nicht", "2", "3", "4", "5 = sehr"], [1, 2, 3, 4, 5]),
        (["Poor (1)", "2", "Good (3)"], [1, 2, 3]),
        (["-2 cold", "-1", "0 neutral", "1", "2 hot"], [-2, -1, 0, 1, 2]),
        (["[1]", "[2]", "[3]"], [1, 2, 3]),
        (["950", "1.2K", "870K", "3.45M", "-2M"], [950, 1200, 870e3, 3.45e6, -2e6]),
        (["$950", "$1.5bn", "-$20m", "$3k"], [950, 1.5e9, -2e7, 3000]),
        (["1,5 Mio. €", "800 Tsd. €", "2 Mrd. €"], [1.5e6, 8e5, 2e9]),
        (["9800万円", "1億2000万円", "2億円"], [98e6, 12e7, 2e8]),
        (["₹ 85 Lakh", "₹ 1.2 Cr"], [85e5, 12e6]),
        (["900 views", "1.1K views", "950K views", "2M views"], [900, 1100, 95e4, 2e6]),
        (["1h 30m", "45m", "2h", "0"], [90, 45, 120, 0]),
        (["3 years 2 months", "1 year", "11 months"], [38, 12, 11]),
        (["1h30", "2h", "45 min"], [90, 120, 45]),
        (["PT1H30M", "PT5M"], [90, 5]),
        (["0 days 01:30:00", "1 days 00:00:05"], [5400, 86405]),
        (["3 años y 2 meses", "1 año"], [38, 12]),
        (["3y 2m", "7m"], [38, 7]),
        (["2 Jahre, 1 Monat", "1 Jahr", "5 Monate"], [25, 12, 5]),
        (["1時間5分", "40分"], [65, 40]),
        (["38w 3d", "40w"], [269, 280]),
        (["1 год", "3 года", "7 лет"], [1, 3, 7]),
        (["2:15:07", "58:30", "1:00:01.5"], [8107, 3510, 3601.5]),
        (["08:30", "09:15:20", "10:00"], [30600, 33320, 36000]),
        (["3 years old", "1 year old", "40 years old"], [3, 1, 40]),
        (["1 Stück", "2 Stücke", "30 Stücke"], [1, 2, 30]),
        (["4.5 out of 5 stars", "3 out of 5 stars"], [4.5, 3]),
        (["1 200,5 sq ft", "850 sq ft"], [1200.5, 850]),
    ],
)
def test_a_pattern_that_the_cells_share_is_read_with_a_note(cells, values):
    table = column([*cells, "NA"] * 3)
    np.testing.assert_array_equal(table.frame.x, [*values, np.nan] * 3)
    assert not table.doubts and any("Read “x” as" in note for note in table.notes)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        ([f"築{k}年" for k in STEPS], STEPS),
        ([f"vor {k} Tagen" for k in STEPS], STEPS),
        ([f"pH {k / 4}" for k in STEPS], [k / 4 for k in STEPS]),
        ([f"RM {50 * k}" for k in STEPS], [50 * k for k in STEPS]),
        ([f"{k // 12} vuotta {k % 12} kk" for k in STEPS], STEPS),
        ([f"{5 + k // 12} ft {k % 12} in" for k in STEPS], [60 + k for k in STEPS]),
        (["6 months", "1 year", "2 years"] * 4, [6, 12, 24] * 4),
    ],
)
def test_an_uncertain_pattern_stays_text_until_its_button_is_pressed(cells, values):
    table = column(cells)
    assert table.frame.x.tolist() == cells
    mended = pressed(cells, table, "numbers")
    assert mended.frame.x.tolist() == list(values) and not mended.doubts


@pytest.mark.parametrize(
    "form", ["Ward {}", "Q{}", "P-{:03}", "sample_{}_rna", "Plot {} A", "{}th floor", "S1E{}"]
)
def test_numbered_labels_stay_text_without_a_doubt(form):
    table = column(cells := [form.format(k) for k in STEPS] * 3)
    assert table.frame.x.tolist() == cells and not table.doubts


@pytest.mark.parametrize(
    "cells",
    [
        ["1:10", "1:20", "1:40"],
        ["08:00", "12:00"],
        ["(1) red", "(2) green", "(3) blue"],
        ["12", "14", "12B", "14B"],
        ["5k", "800m", "10k"],
        ["25M", "31F"],
        ["3 bed 2 bath", "2 bed 1 bath"],
        ["10-19 years", "20-29 years"],
        ["12 High Street", "14 High Street"],
    ],
)
def test_what_only_resembles_a_pattern_stays_text(cells):
    assert column(cells * 8).frame.x.tolist() == cells * 8


def test_a_word_in_place_of_a_framed_number_is_named():
    (doubt,) = column([*(f"築{k}年" for k in STEPS), "新築"]).doubts
    assert "“新築” would be missing" in doubt


@pytest.mark.parametrize(
    ("cells", "values"), [(["(2)", "(5)", "(3)"], [2, 5, 3]), (["(120)", "(7.5)"], [-120, -7.5])]
)
def test_brackets_around_every_number_are_a_doubt(cells, values):
    table = column(cells := cells * 3)
    assert table.frame.x.tolist() == values * 3
    assert not pressed(cells, table, "numbers").doubts
    assert column([*cells, "4"]).frame.x.tolist() == [-abs(x) for x in values * 3] + [4]


def test_dashes_that_may_be_zeros_are_a_doubt():
    cells = ["-", "200 €", "800 €", "-", "500 €"] * 3
    assert "“-” was read as missing in 6 cells" in column(cells).doubts[0]
    assert not pressed(cells, column(cells), "missing").doubts
    assert not column([*cells, "0 €"]).doubts
    assert not column(["-", "170", "182", "-", "165"] * 3).doubts


def test_a_column_in_the_same_unit_shows_what_a_point_means():
    table = read("baths,deposit,rent\n1.0,87.000 TL,1.250.000 TL\n2.5,9.500 TL,29.000 TL\n")
    assert table.frame.to_numpy().tolist() == [[1, 87_000, 1_250_000], [2.5, 9500, 29_000]]


def test_padded_decimals_beside_whole_numbers_may_be_thousands():
    assert "thousands" in column(["87.000", "500", "28.500"], ",").doubts[0]
    assert not column(["87.000", "500.000", "28.500"], ",").doubts
    assert not column(["87.000", "500", "0.250"], ",").doubts


def test_day_counts_among_dates_are_dates_unless_they_are_far_from_them():
    table = column(["2024-01-30", "45322", "45323", "2024-02-02", "45325", "99999"])
    assert table.frame.x[:5].tolist() == pd.date_range("2024-01-30", periods=5).tolist()
    assert "“99999” in row 7" in table.doubts[0]
    assert column(["2024-01-30", *range(45_000, 46_000, 25)]).frame.x.dtype == float
