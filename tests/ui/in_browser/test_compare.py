from playwright.sync_api import expect

from tests.files import as_csv, houses
from tests.ui.browser import press, upload


def test_the_three_views_fit_one_screen_and_a_click_unfolds_a_category(page):
    frame = houses(200).assign(kind=["flat", "house", "house", "villa"] * 50)
    frame["price"] += 9 * (frame.kind == "villa") - 5 * (frame.kind == "flat")
    frame = frame.join([houses(200, seed).add_suffix(f"_{seed}") for seed in (1, 2, 3)])
    page.set_viewport_size({"width": 1440, "height": 900})
    upload(page, as_csv(frame), "price")
    press(page, "Compare methods")
    expect(page.get_by_text("of the variation on unseen rows")).to_be_visible()
    expect(page.get_by_text("Three things matter")).to_be_visible()
    figure = page.locator("[class*=st-key-overview-]:visible")
    for words in ("Average L0 path", "Selection frequency", "Hold-out t", "and 4 more"):
        expect(figure.get_by_text(words)).to_be_in_viewport(ratio=0.9)
    expect(figure.get_by_text("villa")).to_have_count(0)
    figure.locator(".scatterlayer .point").first.click(force=True)
    expect(figure.get_by_text("villa")).to_be_visible()
    figure.get_by_role("button").nth(2).focus()
    page.keyboard.press("Tab")
    expect(page.get_by_role("tooltip").filter(has_text="belongs in the model")).to_be_visible()
    page.set_viewport_size({"width": 820, "height": 900})
    expect(figure.get_by_text("and its effect on price")).to_be_visible()
