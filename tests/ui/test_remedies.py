import copy
import json
import pickle

import pytest

from solar_engine import Analysis
from solar_engine.analysis.questions import QUESTIONS
from solar_engine.analysis.questions.caveats import caveats
from solar_engine.analysis.questions.tested_rows import for_tests
from solar_engine.analysis.saved import open_saved, saved_bytes
from solar_engine.analysis.saved.archive import pack, unpack
from solar_engine.errors import InputError
from solar_engine.messages import message_of
from solar_engine.ui.navigation import COMPARE_PAGE, DATA_PAGE, INFERENCE_PAGE, PREDICT_PAGE
from solar_engine.ui.state.draft import Draft
from solar_engine.ui.state.loaded import LoadedTable, Source, given
from solar_engine.ui.state.remedies import apply, last_change, undo
from solar_engine.ui.state.restoring import current_record
from solar_engine.ui.state.workspace import Workspace
from tests.ui.remedy_cases import CASES, LEAKY, SKEWED, TOWNS, Case, H


def opened(case):
    space = Workspace(LoadedTable(Source("mine", "mine", case.content)), Draft())
    space.edit(target="price")
    space.reread(**case.reading)
    space.edit(**case.settings)
    return space


def saying(space, words):
    said = list(space.loaded.table.notes) if space.loaded.table else []
    try:
        prepared = space.prepared()
        said += [*prepared.notes, *prepared.hints, *prepared.warnings]
        said += [*caveats(prepared.design, "auto"), *for_tests(prepared.design)[1]]
    except InputError as error:
        said.append(message_of(error))
    return [message_of(text) for text in said if words in text]


def state(space):
    settings = {
        k: sorted(v) if isinstance(v, list | tuple) else v for k, v in vars(space.draft).items()
    }
    return settings, given(space.loaded.reading)


def press(visitor, label):
    labelled = (x for x in visitor.app.button if x.label.replace("\\", "").startswith(label))
    next(labelled).click().run()
    assert not visitor.app.exception


@pytest.mark.parametrize("name", CASES)
def test_each_remedy_is_a_valid_setting_that_ends_its_message_and_can_be_undone(name):
    case = CASES[name]
    space = opened(case)
    before, message = state(space), saying(space, case.words)[0]
    assert [remedy.label for remedy in message.remedies] == case.labels
    for remedy in message.remedies:
        apply(space, remedy)
        Analysis(**vars(space.draft) | {"target": "price"})
        assert space.loaded.table is not None
        if space.draft.target:
            space.prepared()
        assert not saying(space, case.words)
        undo(space)
        assert state(space) == before
        assert saying(space, case.words)[0] == message


@pytest.mark.parametrize(
    "case",
    [
        Case("is the sum of", [], LEAKY[["a", "b", "price"]]),
        Case("strongly skewed", [], SKEWED.assign(price=SKEWED.price - 1)),
        Case("(identifier)", [], H.assign(who=[f"person {i}" for i in range(80)])),
        Case("Filled missing values", [], H.assign(age=H.age.where(H.index < 5))),
    ],
    ids=lambda case: case.words,
)
def test_no_button_is_offered_that_could_not_work(case):
    assert saying(opened(case), case.words)[0].remedies == ()


def test_a_message_is_its_text_to_python():
    message = saying(opened(CASES["leak"]), "is the sum of")[0]
    assert json.loads(json.dumps(message)) == message == f"{message.gist} {message.detail}"
    for twin in (pickle.loads(pickle.dumps(message)), copy.deepcopy(message)):
        assert (twin, twin.remedies) == (message, message.remedies)


def test_changes_undo_in_turn_but_not_once_overruled_by_hand():
    space = opened(Case("", [], SKEWED.assign(twice=2 * H.a)))
    for words in ("strongly skewed", "duplicates"):
        apply(space, saying(space, words)[0].remedies[0])
    undo(space)
    assert (list(space.draft.log), list(space.draft.exclude)) == (["price"], [])
    space.edit(log=["size"])
    assert last_change(space) is None


@pytest.mark.parametrize(
    ("name", "variable", "field", "shown"),
    [
        ("skew", "price", "shape", "logarithm"),
        ("leak", "a", "role", "left out"),
        ("code", "zip", "kind", "category"),
        ("outlier", "a", "shape", "outliers capped"),
        ("missing code", "a", "missing", "20"),
    ],
)
def test_a_recommended_change_shows_in_the_grid(visitor, name, variable, field, shown):
    case = CASES[name]
    visitor.upload(case.content, "price")
    before = state(visitor.space)
    press(visitor, "Apply")
    assert visitor.grid[variable][field] == shown
    assert case.words not in visitor.text
    assert case.labels[0][1:] in visitor.app.success[0].value.replace("\\", "")
    press(visitor, "Undo")
    assert state(visitor.space) == before
    assert case.words in visitor.text
    assert not visitor.app.success


def test_an_upload_starts_from_the_suggestions_and_compare_offers_curves(visitor):
    bent = TOWNS.assign(price=TOWNS.price + 3 * TOWNS.a**2)
    visitor.upload(Case("", [], bent).content, "price")
    assert visitor.widget("multiselect", "Grouped by").value == ["town"]
    assert "(50 groups)" in visitor.text and visitor.grid["town"]["shape"] == "shrunk"
    visitor.compare()
    assert visitor.space.draft.curves == ()
    for task in (lambda job: job.validation, lambda job: job.extras["offers"]):
        task(visitor.space.runs.job).wait(120)
        visitor.app.run()
    press(visitor, "Allow curves")
    assert visitor.space.runs.job.analysis.curves == ("*",)


def test_a_remedy_on_the_inference_page_asks_again(visitor):
    visitor.upload(CASES["leak"].content, "size")
    visitor.go(INFERENCE_PAGE)
    visitor.widget("selectbox", "Standard errors").select("Classical").run()
    press(visitor, "Test the variables")
    for label, errors in [("Use automatic", "hc3"), ("Undo", "classical")]:
        visitor.space.runs.inquiries["inference"].task.wait(120)
        visitor.app.run()
        press(visitor, label)
        task = visitor.space.current_answer(QUESTIONS["inference"])
        task.wait(120)
        assert task.result.errors == errors


def test_a_reopened_analysis_keeps_its_buttons_and_a_remedy_runs_it_again(visitor):
    visitor.upload(CASES["date order"].content, "price")
    visitor.space.edit(methods=["solar"])
    visitor.compare()
    content = saved_bytes(current_record(visitor.space), with_data=True)
    visitor.upload(content, name="mine.solar")
    assert visitor.widget("button", "Read dates day first")
    visitor.go(COMPARE_PAGE)
    press(visitor, "Read dates month first")
    assert visitor.space.has_results
    assert visitor.space.runs.job.table.dialect.day_first is False
    visitor.go(DATA_PAGE)
    assert "day or the month" not in visitor.text

    document, members = unpack(content)
    doubt = next(x for x in document["data"]["notes"] if x["code"] == "date-order")
    doubt["remedies"][0]["settings"] = {"of_a_later_version": 1}
    kept = open_saved(pack(document, members)).record.table.doubts[0].remedies
    assert [remedy.label for remedy in kept] == ["Read dates month first"]


def test_a_button_about_new_rows_rereads_those_and_not_the_data(compared):
    compared.go(PREDICT_PAGE)
    compared.app.file_uploader[0].set_value(("new", CASES["sheet"].content, "text/csv")).run()
    table = compared.space.loaded.table
    press(compared, "Use the sheet “then”")
    assert compared.widget("text_input", "Sheet").value == "then"
    assert "needs columns that the new rows lack" in compared.text
    press(compared, "Undo")
    assert "also data in" in compared.text
    assert compared.space.loaded.table is table


def test_one_giant_row_is_not_taken_for_a_leak():
    towns = H.copy()
    towns.loc[0, ["a", "price"]] = 1e4
    assert not saying(opened(Case("", [], towns)), "exactly or almost")
    assert saying(opened(Case("", [], towns.assign(price=towns.a + towns.b))), "exactly or almost")
