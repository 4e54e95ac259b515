"""Driving the app in a real browser. The `page` and `address` fixtures are in conftest.py."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect

CHROMIUM = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
expect.set_options(timeout=90_000)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def serving(folder, port, *flags):
    """A server of its own, with `folder` as its working and data folder; gives its address."""
    command = [Path(sys.executable).with_name("solar"), "--no-browser", "--port", str(port), *flags]
    environment = os.environ | {"SOLAR_DATA_DIR": str(folder)}
    with subprocess.Popen(command, cwd=folder, env=environment) as server:
        try:
            for _ in range(600):
                with socket.socket() as client:
                    if client.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.1)
            yield f"http://localhost:{port}"
        finally:
            server.kill()


def settle(page):
    page.wait_for_timeout(300)
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")


def choose(page, label, option):
    box = page.get_by_role("combobox", name=label)
    box.click()
    expect(page.get_by_role("option").first).to_be_visible()
    box.fill(option)
    page.get_by_role("option", name=option, exact=True).click()
    settle(page)


def upload(page, content, response, name="mine.csv"):
    page.goto("/")
    expect(page.get_by_role("button", name="Compare methods")).to_be_enabled()
    file = {"name": name, "mimeType": "text/csv", "buffer": content}
    page.locator("input[type=file]").set_input_files(file)
    expect(page.get_by_role("heading", name=name)).to_be_visible()
    settle(page)
    choose(page, "Response", response)


def go(page, name):
    page.get_by_role("link", name=name).first.click()
    settle(page)


def press(page, name):
    page.get_by_role("button", name=name).click()


def move_on(page, name, next_button):
    """Press a button that leads to a page with `next_button`, and then press that.

    On a stalled server, Streamlit can merge the click with a waiting page's tick and so lose it.
    """
    press(page, name)
    arrived = page.get_by_role("button", name=next_button)
    try:
        expect(arrived).to_be_visible(timeout=30_000)
    except AssertionError:
        press(page, name)
    arrived.click()


def downloaded(page, button):
    expect(page.get_by_role("button", name=button)).to_be_enabled()
    settle(page)
    with page.expect_download() as download:
        press(page, button)
    return download.value.path()
