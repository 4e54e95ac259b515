"""Durations, encodings and merged cells in stored formats, and why a file cannot be read."""

import io
import struct
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest
import xlwt

from solar_engine import InputError
from solar_engine.tables.reading import files, read_bytes
from tests.tables.reading.stored_files import saved
from tests.tables.reading.test_other_formats import ods, ods_row, zipped

HOURS = np.array([1, 24, 25, 49, 1500, 2.5])


@pytest.fixture
def labelled(tmp_path):
    def write(kind, frame, **options):
        if kind != "sas":
            return saved(kind, frame, **options)
        pyreadstat.write_xport(frame, path := tmp_path / "t.xpt", **options)
        return path.read_bytes()

    return write


def sheet(kind, rows, merges=(), shown_as="General"):
    """A workbook. A merge is its top row, bottom row, left column and right column, from 0."""
    content = io.BytesIO()
    if kind == "ods":
        written = []
        for top, row in enumerate(rows):
            cells = []
            for left, value in enumerate(row):
                cell = ods_row(value).split(">", 1)[1].removesuffix("</table:table-row>")
                for bottom in (x[1] for x in merges if (x[0], x[2]) == (top, left)):
                    span = f'table:number-rows-spanned="{bottom - top + 1}" '
                    cell = cell.replace("office:value-type", span + "office:value-type")
                is_covered = any(x[0] < top <= x[1] and x[2] == left for x in merges)
                cells.append("<table:covered-table-cell/>" if is_covered else cell)
            written.append(f"<table:table-row>{''.join(cells)}</table:table-row>")
        return ods(*written)
    book = xlwt.Workbook() if kind == "xls" else openpyxl.Workbook()
    page = book.add_sheet("S") if kind == "xls" else book.active
    for top, row in enumerate(rows):
        for left, value in enumerate(row):
            if value is not None and kind == "xls":
                page.write(top, left, value, xlwt.easyxf(num_format_str=shown_as))
            elif value is not None:
                page.cell(top + 1, left + 1, value).number_format = shown_as
    for top, bottom, left, right in merges:
        if kind == "xls":
            page.merged_ranges.append((top, bottom, left, right))
        else:
            page.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(content)
    return content.getvalue()


def parquet(column):
    pq.write_table(pa.table({"t": column}), content := io.BytesIO())
    return content.getvalue()


def assert_hours(content):
    table = read_bytes(content)
    (note,) = (x for x in table.notes if "“t”" in x and ("seconds" in x or "hour" in x))
    np.testing.assert_allclose(table.frame["t"], HOURS * (3600 if "seconds" in note else 1))


@pytest.mark.parametrize(
    ("kind", "shown_as", "ticks"),
    [
        ("spss", "TIME8", 3600),
        ("spss", "DTIME14.2", 3600),
        ("sas", "TIME8.", 3600),
        ("sas", "HHMM5.", 3600),
        ("stata", "%tcHH:MM:SS", 3_600_000),
        ("stata", "%tchh:MM", 3_600_000),
    ],
)
def test_a_labelled_files_durations_keep_their_days(labelled, kind, shown_as, ticks):
    frame = pd.DataFrame({"t": HOURS * ticks})
    assert_hours(labelled(kind, frame, variable_format={"t": shown_as}))


@pytest.mark.parametrize("kind", [pa.duration("ms"), pa.time32("ms"), pa.time64("us")], ids=str)
def test_parquets_durations_keep_their_days(kind):
    hours = HOURS[:4] if kind.bit_width == 32 else HOURS
    ticks = pa.array(hours * 3600 * (1e3 if kind.unit == "ms" else 1e6))
    content = parquet(ticks.cast(f"int{kind.bit_width}").view(kind))
    np.testing.assert_array_equal(read_bytes(content).frame["t"], 3600 * hours)


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
@pytest.mark.parametrize("shown_as", ["[h]:mm", "h:mm"])
def test_a_workbooks_durations_keep_their_days(kind, shown_as):
    assert_hours(sheet(kind, [["t"], *([float(x / 24)] for x in HOURS)], shown_as=shown_as))


def test_the_durations_of_an_ods_file_keep_their_days():
    cell = (
        '<table:table-cell office:value-type="time" office:time-value="PT{:02.0f}H{:02.0f}M00S"/>'
    )
    rows = (f"<table:table-row>{cell.format(*divmod(60 * x, 60))}</table:table-row>" for x in HOURS)
    assert_hours(ods(ods_row("t"), *rows))


def test_an_early_date_among_dates_is_no_duration():
    days = [20_000, 1500, 0, *range(20_000, 20_020)]
    content = sheet("xlsx", [["born"], *([x] for x in days)], shown_as="yyyy-mm-dd")
    assert read_bytes(content).frame["born"][1] == datetime(1904, 2, 8)


@pytest.mark.parametrize(
    ("kind", "shown_as", "count", "moment"),
    [
        ("sas", "MONYY7.", 23_407, "2024-02-01"),
        ("sas", "E8601DA10.", -1, "1959-12-31"),
        ("sas", "DATETIME20.", 23_407 * 86_400 + 90, "2024-02-01 00:01:30"),
        ("spss", "MOYR8", 161_182 * 86_400, "2024-02-01"),
        ("spss", "DATETIME20", 161_182 * 86_400 + 90, "2024-02-01 00:01:30"),
        ("stata", "%tc", 23_407 * 86_400_000 + 500, "2024-02-01 00:00:00.5"),
        ("stata", "%tcHH:MM", 23_407 * 86_400_000 + 60_000, "2024-02-01 00:01"),
    ],
)
def test_a_count_of_time_becomes_its_moment(labelled, kind, shown_as, count, moment):
    frame = pd.DataFrame({"t": [count, np.nan], "x": [1.0, 2.0]})
    found = read_bytes(labelled(kind, frame, variable_format={"t": shown_as})).frame["t"]
    assert found[0] == pd.Timestamp(moment) and pd.isna(found[1])


def test_a_users_own_sas_format_is_no_time(labelled):
    content = labelled("sas", pd.DataFrame({"t": [1.0, 2]}), variable_format={"t": "TIMEPT."})
    table = read_bytes(content)
    assert table.frame["t"].tolist() == [1, 2] and not table.notes


@pytest.mark.parametrize("kind", ["sas", "spss", "stata"])
def test_text_in_a_code_page_is_guessed_with_a_doubt_or_chosen(labelled, kind):
    frame = pd.DataFrame({"town": ["Z#rich", "Bern"]})
    content = labelled(kind, frame, column_labels=["B#ro"])
    content = content.replace(b"Z#rich", b"Z\xfcrich").replace(b"B#ro", b"B\xfcro")
    table = read_bytes(content)
    assert table.frame["town"].tolist() == ["Zürich", "Bern"] and table.labels == {"town": "Büro"}
    assert "cp1252" in table.doubts[0]
    chosen = read_bytes(content, encoding="mac_roman")
    assert chosen.frame["town"][0] == "Z¸rich" and not chosen.doubts
    with pytest.raises(InputError, match="not valid utf-8"):
        read_bytes(content, encoding="utf-8")


def test_texts_in_utf8_stay_right_beside_one_in_a_code_page(labelled):
    content = labelled("sas", pd.DataFrame({"town": ["Köln", "Z#rich", "Malmö"]}))
    table = read_bytes(content.replace(b"Z#rich", b"Z\xfcrich"))
    assert table.frame["town"].tolist() == ["Köln", "Zürich", "Malmö"] and table.doubts


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_cells_merged_downwards_fill_their_rows(kind):
    rows = [
        ["ward", "age", "stay"],
        ["north", 61, 3.5],
        [None, None, 4],
        [None, None, 9],
        ["south", 47, 2],
        [None, None, None],
        ["east", 55, 6],
    ]
    table = read_bytes(sheet(kind, rows, [(1, 3, 0, 0), (1, 2, 1, 1), (4, 5, 0, 0)]))
    assert table.frame["ward"].tolist() == ["north"] * 3 + ["south", "east"]
    np.testing.assert_array_equal(table.frame["age"], [61, 61, np.nan, 47, 55])
    assert "Filled 3 cells" in table.notes[0]


def test_merged_names_and_remarks_are_not_filled_in():
    rows = [["site", "score", None], [None, "before", "after"]]
    rows += [[f"s{i}", i * i % 7, i * i % 5] for i in range(20)]
    rows[2] += [None, "ask Ann"]
    table = read_bytes(sheet("xlsx", rows, [(0, 1, 0, 0), (0, 0, 1, 2), (2, 9, 4, 4)]))
    unmerged = read_bytes(sheet("xlsx", rows))
    assert table.frame.shape == (20, 3)
    assert table.frame.equals(unmerged.frame) and table.notes == unmerged.notes


def marked_in_zip(offset, value):
    """An archive whose directory gives its one file these flags, or this kind of compression."""
    content = bytearray(zipped(t="x\n1\n"))
    struct.pack_into("<H", content, content.index(b"PK\x01\x02") + offset, value)
    return bytes(content)


def nested_lists(depth):
    return b"X\n" + struct.pack(">3i", 2, 0, 0) + struct.pack(">2i", 19, 1) * depth + b"\0\0\0\xfe"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (marked_in_zip(8, 1), "password"),
        (marked_in_zip(10, 9), "feature that Solar cannot read"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (zipped(**{"content.xml": "?", "META-INF/manifest.xml": "<m:encryption-data/>"}), "passw"),
        (b"PARE\x15\x00", "password"),
        (b" " * 40 + b"ASCII SPSS PORT FILE", "portable"),
        (b"**COMPRESSED** **COMPRESSED**", "CPORT"),
        (nested_lists(5000), "nested too deeply"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_a_sound_file_that_cannot_be_read_is_not_called_damaged(content, cause):
    with pytest.raises(InputError, match=cause) as refused:
        read_bytes(content)
    assert "damaged" not in str(refused.value)


def test_a_lack_of_memory_is_not_blamed_on_the_file(monkeypatch):
    monkeypatch.setattr(files, "read_parquet", lambda *_: bytearray(2**62))
    with pytest.raises(MemoryError):
        read_bytes(saved("parquet"))
