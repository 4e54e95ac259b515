"""Small tables in the forms that survey tools, statistical offices and instruments publish."""

import numpy as np
import pytest

from solar_engine import InputError
from solar_engine.tables.reading import read_bytes
from tests.tables.reading.text_files import column, read

DATA = [f"s{row},{3 * row % 7}.5,{20 + row * row % 11}" for row in range(20)]
CLEAN = ["site,depth,count", *DATA]


def read_lines(lines, **options):
    return read("\n".join(lines) + "\n", **options)


def is_clean(table):
    return table.frame.equals(read_lines(CLEAN).frame)


def pressed(lines, label):
    ways = (way for note in read_lines(lines).notes for way in note.remedies)
    return read_lines(lines, **next(x for x in ways if x.label == label).changed_reading({}))


@pytest.mark.parametrize("flag", [" b", " ep", "*", "**", "†", " (p)", "[2]", "²"])
@pytest.mark.parametrize("share", [1, 3])
def test_numbers_lose_their_footnote_flags(flag, share):
    cells = [f"{20 + row}.5{flag if row % 4 < share else ''}" for row in range(12)]
    table = column([*cells, ": c"])
    np.testing.assert_array_equal(table.frame.x, [*(20.5 + np.arange(12)), np.nan])
    assert not table.doubts and any("footnote flags" in note for note in table.notes)


def test_a_letter_after_every_number_is_still_a_unit():
    assert any("in “s”" in note for note in column([f"{row} s" for row in range(9)]).notes)


@pytest.mark.parametrize(
    "cells", [["19-Dec", "Now", "18-May", "20-Apr"], ["1. White", "2. Black", "3. Asian"]]
)
def test_months_and_numbered_labels_are_no_units(cells):
    table = column(cells * 5)
    assert table.frame.x.tolist() == cells * 5 and not table.doubts


def test_a_second_unit_is_a_doubt_however_rare():
    (doubt,) = column([*(f"{500 + row} sqft" for row in range(60)), "2 acres"]).doubts
    assert "mixes “sqft” and “acre”" in doubt


@pytest.mark.parametrize(
    "written",
    [
        lambda line: '"' + line.replace("depth", '""depth""') + '"',
        lambda line: f'"{line}";;;',
        lambda line: f"{line};;",
        lambda line: f"{line}," + ("" if "site" in line else "NA") + ", ,;",
    ],
)
def test_wrapping_and_padding_leave_the_table_as_it_was(written):
    assert is_clean(read_lines(list(map(written, CLEAN))))


def test_a_column_of_quoted_phrases_is_not_unwrapped():
    names = ["Bonn, Germany", "Kiel, Germany", "Lyon, France", "Bern, Switzerland"]
    assert read_lines(["town", *(f'"{x}"' for x in names)]).frame.town.tolist() == names


@pytest.mark.parametrize(
    "extra",
    [
        [",Response,Response"],
        ["Who are you?,Do you cycle?,Your shift", '{""Id"":0},{""Id"":1},{""Id"":2}'],
    ],
)
def test_a_survey_tools_extra_headers_are_no_answers(extra):
    answers = [
        f"r{row},{['Yes', 'No'][row % 2]},{['Day', 'Night'][row % 3 > 0]}" for row in range(18)
    ]
    frame = read_lines(["who,Q1,Q2", *extra, *answers]).frame
    assert list(frame) == ["who", "Q1", "Q2"] and len(frame) == 18


@pytest.mark.parametrize("years", ["2019,2020", "1890,1950,2020"])
def test_years_are_names_without_a_doubt(years):
    table = read_lines(
        [f"land,{years}", *(f"r{k}" + f",{k}.5" * len(years.split(",")) for k in range(6))]
    )
    assert list(table.frame)[1:] == years.split(",") and not table.doubts


@pytest.mark.parametrize(
    "comments",
    [
        ["#site,depth,count"],
        ["# Soundings of the bay", "# site depth count", "#"],
        ["#Fields: site, depth, count", "# Depths are in metres, counts in birds."],
    ],
)
def test_names_are_found_in_a_comment(comments):
    table = read_lines([*comments, *DATA])
    assert is_clean(table) and not table.doubts


@pytest.mark.parametrize("first", ["Title", ""])
def test_the_block_that_describes_some_series_is_left_out(first):
    lines = ["Monthly rents,,", f"{first},East,West", "Unit,Index,Index", "Start,2020-01,2020-01"]
    lines += [
        "Count,9,9",
        ",,",
        "Series ID,A1,B2",
        *(f"2020-0{k},10{k},9{k}" for k in range(1, 10)),
    ]
    frame = read_lines(lines).frame
    assert list(frame) == ["date", "East", "West"] and frame.East.tolist() == list(range(101, 110))


def test_a_header_that_names_the_dates_ends_such_a_block():
    lines = ["Station,North", "Height,12 m", "Unit,mm", "Date,Rain"]
    assert list(read_lines([*lines, *(f"2020-0{k},{k}.5" for k in range(1, 10))]).frame) == [
        "Date",
        "Rain",
    ]


@pytest.mark.parametrize("length", [40, 150, 3000])
@pytest.mark.parametrize("remark", ["!note_{} = remark number {}", "Line {} of the notes, on {}"])
def test_a_preamble_may_be_of_any_length(length, remark):
    lines = [remark.format(row, row) for row in range(length)]
    assert is_clean(read_lines([*lines, *(line.replace(",", "\t") for line in CLEAN)]))


def test_stacked_tables_with_one_header_are_joined():
    table = read_lines(["North", *CLEAN[:9], "", "South", CLEAN[0], *CLEAN[9:]])
    assert is_clean(table) and not table.doubts


def test_a_space_for_a_comma_is_mended_and_the_row_may_be_left_out():
    lines = [*CLEAN[:6], CLEAN[6].replace(".5,", ".5 ") + ",ok", *(x + ",ok" for x in CLEAN[7:])]
    lines[:6] = [x + ",ok" for x in lines[:6]]
    table = read_lines(lines)
    assert table.frame.iloc[:, :3].equals(read_lines(CLEAN).frame) and "Row 7" in table.doubts[0]
    without = pressed(lines, "Leave out row 7")
    assert len(without.frame) == 19 and not without.doubts


def test_a_row_with_a_cell_too_many_gives_no_value_under_a_wrong_name():
    lines = [*CLEAN[:6], "s5,1,234.5,20", *CLEAN[7:]]
    table = read_lines(lines)
    assert table.frame.loc[5].isna().tolist() == [False, True, True] and len(table.doubts) == 1
    assert pressed(lines, "Read row 7 as written").frame.depth[5] == 1


def test_many_malformed_rows_are_still_refused():
    with pytest.raises(InputError, match="Row 2 has 4 cells where 3"):
        read_lines([CLEAN[0], *(x + ",1" for x in DATA[:6]), *DATA[6:]])


@pytest.mark.parametrize("last", ["Total,67,480", "Source: our own counts,,"])
def test_a_row_that_was_left_out_can_be_put_back(last):
    assert is_clean(read_lines([*CLEAN, last]))
    assert len(pressed([*CLEAN, last], "Put back row 22").frame) == 21


def test_samples_in_columns_are_transposed_on_request():
    lines = ["gene,about,A,B,C,D", "tp53,a guard,1.5,2,3,4", "myc,a driver,5,6,7,8"]
    lines += ["brca,a mender,9,8,7,6", "group,the arm,ill,well,ill,well"]
    frame = pressed(lines, "Transpose the table").frame
    assert frame.to_dict("list") == {
        "row name": list("ABCD"),
        "tp53": [1.5, 2, 3, 4],
        "myc": [5, 6, 7, 8],
        "brca": [9, 8, 7, 6],
        "group": ["ill", "well", "ill", "well"],
    }


@pytest.mark.parametrize("options", [{"skip_rows": [0]}, {"keep_rows": "3"}, {"transpose": "x"}])
def test_bad_row_options_are_refused(options):
    with pytest.raises(InputError, match="must be"):
        read_bytes(b"a,b\n1,2\n", **options)


DATED = [f"2024-01-0{day},{day},{day % 3}" for day in range(1, 8)]


@pytest.mark.parametrize(
    "lines",
    [
        ["shipped,count,price", "pending,1,2", "held,3,4", "lost,NA,NA", *DATED],
        ["shipped,customer", "pending,Ann", "same day,Bob", *(x[:10] + ",Eve" for x in DATED)],
        ["arm,drug,x", "control,none,", *["A,C,1", "B,D,2"] * 6],
        ["!ok,a", "x,p", "^DJI,", "z,r"],
    ],
)
def test_unusual_rows_of_an_ordinary_table_are_data(lines):
    frame = read_lines(lines).frame
    assert (list(frame), len(frame)) == (lines[0].split(","), len(lines) - 1)


def test_a_surveys_dates_make_no_series_of_it():
    record = ",".join(f'"{{""ImportId"":""{x}""}}"' for x in ("startDate", "progress", "QID1"))
    frame = read_lines(["StartDate,Progress,Q1", "Start Date,Done,How old?", record, *DATED]).frame
    assert (list(frame), len(frame)) == (["StartDate", "Progress", "Q1"], len(DATED))


def test_seconds_and_days_are_no_flags_but_estimates_are():
    assert column(["0", "30 s", "1 d", "7 d"] * 3).frame.x[1] == "30 s"
    assert column(["1.5 e", "2.5 e", ":", "3.5 p"]).frame.x.sum() == 7.5


@pytest.mark.parametrize("n_remarks", [2, 45])
def test_aligned_numbers_take_names_only_from_a_comment_that_fits(n_remarks):
    remarks = ["# text of a line"] * n_remarks
    data = [f"  {1990 + row}   {310 + row}.98     0.1{row % 7}" for row in range(20)]
    named = read_lines([*remarks, "# year     mean      unc", *data])
    assert list(named.frame) == ["year", "mean", "unc"] and len(named.frame) == 20
    for comment in ("#      mon mean", "# created by John"):
        unnamed = read_lines([*remarks, comment, *data])
        assert unnamed.frame.shape == (20, 3) and unnamed.doubts
        assert all(name.startswith("column") for name in unnamed.frame)


@pytest.mark.parametrize("n_rows", [20, 500])
def test_a_table_above_a_wider_one_is_not_lost_in_silence(n_rows):
    upper = ["id,a", *(f"{row},{row % 7}.5" for row in range(n_rows)), ""]
    table = read_lines([*upper, "k,p,q,r,s,t", *(f"{row},1,2,3,4,5" for row in range(60))])
    assert any("nother table" in doubt for doubt in table.doubts)


def test_a_sample_that_is_mostly_missing_survives_transposing():
    frame = read_lines(["gene,s1,s2", "g1,NA,1", "g2,NA,3", "g3,5,6"], transpose=True).frame
    assert frame.g3.tolist() == [5, 6]


@pytest.mark.parametrize(
    "second",
    [",2019,2019", ",2018,2020", ",(m),2019", ",2015-2019,2019", "5s,14n,10n", ",2019-12,2020-03"],
)
def test_a_row_of_years_or_formats_is_no_data(second):
    lines = [CLEAN[0], second, *DATA]
    assert is_clean(read_lines(lines)) and not read_lines(lines).doubts
    assert len(pressed(lines, "Put back row 2").frame) == 21


def test_a_row_that_numbers_the_columns_is_no_data():
    lines = [f"{line},{100 + len(line)}" for line in DATA]
    assert len(read_lines(["site,depth,count,mass", "(1),(2),(3),(4)", *lines]).frame) == 20


@pytest.mark.parametrize("second", ["Jahr,2019,2019", "text,float,int", ",,2019"])
def test_a_row_that_may_be_a_second_header_is_doubted(second):
    lines = [CLEAN[0], second, *DATA]
    assert any("Kept row 2" in doubt for doubt in read_lines(lines).doubts)
    assert is_clean(pressed(lines, "Leave out row 2"))
    assert not any("Kept" in doubt for doubt in pressed(lines, "Keep row 2").doubts)


def test_years_in_the_first_row_are_data_above_other_years():
    table = read_lines(
        ["who,born,died", ",1801,1801", *(f"p{k},19{k},20{k}" for k in range(10, 24))]
    )
    assert len(table.frame) == 15 and not table.doubts


@pytest.mark.parametrize("first", ["3;28,9;10", "3,5;28,9;10,5"])
def test_commas_that_a_spreadsheet_added_to_even_out_decimal_commas_are_removed(first):
    lines = ["flow;heat;yield", first, *["2,4;17,5;6,25", "2;15;5,1"] * 5, ";;"]
    padded = [line + "," * (3 - line.count(",")) for line in lines]
    assert read_lines(padded).frame.equals(read_lines(lines).frame)
    assert read_lines(padded).frame.shape == (11, 3)
