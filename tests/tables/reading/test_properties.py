"""Random tables come back from random dialects, and random bytes raise only our own error."""

import csv
import io
import random
from contextlib import suppress

import numpy as np
import openpyxl
import pandas as pd
import pytest

from solar_engine.errors import InputError
from solar_engine.tables.reading import read_bytes
from tests.tables.reading.stored_files import FORMATS, saved

LEVELS = ["None", "Köln", "São Paulo", "a, b", "x;y", 'the "best"', "Average", "two\nlines", "Rome"]
NAMES = ["price", "área", "rooms (n)", "a,b", "rate %", "Total", "x 1", "size; net"]


def random_frame(rng):
    n_rows = rng.randint(8, 40)

    def numbers():
        scale, digits = 10 ** rng.randint(0, 7), rng.randint(0, 4)
        return [round(rng.gauss(0, scale), digits) for _ in range(n_rows)]

    def levels():
        return rng.choices(LEVELS, k=n_rows)

    def dates():
        return [pd.Timestamp(2020, 1, 1) + pd.Timedelta(days=rng.randrange(999)) for _ in levels()]

    makers = [numbers, *rng.choices([numbers, numbers, levels, dates], k=rng.randint(1, 6))]
    rng.shuffle(makers)
    frame = pd.DataFrame({n: make() for n, make in zip(rng.sample(NAMES, 8), makers, strict=False)})
    for _ in range(rng.randint(0, 3)):
        frame.iloc[rng.randrange(n_rows), rng.randrange(1, frame.shape[1])] = None
    return frame


def written(frame, rng):
    """The file, and the options that would settle any doubt about it."""
    separator, decimal = rng.choice(",;\t| "), rng.choice(".,")
    thousands = rng.choice(["", "", "\xa0", "'", {".": ",", ",": "."}[decimal]])
    negative, unit = rng.choice(["-{}", "-{}", "({})", "{}-"]), rng.choice(["{}", "${}", "{} €"])
    dates = rng.choice(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%d %b %Y"])
    gap = rng.choice(["NA", "#N/A", ".", "?"] + [""] * (separator != " "))

    def cell(value):
        if pd.isna(value):
            return gap
        if isinstance(value, float):
            digits = f"{abs(value):,}".removesuffix(".0")
            text = unit.format(digits.translate({ord(","): thousands, ord("."): decimal}))
            return negative.format(text) if value < 0 else text
        if isinstance(value, str):
            return value.replace("\n", " ") if separator == " " else value
        return value.strftime(dates)

    rows = [list(frame), *([cell(value) for value in row] for row in frame.itertuples(index=False))]
    if rng.random() < 0.2:
        rows.insert(rng.randint(2, len(rows)), rng.choice([[], rows[0]]))
    if rng.random() < 0.3:
        rows = [["Survey of homes, 2024"], *[[]] * rng.randint(0, 1), *rows]
    if rng.random() < 0.3:
        rows += [[], ["Source: our own records"]]
    if separator != " " and rng.random() < 0.3:
        width = frame.shape[1] + rng.randint(0, 2)
        rows = [row + [""] * (width - len(row)) for row in rows]
    csv.writer(
        text := io.StringIO(),
        delimiter=separator,
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ).writerows(rows)
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
    options = {"decimal": decimal, "day_first": not dates.startswith("%m"), "encoding": encoding}
    line_end = rng.choice(["\n", "\r\n", "\r"])
    return text.getvalue().replace("\r\n", line_end).encode(encoding), options


@pytest.mark.parametrize("seed", range(150))
def test_a_table_comes_back_from_any_dialect(seed):
    rng = random.Random(seed)
    frame = random_frame(rng)
    content, options = written(frame, rng)
    table = read_bytes(content)
    if any("Set the d" in doubt for doubt in table.doubts):  # the decimal mark or the date order
        table = read_bytes(content, **options)
    found = table.frame.replace("two lines", "two\nlines")
    pd.testing.assert_frame_equal(found, frame, check_exact=True)


LANGUAGES = [  # names, levels, a title, a footnote, a word for a total, and their encodings
    (
        "Ort Größe Höhe Preis Fläche Tag",
        "Köln Süd Nord",
        "Übersicht",
        "Stand: Mai",
        "Bund",
        "cp1252",
    ),
    (
        "город рост вес цена доля день",
        "Тверь Омск Уфа",
        "Обзор цен",
        "По данным",
        "Россия",
        "cp1251",
    ),
    ("地域 人口 面積 価格 所得 日付", "東京 大阪 京都", "統計表", "資料：調査", "全国", "cp932"),
    ("site depth mass price area day", "north south west", "Table 3", "Made by us", "UK", "ascii"),
]


def published(rng):
    """A table, its rows with what publishers put around and among them, and an encoding."""
    names, levels, title, footnote, whole, encoding = rng.choice(LANGUAGES)
    n_rows, names = rng.choice([9, 24, 60, 150]), names.split()[: rng.randint(4, 6)]
    labels = [f"{rng.choice(levels.split())}_{k}" for k in range(n_rows)]
    frame = pd.DataFrame({names[0]: labels})
    for name in names[1:]:
        scale, digits = 10 ** rng.randint(4, 6), rng.choice([0, 0, 1, 2])
        frame[name] = [round(rng.uniform(0.1, 1) * scale, digits) for _ in labels]
    if rng.random() < 0.4:
        frame.iloc[rng.randrange(n_rows), -1] = np.nan

    def with_total(rows, part):
        total = [whole, *part[names[1:]].sum().round(2)]
        return [total, *rows] if is_above else [*rows, total]

    rows, is_above, totals = frame.to_numpy().tolist(), rng.random() < 0.5, rng.randrange(5)
    if totals in (1, 2):
        groups = [slice(k, k + n_rows // 3) for k in range(0, n_rows, n_rows // 3)]
        rows = [row for group in groups for row in with_total(rows[group], frame[group])]
    if totals in (2, 3):
        rows = with_total(rows, frame)
    seconds = [["", *[x] * (len(names) - 1)] for x in (2019, "(kg)")] + [["9s"] * len(names)]
    rows = [names, *rng.sample(seconds, rng.choice([0, 0, 1])), *rows]
    above = [[title], [f"# {footnote}"], []]
    rows = [*rng.sample(above, rng.randint(0, 3)), *rows, *rng.choice([[], [[], [footnote]]])]
    return frame, rows, encoding


def as_text(rows, encoding, rng):
    separator, decimal = rng.choice([",.", ";,", ";.", "\t.", "\t,", "|.", ",,"])
    marks = {ord(","): rng.choice(["", "", " ", "'"]), ord("."): decimal}
    gap, width = rng.choice(["", "NA", "-", ".."]), max(map(len, rows)) + rng.randint(0, 2)

    def cell(value):
        if not isinstance(value, float):
            return value
        return gap if np.isnan(value) else f"{value:,}".removesuffix(".0").translate(marks)

    rows, damage = [list(map(cell, row)) for row in rows], rng.randrange(5)
    if damage < 2:
        rows = [row + [""] * (width - len(row)) for row in rows]
    csv.writer(text := io.StringIO(), delimiter=separator).writerows(rows)
    lines = text.getvalue().splitlines()
    if damage in (1, 2) and separator == ";":  # split at commas by a spreadsheet, and saved
        most = max(line.count(",") for line in lines)
        lines = [line + "," * (most - line.count(",")) for line in lines]
    encoding = rng.choice([encoding, "utf-8", "utf-8-sig", "utf-16", "utf-32"])
    end = rng.choice(["\n", "\r\n", "\r"])
    return (end.join(lines) + end * rng.randint(0, 2)).encode(encoding), encoding


def as_workbook(rows, rng):
    book, margin = openpyxl.Workbook(), [None] * rng.randint(0, 2)
    sheet = book.active
    if rng.random() < 0.3:
        sheet.append(["About this workbook"])
        sheet = book.create_sheet("Data")
    for row in rows:
        sheet.append(margin + [None if pd.isna(value) or value == "" else value for value in row])
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize("seed", range(120))
def test_a_table_comes_back_from_among_titles_units_totals_and_padding(seed):
    rng = random.Random(seed)
    frame, rows, encoding = published(rng)
    content, encoding = as_text(rows, encoding, rng) if seed % 4 else (as_workbook(rows, rng), None)
    table = read_bytes(content)
    if any("Set the encoding" in doubt for doubt in table.doubts):
        table = read_bytes(content, encoding=encoding)
    pd.testing.assert_frame_equal(table.frame, frame, check_exact=True)
    assert not [doubt for doubt in table.doubts if not doubt.startswith("Read the sheet")]
    if sum(map(bool, rows)) > len(frame) + 1:
        assert any(note.startswith("Left out") for note in table.notes)


def mutated(content, rng):
    damaged = bytearray(content)
    for _ in range(rng.choice([1, 3, 20])):
        start = rng.randrange(len(damaged) + 1)
        new = rng.choice([rng.randbytes(1), b"\xff", b"\0", b'"', b"\n", b",", b" "])
        damaged[start : start + rng.choice([0, 1, 1, 1, 1, 30])] = new
    return bytes(damaged[: rng.randrange(len(damaged))] if rng.random() < 0.1 else damaged)


def read_or_refuse(content, **options):
    with suppress(InputError):
        table = read_bytes(content, **options)
        frame = table.frame
        assert isinstance(frame.index, pd.RangeIndex)
        assert frame.size and frame.columns.is_unique and all(frame.columns)
        kinds = {"float64", "str", "category", "datetime64[us]"}
        assert set(frame.dtypes.astype(str)) <= kinds
        assert set(table.doubts) <= set(table.notes)


@pytest.mark.parametrize("seed", range(10))
def test_random_and_damaged_text_raises_only_our_error(seed):
    rng = random.Random(seed)
    pieces = [*'\n\n\n,,,;\t  ""#-.01a', "é", "1,234", "Total", "1/2/2024", "NA", "$", "\r", "12"]
    for _ in range(20):
        options = {
            "header_row": rng.choice([None, None, 0, 2]),
            "separator": rng.choice([None, " "]),
        }
        read_or_refuse(rng.randbytes(int(np.exp(rng.uniform(0, 7)))))
        read_or_refuse("".join(rng.choices(pieces, k=rng.randint(1, 60))).encode(), **options)
        read_or_refuse(mutated(written(random_frame(rng), rng)[0], rng))


@pytest.mark.parametrize("kind", FORMATS)
def test_a_damaged_file_raises_only_our_error(kind):
    rng, content = random.Random(0), saved(kind)
    for _ in range(150):
        read_or_refuse(mutated(content, rng))
