import os
from urllib.parse import urlparse

import pytest
from playwright.sync_api import expect, sync_playwright

from solar_engine.ui.state import findings
from tests.files import as_csv, houses
from tests.ui.browser import CHROMIUM, free_port, serving
from tests.ui.visitor import Visitor


@pytest.fixture
def visitor(request):
    findings._recent.clear()  # or a sample's results would come from an earlier test
    visitor = Visitor(is_new="new_visitor" in request.keywords)
    yield visitor
    visitor.leave()


@pytest.fixture
def compared(visitor):
    visitor.upload(as_csv(houses()), "price")
    visitor.compare()
    return visitor


@pytest.fixture(scope="session")
def address(tmp_path_factory):
    folder = tmp_path_factory.mktemp("elsewhere")
    with serving(folder, free_port(), "--hosted") as address:
        yield address
    assert not list(folder.iterdir()), "a hosted app must write nothing"


@pytest.fixture
def browser():
    if not CHROMIUM and not os.environ.get("CI"):
        pytest.skip("no Chromium or Chrome on the PATH")
    assert CHROMIUM, "CI must have a browser"
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking"]
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=flags)
        yield browser
        browser.close()


@pytest.fixture
def page(browser, address):
    context = browser.new_context(base_url=address, viewport={"width": 1366, "height": 1200})
    context.set_default_timeout(90_000)
    page = context.new_page()
    hosts = set()
    page.on("request", lambda request: hosts.add(urlparse(request.url).hostname))
    yield page
    expect(page.get_by_test_id("stException")).to_have_count(0)
    assert hosts - {None} == {"localhost"}, "the page must call no other host"
