import io
import re
import shutil
import subprocess
from dataclasses import replace
from itertools import takewhile

import docx
import pytest
from PIL import Image

from solar_engine.analysis.publishing import as_named, completed
from solar_engine.analysis.questions import QUESTIONS
from solar_engine.analysis.questions.effect import EffectRequest
from solar_engine.analysis.registry import METHODS
from solar_engine.analysis.saved import open_saved, saved_bytes
from solar_engine.reporting.blocks import APPENDIX, Text
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.documents import latex
from solar_engine.reporting.documents.latex import latex_text
from solar_engine.reporting.documents.pages import Picture, column_shares, printed
from solar_engine.reporting.documents.references import WORKS
from solar_engine.reporting.documents.tex_text import escaped
from solar_engine.reporting.documents.word import word_bytes
from solar_engine.reporting.exploring.section import explored
from solar_engine.reporting.journal.regression import regression_table
from solar_engine.reporting.markup import table_text
from solar_engine.reporting.static_figures.layout import png_bytes, static_figure
from tests.files import mixed
from tests.outcomes import SETTINGS, outcomes, worked

ODD = {"size": "=1+1 <b>$x$</b> \\input{y}", "age": "μέγεθος 価格\x07 🙂", "kind": "[a]_%&#^~--"}


@pytest.fixture(scope="module")
def record():
    methods = ["solar-cv", "solar", "bsolar", "lasso", "forward"]
    record = completed(worked(mixed(200), target="price", log=["price"], methods=methods))
    requests = {x: QUESTIONS[x].default for x in QUESTIONS} | {"effect": EffectRequest(of="size")}
    answers = {
        name: QUESTIONS[name].answer(record.analysis, record.results.design, request)
        for name, request in requests.items()
    }
    return replace(record, answers=answers, names=ODD, report_title="A & B <i>")


def test_word_has_real_tables_in_which_odd_names_stay_text(record):
    report, named = docx.Document(io.BytesIO(word_bytes(record))), as_named(record)
    sheet = regression_table(named.answers["inference"], named.results.design)
    cells = [[cell.text for cell in row.cells] for row in report.tables[1].rows]
    assert cells[1:] == sheet.cells.replace("\x07", "\ufffd", regex=True).to_numpy().tolist()
    assert f"{ODD['size']}, per 1" in [row[0] for row in cells]
    assert report.paragraphs[0].text == report.core_properties.title == "A & B <i>"
    assert len(report.inline_shapes) > 15
    references = [x.text for x in report.paragraphs if x.style.name == "Reference"]
    assert WORKS["Holm, 1979"] in references


def test_a_report_opens_with_its_answer_and_has_no_python_or_unexplained_blank(record):
    blocks = list(printed(record))
    opening = blocks[: blocks.index(APPENDIX)]
    captions = [x.caption.split(".")[0] for x in opening if isinstance(x, DisplayTable | Picture)]
    assert captions == ["Table 1", "Figure 1", "Table 2", "Table 3"]
    sheets = [block for block in blocks if isinstance(block, DisplayTable)]
    texts = [x.text for x in blocks if isinstance(x, Text)] + [table_text(x) for x in sheets]
    assert not re.search(r"\['|\('|\{'|\bnan\b|\bNone\b|\bTrue\b", " ".join(texts))
    for sheet in sheets:
        assert sum(column_shares(sheet)) <= 1 + 1e-9
        assert not sheet.table.isna().any(axis=None) or "A dash" in sheet.foot[-1], sheet.name


@pytest.mark.parametrize("family", SETTINGS)
def test_each_figure_of_each_family_is_drawn_without_a_browser(family):
    blocks = printed(worked(outcomes(family, 200), **SETTINGS[family]))
    for picture in (block for block in blocks if isinstance(block, Picture)):
        image = Image.open(io.BytesIO(png_bytes(picture.figure))).convert("L")
        assert image.getextrema()[0] < 80, picture.caption


def test_a_static_figure_has_the_figures_own_points_and_names(record):
    forest = next(x for x in printed(record) if "their 95% intervals" in getattr(x, "caption", ""))
    axes, dots = static_figure(forest.figure).axes[0], forest.figure.data[0]
    drawn = {tuple(x) for marks in axes.collections[:2] for x in marks.get_offsets().tolist()}
    assert set(zip(dots.x, dots.y, strict=True)) <= drawn
    assert ODD["size"] in [label.get_text() for label in axes.get_yticklabels()]


def test_a_report_without_tests_says_why(monkeypatch):
    def exhausted(*_, **__):
        raise MemoryError

    monkeypatch.setattr("solar_engine.analysis.questions.inference.report", exhausted)
    opening = takewhile(lambda x: x is not APPENDIX, printed(worked(mixed(), target="price")))
    assert any("could not be tested" in x.text for x in opening if isinstance(x, Text))


def test_the_title_and_the_names_are_saved(record):
    opened = open_saved(saved_bytes(record, with_data=True)).record
    assert (opened.report_title, opened.names) == (record.report_title, ODD)


def test_every_cited_work_has_a_full_reference():
    for source in filter(None, (method.source for method in METHODS.values())):
        assert any(source.endswith(key) for key in WORKS)
    for record, entry in WORKS.items():
        assert entry.startswith(re.split(r",| and ", record)[0]) and f"({record[-4:]})" in entry


def test_latex_runs_nothing_of_a_name():
    assert escaped("a\x07--b 🙂") == "a{[}U+0007]-{}-b {[}U+1F642]"
    assert escaped("\ufffd") == "{[}U+FFFD]"
    assert escaped("μ 価格") == r"{\solarscript{}μ} {\solarcjk{}価\allowbreak{}格}"


def compiled(engine, folder, text):
    """TeX's log."""
    (folder / "main.tex").write_text(text, encoding="utf-8")
    command = [engine, "-interaction=nonstopmode", "-halt-on-error", "main"]
    return subprocess.run(command, cwd=folder, capture_output=True).stdout


def skip_without(engine, folder):
    fonts = r"\usepackage{fontspec}" if engine == "xelatex" else r"\usepackage[T1]{fontenc}"
    packages = r"\usepackage{geometry,booktabs,longtable,graphicx,tikz,parskip}"
    trial = rf"\documentclass{{article}}{packages}{fonts}\begin{{document}}a\end{{document}}"
    if not shutil.which(engine) or b"Output written" not in compiled(engine, folder, trial):
        pytest.skip(f"no {engine} with the usual packages")


@pytest.mark.parametrize(("engine", "names"), [("xelatex", ODD), ("pdflatex", {"age": "Größe_²"})])
def test_latex_names_its_engine_and_fits_the_page(record, tmp_path, engine, names):
    text = latex_text(replace(record, names=names))
    assert text.startswith(f"% !TeX program = {engine}\n")
    skip_without(engine, tmp_path)
    (tmp_path / "r.tex").write_text(text, encoding="utf-8")
    paper = (
        r"\documentclass{article}\usepackage[T1]{fontenc}\usepackage{booktabs,longtable}"
        r"\usepackage[margin=2cm]{geometry}\begin{document}\input{r}\end{document}"
    )
    for document in (paper, text):
        log = compiled(engine, tmp_path, document)
        assert b"Output written" in log and b"Overfull" not in log, log[-1500:]
    assert b"Missing character" not in log


def test_latex_prints_the_code_of_a_letter_that_no_font_has(record, tmp_path, monkeypatch):
    skip_without("xelatex", tmp_path)
    monkeypatch.setattr(latex, "_FONTS", {command: ["No Such Font"] for command in latex._FONTS})
    start = latex_text(replace(record, names={"age": "ж価ā"})).partition("\n\n")[0]
    shown = r"\typeout{\meaning ж, \meaning 価, \meaning ā}\end{document}"
    log = compiled("xelatex", tmp_path, start + shown).replace(b"\n", b"")
    assert re.findall(rb"\[U\+(\w+)\]", log) == [b"0436", b"4FA1"]  # TeX's own font has the ā


def test_a_ranking_of_levels_says_that_its_middle_is_left_out():
    frame = mixed(200).assign(town=[f"t{i % 25}" for i in range(200)])
    frame["price"] += 4000 * (frame.index % 25)
    blocks = explored(worked(frame, target="price", shrink=["town"]))
    ranking = next(x for x in blocks if getattr(x, "name", "") == "Ranked levels")
    assert (len(ranking.table), ranking.foot) == (20, ["The 10 at each end, of 25 levels."])
