from playwright.sync_api import expect

from tests.files import as_csv, mixed
from tests.ui.browser import downloaded, go, press, settle, upload


def test_the_prediction_moves_while_the_user_types_and_the_template_follows(page):
    upload(page, as_csv(mixed(300).rename(columns={"size": "floor_area"})), "price")
    press(page, "Compare methods")
    expect(page.get_by_role("tab").first).to_be_visible()
    go(page, "Predict")
    box = page.get_by_role("textbox", name="floor_area")
    box.press("ControlOrMeta+a")
    box.press_sequentially("41.5")
    expect(page.get_by_text("floor_area is outside the fitted range")).to_be_visible()
    expect(box).to_be_focused()
    settle(page)
    assert "41.5" in downloaded(page, "Download a template").read_text(encoding="utf-8")

    predicted = page.get_by_test_id("stMetricValue").inner_text()
    go(page, "Explore")
    page.get_by_role("tab", name="One case").click()
    expect(page.get_by_text(f"Predicted price: {predicted}.")).to_be_visible()
