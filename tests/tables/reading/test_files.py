import pytest

from solar_engine.errors import InputError
from solar_engine.tables import limits
from solar_engine.tables.reading import read_bytes, read_table
from tests.tables.reading.text_files import CLEAN, read


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1252", ["Variété", "Köln", "São Paulo", "m²"]),
        ("cp1251", ["Москва", "Новосибирск", "Нижний Новгород", "Казань"]),
        ("cp932", ["東京都", "おおさか", "サッポロ", "名古屋市"]),
        ("utf-16-be", ["Köln", "Łódź"]),
    ],
)
def test_encodings_are_guessed(encoding, words):
    table = read_bytes(("town,x\n" + "".join(f"{word},1\n" for word in words)).encode(encoding))
    assert table.frame["town"].tolist() == words
    assert bool(table.doubts) == encoding.startswith("cp")


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (" \n", {}, "empty"),
        ("\ufeff", {}, "empty"),
        (",,\n,,\n", {}, "empty"),
        ("a,b\n", {}, "no rows"),
        ('{"a": 1}', {}, "JSON"),
        (CLEAN.replace("30", "3,000"), {}, "Row 3 has 4 cells"),
        (CLEAN.replace("b,", '"b,'), {}, "line 3 is not closed"),
        (CLEAN.replace(",2.5", "").replace(",", " "), {}, "Row 3 has 2 cells"),
        (CLEAN.replace("b,2.5,30", "2.5,b"), {}, "Row 3 has 2 cells"),
        ("a,b\n1,5,2,5\n3,5,4,5\n", {}, "Row 2 has 4 cells"),
        ("a;b\nr;1.5\ns;2,5\nt;1,234\n", {}, "“1,234” in row 4"),
        ("a,b\n1,13/1/2024\n2,1/13/2024\n3,1/2/2024\n", {}, "month first in row 3"),
        (CLEAN + "é,1,2", {"encoding": "ascii"}, "Line 7"),
        (CLEAN, {"encoding": "base64"}, "not a known encoding"),
        (CLEAN, {"separator": "ab"}, "one character"),
        (CLEAN, {"decimal": ";"}, "decimal mark"),
        (CLEAN, {"header_row": -1}, "header row"),
        (CLEAN, {"header_row": 9}, "past the end"),
        (CLEAN, {"types": {"nam": "date"}}, "Did you mean “name”"),
        (CLEAN, {"types": {"x": "float"}}, "number, category or date"),
        (CLEAN, {"types": {"name": "number"}}, "holds no numbers"),
        pytest.param("x," * 100_001, {}, "limit is 100,000", id="wide"),
        pytest.param("x," * 50_000 + "\n1" * 6_000, {}, "250,000,000 cells", id="ragged"),
    ],
)
def test_a_refusal_names_the_cause(text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)


def test_a_file_that_is_missing_or_too_large_is_refused(tmp_path):
    with pytest.raises(InputError, match="Cannot open"):
        read_table(tmp_path / "large.csv")
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(limits.MOST_BYTES + 1)
    with pytest.raises(InputError, match="limit is 500 MB"):
        read_table(tmp_path / "large.csv")
