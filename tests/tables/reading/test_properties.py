"""Random tables come back from random dialects, and random bytes raise only our own error."""

import csv
import io
import random
from contextlib import suppress

import numpy as np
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
