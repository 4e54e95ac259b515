"""What axe-core finds on every page, with results showing, in both themes.

npm pack axe-core && tar xf axe-core-*.tgz
python -m benchmarks.app.accessibility package/axe.min.js [--pictures FOLDER]
"""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

from tests.ui.browser import CHROMIUM, choose, free_port, go, serving, settle

# Each page, and the button that brings its results.
PAGES = {
    "Data": None,
    "Compare": "Run",
    "Explore": None,
    "Inference": "Test the variables",
    "Alternatives": "Find rival models",
    "Predict": None,
    "Export": None,
    "Learn": None,
    "Help": None,
}
# WCAG 2.2 at level AA, and axe's own advice.
RULES = "{runOnly: ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa', 'best-practice']}"


def visit(page: Page) -> Iterator[str]:
    """Open each page in turn, and yield its name once it has finished drawing."""
    page.goto("/")
    choose(page, "Or try a sample", "Ames house prices")
    for name, button in PAGES.items():
        go(page, name)
        if button:
            page.get_by_role("button", name=button).first.click()
            settle(page)
        for _ in range(3):  # one piece of work may start another
            expect(page.get_by_role("progressbar")).to_have_count(0)
            settle(page)
        yield name
        if name == "Explore":
            for tab in page.get_by_role("tab").all()[1:]:
                tab.click()
                expect(page.get_by_test_id("stPlotlyChart").first).to_be_visible()
                settle(page)
                yield f"{name} {tab.inner_text()}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("axe", type=Path)
    parser.add_argument("--pictures", type=Path)
    parser.add_argument("--port", type=int, default=free_port())
    given = parser.parse_args()
    for theme in ("light", "dark"):
        with (
            tempfile.TemporaryDirectory() as folder,
            serving(folder, given.port) as address,
            sync_playwright() as playwright,
        ):
            flags = ["--disable-background-networking"]
            browser = playwright.chromium.launch(executable_path=CHROMIUM, args=flags)
            size = {"width": 1440, "height": 1800}
            page = browser.new_page(base_url=address, viewport=size, color_scheme=theme)
            for name in visit(page):
                page.evaluate(given.axe.read_text(encoding="utf-8"))
                found = page.evaluate(f"axe.run({RULES})")["violations"]
                print(f"{name}, {theme}: {len(found)} rules broken", flush=True)
                for rule in found:
                    first = rule["nodes"][0]
                    print(f"  {rule['id']} x {len(rule['nodes'])}: {first['html'][:140]}")
                    print(f"    {' '.join(first['failureSummary'].split())[:220]}")
                if given.pictures:
                    page.screenshot(path=given.pictures / f"{name}-{theme}.png")


if __name__ == "__main__":
    main()
