"""Every view, document and file reads its figures about terms from one table."""

import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from solar_engine import Analysis, InputError
from solar_engine.analysis.explaining.registry import FIGURES
from solar_engine.analysis.explaining.table import known_figures
from solar_engine.analysis.publishing import know_in_full
from solar_engine.analysis.saved import open_saved, saved_bytes
from solar_engine.analysis.saved.archive import pack, unpack
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.documents.outline import outline
from solar_engine.reporting.figures.overview import overview_figure
from solar_engine.reporting.overview import Overview
from solar_engine.reporting.terminal import results_as_json, results_as_text
from solar_engine.ui.widgets import plain
from tests.analysis.explaining.test_importance import towns
from tests.analysis.explaining.toy import CORRELATION
from tests.files import as_csv, houses
from tests.outcomes import worked
from tests.ui.visitor import Visitor


@pytest.fixture
def expected(monkeypatch):
    monkeypatch.setitem(FIGURES, "correlation", CORRELATION)  # the one entry
    return houses().corr().price.drop("price")


def test_a_new_figure_reaches_the_terminal_the_documents_and_the_saved_file(expected, solar):
    houses().to_csv("t.csv", index=False)
    asked, size = ["select", "t.csv", "--target", "price"], f"{expected['size']:.3f}"
    files = ["--report", "r.html", "--word", "r.docx", "--latex", "r.tex", "--workbook", "r.xlsx"]
    status, text, _ = solar(*asked, *files, "--save", "a.solar", "--with-data")
    assert status == 0 and f"Variable Plain r size {size}" in " ".join(text.split())
    found = json.loads(solar(*asked, "--json")[1])["methods"]["solar-cv"]["correlation"]
    assert found == pytest.approx(expected[["size", "age"]].to_dict())

    word = zipfile.ZipFile("r.docx").read("word/document.xml").decode()
    for report in (word, *(Path(x).read_text(encoding="utf-8") for x in ("r.html", "r.tex"))):
        assert all(x in report for x in ("Plain r", size, CORRELATION.help))
    book = pd.read_excel("r.xlsx", "Overview", index_col=0, engine="openpyxl")["Plain r"]
    assert book.to_dict() == pytest.approx(expected[book.index].to_dict())

    models = unpack(Path("a.solar").read_bytes())[0]["results"]["methods"]
    assert models["lasso"]["figures"]["correlation"]["values"] == pytest.approx(list(expected))


def test_a_new_figure_is_a_column_of_tidy(expected):
    tidy = Analysis(target="price", methods=["forward"]).run(houses()).tidy()
    assert tidy.set_index("term").correlation.to_dict() == pytest.approx(expected.to_dict())


def test_a_new_figure_has_a_panel_on_compare(expected):
    visitor = Visitor()
    visitor.upload(as_csv(houses()), "price")
    visitor.compare()
    figure = visitor.chart("The variables")
    headings = [x for x in visitor.app.markdown if x.help]
    place = [x.value for x in headings].index("**Plain r**")
    axis = f"x{place + 1}"
    _, labels = (vars(x).get("text") for x in figure.data if vars(x).get("xaxis") == axis)
    assert [x.strip() for x in labels[:2]] == [f"{x:.3f}" for x in expected[["size", "age"]]]
    assert headings[place].help == plain(CORRELATION.help)
    visitor.leave()


def shown(record):
    """The overview's figure, and the report's tables."""
    blocks = (x for x in outline(record) if isinstance(x, DisplayTable))
    overview = Overview(record.term_table(), unfolded=["kind"])
    return overview_figure(overview, is_narrow=False).to_json(), {x.name: x.lines for x in blocks}


def forbid_work(monkeypatch, *formats):
    for name, figure in FIGURES.items():
        if not formats or figure.format in formats:
            monkeypatch.setitem(FIGURES, name, replace(figure, work_out=None))


@pytest.fixture(scope="module")
def saved():
    methods = ["solar-cv", "solar", "bsolar"]
    record = worked(towns(), target="price", methods=methods, shrink=["town"], curves=["year"])
    record = replace(record, own_choices=[record.results.methods["solar"].moved_to(1)])
    know_in_full(record)
    return record, saved_bytes(record, with_data=True)


def test_a_reopened_analysis_shows_the_saved_figures_and_works_none_out(saved, monkeypatch):
    record, content = saved
    before = shown(record)
    forbid_work(monkeypatch)
    assert shown(open_saved(content).record) == before


def test_the_saved_numbers_outlast_new_names_and_the_words_follow_them(saved, monkeypatch):
    forbid_work(monkeypatch, "share", "number", "t_value")
    record = replace(open_saved(saved[1]).record, names={"size": "Floor area"})
    assert shown(record)[1]["Overview"][0][0] == "Floor area"


@pytest.mark.parametrize("rows", [[0, 0], [1, 0], [-1, 0], [0, 999], [0]])
def test_a_figure_that_does_not_fit_its_rows_is_damage(saved, rows):
    document, members = unpack(saved[1])
    document["results"]["methods"]["solar"]["figures"]["gain"] = {"rows": rows, "values": [1, 2]}
    with pytest.raises(InputError, match="damaged"):
        open_saved(pack(document, members))


def test_a_figure_that_this_release_lacks_is_passed_over(saved):
    document, members = unpack(saved[1])
    document["results"]["methods"]["solar"]["figures"]["later"] = {"rows": None, "values": [1]}
    assert open_saved(pack(document, members)).record


def test_an_importance_that_was_saved_under_its_earlier_meaning_is_worked_out_anew(saved):
    document, members = unpack(saved[1])
    for model in document["results"]["methods"].values():
        model["figures"]["importance"] = {"rows": None, "values": [0.5]}
    assert shown(open_saved(pack(document, members)).record) == shown(saved[0])


def test_the_terminals_selections_need_no_refits():
    results = Analysis(target="price").run(houses())
    results_as_text(results, 0, None), results_as_json(results, 0, None)
    known = {name for model in results.methods.values() for name in known_figures(model)}
    assert known == {"selected", "coefficient", "standardized"}


def test_a_wide_table_saves_little_beyond_the_rows_that_a_model_has():
    noise = pd.DataFrame(np.random.default_rng(1).normal(size=(80, 400))).add_prefix("x")
    record = worked(houses().join(noise), target="price", methods=["solar"])
    with zipfile.ZipFile(io.BytesIO(saved_bytes(record, with_data=False))) as archive:
        figures = json.loads(archive.read("analysis.json"))["results"]["methods"]["solar"][
            "figures"
        ]
    assert figures.pop("path_score")["rows"] is None
    assert max(len(figure["values"]) for figure in figures.values()) == 20
