"""The app without a mouse."""

from playwright.sync_api import expect

from tests.ui.browser import settle
from tests.ui.remedy_cases import CASES

_FOCUSED = """() => {
    const outer = document.activeElement;
    const x = outer.shadowRoot?.activeElement ?? outer, style = getComputedStyle(x);
    const isOutlined = style.outlineStyle != "none" && parseFloat(style.outlineWidth) >= 2;
    const name = x.matches("a, button, input") ? x.getAttribute("aria-label") || x.innerText : "";
    return [name, isOutlined || x.matches("input")];
}"""


def tab_to(page, name):
    for _ in range(200):
        page.keyboard.press("Tab")
        focused, is_visible = page.evaluate(_FOCUSED)
        if name in focused:
            assert is_visible
            return
    raise AssertionError(f"The Tab key never reaches {name}.")


def enter(page, name):
    tab_to(page, name)
    page.keyboard.press("Enter")
    settle(page)


def test_from_an_upload_to_the_report_by_keyboard(page):
    page.goto("/")
    expect(page.get_by_role("button", name="Compare methods")).to_be_enabled()
    settle(page)
    with page.expect_file_chooser() as chooser:
        enter(page, "Upload")
    file = {"name": "mine.csv", "mimeType": "text/csv", "buffer": CASES["skew"].content}
    chooser.value.set_files(file)
    expect(page.get_by_role("heading", name="mine.csv")).to_be_visible()
    settle(page)
    tab_to(page, "Response")
    page.keyboard.type("price")
    expect(page.get_by_role("option", name="price")).to_be_visible()
    page.keyboard.press("Enter")
    expect(page.get_by_text("strongly skewed")).to_be_visible()

    kind = page.get_by_role("combobox", name="Kind of outcome")
    enter(page, "Apply")
    expect(kind).to_have_value("a number, in logarithms")
    page.keyboard.press("Alt+z")
    expect(kind).to_have_value("a number")
    settle(page)

    tab_to(page, "Tick every variable")
    for key in ("ArrowDown", "ArrowDown", "ArrowRight", "Enter", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_role("button", name="Role of size: control")).to_be_focused()
    settle(page)

    enter(page, "Compare methods")
    expect(page.get_by_text("Next:")).to_be_visible()
    enter(page, "P-values")
    enter(page, "Test the variables")
    expect(page.get_by_text("At the 5% level")).to_be_visible()
    enter(page, "Put this in the report")
    expect(page.get_by_role("button", name="Save the analysis")).to_be_visible()
    settle(page)
    with page.expect_download() as download:
        enter(page, "Word report")
    assert download.value.suggested_filename == "mine-report.docx"
