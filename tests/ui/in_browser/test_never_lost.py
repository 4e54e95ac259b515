"""Reloads, restarts and copied links, in a real browser."""

import stat

from playwright.sync_api import expect

from solar_engine.simulation.samples import SAMPLES
from tests.files import as_csv, houses
from tests.ui.browser import free_port, go, press, serving, settle, upload

KEPT = "is kept on this computer"


def expect_results(page):
    expect(page.get_by_text("size and age").first).to_be_visible()


def compare(page):
    upload(page, as_csv(houses()), "price")
    press(page, "Compare methods")
    expect_results(page)


def test_a_reload_and_a_reopened_tab_keep_the_results_but_a_link_does_not_carry_them(page, address):
    compare(page)
    page.reload()
    expect_results(page)
    link = page.url
    assert link == f"{address}/compare"
    assert "solar" not in page.evaluate("document.cookie")

    stranger = page.context.browser.new_page()
    stranger.goto(link)
    expect(stranger.get_by_text("Sydney-style").first).to_be_visible()
    expect(stranger.get_by_text("mine.csv")).to_have_count(0)

    page.goto("about:blank")
    reopened = page.context.new_page()
    reopened.goto(link)
    expect_results(reopened)


def test_a_run_goes_on_through_a_reload(page):
    upload(page, SAMPLES[2].path.read_bytes(), SAMPLES[2].response)
    go(page, "Compare")
    page.get_by_role("button", name="More").click()
    page.get_by_text("Bolasso", exact=True).click()  # far slower than this test
    settle(page)
    page.keyboard.press("Escape")
    press(page, "Run")
    expect(page.get_by_role("button", name="Stop")).to_be_visible()
    page.reload()
    expect(page.get_by_text("mine.csv").first).to_be_visible()
    expect(page.locator(".js-plotly-plot").first).to_be_visible()  # of the methods so far
    press(page, "Stop")
    expect(page.get_by_text("Stopped").first).to_be_visible()


def test_the_last_analysis_survives_a_restart_until_it_is_erased(browser, tmp_path):
    port, kept = free_port(), tmp_path / "last-analysis" / "analysis.solar"
    with serving(tmp_path, port) as address:
        page = browser.new_page(base_url=address)
        compare(page)
        for _ in range(600):
            if kept.exists():
                break
            page.wait_for_timeout(100)
        page.close()
    assert stat.S_IMODE(kept.parent.stat().st_mode) == 0o700

    with serving(tmp_path, port) as address:
        page = browser.new_page(base_url=address)
        page.goto("/")
        expect(page.get_by_text(KEPT)).to_contain_text("mine.csv")
        press(page, "Open it")
        expect(page.get_by_role("heading", name="mine.csv")).to_be_visible()
        go(page, "Compare")
        expect_results(page)
        go(page, "Data")
        press(page, "Erase it")
        expect(page.get_by_text(KEPT)).to_have_count(0)
        assert not list(kept.parent.iterdir())
