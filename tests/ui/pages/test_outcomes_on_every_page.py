import pandas as pd
import pytest
from playwright.sync_api import expect

from solar_engine.reporting.documents.report import report_html
from solar_engine.ui.navigation import (
    ALTERNATIVES_PAGE,
    EXPLORE_PAGE,
    EXPORT_PAGE,
    INFERENCE_PAGE,
    PREDICT_PAGE,
)
from solar_engine.ui.state.restoring import current_record
from tests.files import as_csv
from tests.outcomes import SETTINGS, outcomes
from tests.ui.browser import downloaded, go, press, settle, upload

WORDS = {
    "binomial": ("Odds ratio", "chance of y = Yes", "ROC curve"),
    "poisson": ("Rate ratio", "mean count of y, for years", "Dispersion"),
    "cox": ("Hazard ratio", "surviving without status = dead, until y", "Survival by predicted"),
}


@pytest.mark.parametrize("family", SETTINGS)
def test_every_page_speaks_the_familys_language(visitor, family):
    ratio, predicted, check = WORDS[family]
    frame = outcomes(family, 400)
    frame["day"] = pd.Timestamp("2020-01-01") + pd.to_timedelta(frame.index, "D")
    visitor.upload(as_csv(frame.assign(lat=frame.d, lon=frame.e)), "y")
    visitor.space.edit(family=family, positive=None, **SETTINGS[family])
    visitor.space.edit(methods=["solar-cv", "lasso"])
    visitor.compare()
    assert f"{ratio.lower()} multiplies" in visitor.text and "R²" not in visitor.text

    visitor.ask(INFERENCE_PAGE, "Test the variables", "inference")
    assert {"a", "b"} <= set(visitor.table_with(ratio)["Variable"])
    visitor.go(EXPLORE_PAGE)
    for view in ("By site", "Over time", "Map", "One case"):
        visitor.view(view, "explore-view")
    assert predicted in visitor.text
    visitor.go(PREDICT_PAGE)
    assert predicted in visitor.app.metric[0].label.replace("\\", "")
    assert "95% confidence interval" in visitor.text
    visitor.go(ALTERNATIVES_PAGE)
    assert "needs a numeric outcome" in visitor.text
    visitor.go(EXPORT_PAGE)
    assert not visitor.app.exception
    report = report_html(current_record(visitor.space))
    assert ratio in report and check in report and "R²" not in report.split("</head>")[1]


def test_a_yes_or_no_file_goes_from_upload_to_odds_ratios_a_saved_file_and_chances(page):
    frame = outcomes("binomial").rename(columns={"y": "left"})
    upload(page, as_csv(frame), "left")
    press(page, "Compare methods")
    expect(page.get_by_text("An odds ratio multiplies the odds of “left = Yes”")).to_be_visible()
    go(page, "Inference")
    press(page, "Test the variables")
    expect(page.get_by_text("3 of the 6 variables are related")).to_be_visible()
    expect(page.get_by_text("Odds ratio, for its step")).to_be_visible()
    go(page, "Export")
    saved = downloaded(page, "Save the analysis").read_bytes()

    page.context.clear_cookies()
    page.goto("/")
    file = {"name": "mine.solar", "mimeType": "application/zip", "buffer": saved}
    page.locator("input[type=file]").set_input_files(file)
    settle(page)
    go(page, "Predict")
    expect(page.get_by_text("Predicted chance of left = Yes")).to_be_visible()
    new = {"name": "new.csv", "mimeType": "text/csv", "buffer": as_csv(frame.drop(columns="left"))}
    page.locator("input[type=file]").set_input_files(new)
    expect(page.get_by_text("for new.csv: 600 rows")).to_be_visible()
    chances = pd.read_csv(downloaded(page, "Download CSV"))["prediction"]
    assert chances.between(0, 1).all()
    assert chances.mean() == pytest.approx((frame.left == "Yes").mean(), abs=1e-6)
