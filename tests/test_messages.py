import pickle

import pytest

from solar_engine import Analysis, InputError
from solar_engine.analysis.saved import open_saved, saved_bytes
from solar_engine.messages import Message, Remedy, message_of
from solar_engine.tables.reading import read_bytes
from tests.files import houses
from tests.outcomes import worked

LEAK = Message.warning("leak", "“a” is “b”.", "See “log(b)”.", [Remedy("Mend")], columns=["b"])


def test_a_message_is_its_text_and_survives_a_trip_to_a_worker():
    assert LEAK == "“a” is “b”. See “log(b)”."
    assert vars(pickle.loads(pickle.dumps(LEAK))) == vars(LEAK)


def test_renaming_changes_only_its_own_columns_and_their_terms():
    renamed = LEAK.renamed({"a": "Area", "b": "Beds", "log(b)": "log(Beds)"})
    assert renamed == "“a” is “Beds”. See “log(Beds)”."  # here “a” is a level, not the column
    assert (renamed.code, renamed.columns, renamed.remedies) == ("leak", ("Beds",), LEAK.remedies)


def test_the_warnings_are_the_notes_of_that_severity_and_name_their_columns():
    frame = houses().assign(double=lambda x: 2 * x.price)
    results = Analysis(target="price", methods=["solar-cv"]).run(frame)
    assert [(x.code, x.columns) for x in results.warnings] == [("leak", ("price", "double"))]
    assert all(x.code and set(x.columns) <= set(frame) for x in results.notes)


def test_a_saved_message_keeps_its_code_severity_columns_and_buttons():
    record = worked(houses().assign(double=lambda x: 2 * x.price), target="price")
    notes = open_saved(saved_bytes(record, with_data=True)).record.results.notes
    for found, expected in zip(notes, record.results.notes, strict=True):
        assert vars(found.replaced(remedies=())) == vars(expected.replaced(remedies=()))
        assert [x.label for x in found.remedies] == [x.label for x in expected.remedies]


def test_reading_notes_and_refusals_have_codes_and_columns():
    table = read_bytes(b"sold,area\n01/02/2024,5 m2\n03/04/2024,7 m2\n")
    assert {(x.code, x.severity, x.columns) for x in table.notes} == {
        ("date-order", "warning", ("sold",)),
        ("dates", "note", ("sold",)),
        ("unit", "note", ("area",)),
    }
    assert [x.code for x in table.doubts] == ["date-order"]
    with pytest.raises(InputError) as raised:
        read_bytes(b"town,area\nBonn,5\n", types={"town": "number"})
    assert (message_of(raised.value).code, message_of(raised.value).columns) == (
        "wrong-type",
        ("town",),
    )
