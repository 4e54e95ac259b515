"""The app in a real browser, against a server that the tests start."""

import docx
import pandas as pd
import pytest
from playwright.sync_api import expect

from solar_engine.simulation.designs import equicorrelated
from tests.files import as_csv, houses, mixed
from tests.ui.browser import choose, downloaded, go, move_on, press, settle, upload


def test_a_link_straight_to_each_page_works_on_a_cold_server(page):
    for path, words in {
        "compare": "to see which variables",
        "inference": "Ordinary p-values are too small",
        "alternatives": "When variables overlap",
        "predict": "Go to the Compare page",
        "export": "Title of the report",
        "learn": "A tour of variable selection",
    }.items():
        page.goto(f"/{path}")
        expect(page.get_by_text(words)).to_be_visible()
        expect(page.get_by_test_id("stException")).to_have_count(0)


def test_from_upload_to_results_with_names_that_stay_text(page):
    odd = ["=$a$ *b* <i>c</i> :smile:", "![x](/x.png) www.a.test -> :red[d]"]
    upload(page, as_csv(houses().rename(columns={"size": odd[0], "age": odd[1]})), "price")
    page.get_by_role("button", name="Compare methods").click()

    headline = page.get_by_text("Two things matter")
    expect(headline).to_be_visible()
    assert f"{odd[0]} and {odd[1]}" in headline.inner_text().replace("\u2060", "")
    assert headline.locator("*").count() == 0

    with page.expect_download() as download:
        page.get_by_role("tabpanel").get_by_role("button", name="Download CSV").click()
    table = pd.read_csv(download.value.path())
    assert table["Variable"][:2].tolist() == [f"'{odd[0]}", odd[1]]
    assert table["Solar"][:2].tolist() == pytest.approx([3, -2], abs=0.3)

    page.get_by_role("tab", name="How each method chose").click()
    expect(page.locator(".ytick").get_by_text(odd[0])).to_be_visible()
    page.get_by_role("tabpanel").get_by_role("slider").press("ArrowLeft")
    expect(page.get_by_text("Your choice", exact=True)).to_be_visible()


def test_the_report_opens_offline_and_its_figures_save(page, tmp_path):
    upload(page, as_csv(houses().rename(columns={"size": "<img src=x>"})), "price")
    page.get_by_role("button", name="Compare methods").click()
    expect(page.get_by_text("Solar CV selects")).to_be_visible()
    page.get_by_role("link", name="Export").click()
    press(page, "Other formats")
    (path := tmp_path / "report.html").write_bytes(downloaded(page, "Web page").read_bytes())

    page.context.set_offline(True)
    page.goto(path.as_uri())
    expect(page.locator(".ytick").get_by_text("<img src=x>").first).to_be_visible()
    expect(page.locator("img")).to_have_count(0)
    for kind, start in (("SVG", b"<svg"), ("PNG", b"\x89PNG")):
        with page.expect_download() as image:
            page.get_by_role("button", name=f"Save as {kind}").first.click()
        assert image.value.path().read_bytes().startswith(start)


def test_job_what_drives_price_with_p_values_a_report_and_predictions(page):
    upload(page, as_csv(mixed(300)), "price")
    choose(page, "Kind of outcome", "a number, in logarithms")
    press(page, "Compare methods")
    expect(page.get_by_text("things matter")).to_contain_text("kind")
    move_on(page, "P-values that you can report", "Test the variables")
    expect(page.get_by_text("4 of the 7 variables are related")).to_be_visible()
    go(page, "Export")
    report = docx.Document(downloaded(page, "Word report"))
    assert report.tables[0].cell(0, 1).text == "% change in price"
    saved = downloaded(page, "Save the analysis").read_bytes()

    page.context.clear_cookies()  # another visitor
    page.goto("/")
    file = {"name": "mine.solar", "mimeType": "application/zip", "buffer": saved}
    page.locator("input[type=file]").set_input_files(file)
    expect(page.get_by_role("heading", name="mine.csv")).to_be_visible()
    go(page, "Compare")
    expect(page.get_by_text("Solar CV selects 4")).to_be_visible()
    go(page, "Predict")
    new = mixed(300)[1:5]
    file = {"name": "new.csv", "mimeType": "text/csv", "buffer": as_csv(new.drop(columns="price"))}
    page.locator("input[type=file]").set_input_files(file)
    expect(page.get_by_text("for new.csv: 4 rows")).to_be_visible()
    settle(page)
    predictions = pd.read_csv(downloaded(page, "Download CSV"))["prediction"]
    assert predictions.tolist() == pytest.approx(new.price.tolist(), rel=0.5)


def test_job_find_the_genes_and_their_rivals(page):
    genes = equicorrelated(70, 600, signals=(2, 2), correlation=0, random_state=0).table
    genes["twin"] = genes.x1 + 0.05 * genes.x9
    upload(page, as_csv(genes), "y")
    go(page, "Alternatives")
    press(page, "Find rival models")
    expect(page.get_by_text("In all of them")).to_contain_text("x0")
    expect(page.get_by_text("These stand in")).to_contain_text("twin")
    page.get_by_role("tab", name="Models").click()
    press(page, "Take it to Compare")
    expect(page.get_by_text("Two things matter")).to_contain_text("x0")


def test_job_teach_why_the_lasso_selects_too_much(page):
    page.goto("/learn")
    expect(page.get_by_text("False variables selected", exact=True)).to_be_visible()
    press(page, "Next")
    expect(page.get_by_text("the lasso must also shrink")).to_be_visible()
    press(page, "Next")
    page.get_by_text("The cut", exact=True).click()
    expect(page.get_by_text("as far as the lowest error")).to_be_visible()
    page.reload()
    expect(page.get_by_text("Solar keeps x0, x1 and x2")).to_be_visible()
    page.go_back()
    expect(page.get_by_text("When each variable enters")).to_be_visible()
    page.get_by_text("The link, the numbers").click()
    expect(page.get_by_role("button", name="Download CSV").first).to_be_visible()  # moves the rest
    settle(page)
    page.get_by_text("Show the code").click()
    expect(page.get_by_test_id("stCode").last).to_contain_text("def trial")


def test_five_visitors_at_once_each_get_their_own_answer(page, address):
    visitors = [page.context.browser.new_page(base_url=address) for _ in range(5)]
    for number, visitor in enumerate(visitors):
        visitor.set_default_timeout(90_000)
        frame = houses(seed=number).rename(columns={"size": f"size{number}"})
        upload(visitor, as_csv(frame), "price", f"visitor{number}.csv")
    for visitor in visitors:
        press(visitor, "Compare methods")
    for number, visitor in enumerate(visitors):
        expect(visitor.get_by_text("things matter")).to_contain_text(f"size{number}")
        visitor.close()
    page.goto("/")
    expect(page.get_by_role("heading", name="Sydney-style")).to_be_visible()


def test_export_runs_what_it_needs_and_its_table_copies_as_the_inference_page_has_it(page):
    odd = "=1+1 <img src=x>"
    upload(page, as_csv(houses().rename(columns={"size": odd})), "price")
    page.context.grant_permissions(["clipboard-read"])

    def copied():
        expect(page.get_by_text("Fit of the model of Solar CV on unseen rows")).to_be_visible()
        settle(page)
        page.get_by_role("button", name="Copy table").first.click()
        read = "async x => (await (await navigator.clipboard.read())[0].getType(x)).text()"
        return [page.evaluate(read, kind) for kind in ("text/html", "text/plain")]

    go(page, "Export")
    expect(page.get_by_role("button", name="Save the analysis")).to_be_visible()
    settle(page)
    press(page, "Rename variables")
    page.get_by_role("textbox", name="age").fill("Years")
    press(page, "Use these names")
    expect(page.get_by_text("Years, per 1")).to_be_visible()
    html, text = copied()
    assert "<table" in html and "=1+1 &lt;img src=x&gt;, per 1</td>" in html
    rows = [line.split("\t") for line in text.splitlines()[:3]]
    estimates = {row[0]: float(row[1].replace("−", "-")) for row in rows[1:]}
    assert estimates == pytest.approx({f"'{odd}, per 1": 3, "Years, per 1": -2}, abs=0.3)
    table = docx.Document(downloaded(page, "Word report")).tables[0]
    assert [[x.text for x in row.cells[1:]] for row in table.rows] == [row[1:] for row in rows]
    go(page, "Inference")
    expect(page.get_by_role("button", name="Test the variables")).to_be_visible()
    assert copied() == [html, text]
