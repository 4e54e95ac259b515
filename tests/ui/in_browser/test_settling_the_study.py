"""Stating a study on the Data page, with a mouse and without opening anything folded."""

import numpy as np
import pandas as pd
import statsmodels.formula.api as smf
from playwright.sync_api import expect

from tests.files import as_csv, houses
from tests.ui.browser import choose, move_on, press, settle, upload


def set_cell(page, cell, option):
    page.get_by_role("button", name=cell).click()
    page.get_by_role("menuitemcheckbox", name=option).click()
    settle(page)


def test_a_trial_of_adults_against_placebo(page):
    random = np.random.default_rng(0)
    arm = random.choice(["high", "low", "placebo"], 600, p=[0.45, 0.35, 0.2])
    trial = pd.DataFrame({"arm": arm, "age": random.integers(8, 80, 600)})
    trial["relief"] = trial.arm.map({"high": 20, "low": 10, "placebo": 0}) * (trial.age >= 18)
    trial["relief"] += random.normal(50, 4, 600)
    upload(page, as_csv(trial), "relief")
    set_cell(page, "Reference of arm: high", "placebo")
    press(page, "all 600 rows")
    choose(page, "Column of condition 1", "age")
    page.get_by_role("spinbutton", name="Value of condition 1").fill("18")
    page.keyboard.press("Enter")
    adults = trial[trial.age >= 18]
    press(page, f"Use these {len(adults)} rows")
    expect(page.get_by_role("button", name=f"{len(adults)} of 600 rows")).to_be_visible()
    settle(page)
    press(page, "Compare methods")
    move_on(page, "P-values that you can report", "Test the variables")
    effect = smf.ols("relief ~ C(arm, Treatment('placebo')) + age", adults).fit().params.iloc[1]
    expect(page.get_by_role("row", name="high")).to_contain_text(f"{effect:.1f}")


def test_price_for_each_square_metre_as_the_outcome(page):
    sales = houses(200)
    sales["floor area"] = np.random.default_rng(1).uniform(50, 250, 200)
    sales["price"] = (sales.price + 40) * sales["floor area"]
    upload(page, as_csv(sales), "price")
    press(page, "A column from a formula")
    page.get_by_role("textbox", name="Name").fill("per metre")
    page.get_by_role("textbox", name="Formula").fill("price /")
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text("at the end of")
    choose(page, "Insert a column", "floor area")
    press(page, "Make it the outcome")
    expect(page.get_by_role("combobox", name="Response")).to_have_value("per metre")
    expect(page.get_by_role("button", name="Role of price: left out")).to_be_visible()
    settle(page)
    press(page, "Compare methods")
    expect(page.get_by_text("things matter")).to_contain_text("size")


def test_a_wide_table_is_searched_and_changed_in_bulk_and_its_names_stay_text(page):
    genes = pd.DataFrame(np.random.default_rng(0).normal(size=(30, 400)).round(2)).add_prefix("g")
    odd = "<img src=x> *g39*"
    upload(
        page, as_csv(genes.rename(columns={"g1": odd}).assign(price=genes.g0 + genes.g2)), "price"
    )
    page.get_by_role("searchbox").fill("g39")
    expect(page.get_by_text("12 of 401 variables")).to_be_visible()
    expect(page.get_by_role("rowheader", name=odd)).to_be_visible()
    page.get_by_role("checkbox", name="Tick every variable").check()
    page.get_by_role("checkbox", name="Tick g390").uncheck()
    set_cell(page, "Role of the ticked variables", "left out")
    expect(page.get_by_text("389 variables to select from")).to_be_visible()
    expect(page.get_by_role("button", name="Role of g390: predictor")).to_be_visible()
    press(page, "Undo")
    expect(page.get_by_text("400 variables to select from")).to_be_visible()

    page.get_by_role("searchbox").fill("")
    page.get_by_role("rowheader", name="g38", exact=True).scroll_into_view_if_needed()
    expect(page.get_by_role("rowheader", name="g70", exact=True)).to_be_attached()


def test_pupils_in_numbered_schools_are_grouped_unasked(page):
    random, school = np.random.default_rng(0), np.repeat(np.arange(1, 41), 12)
    budget, shift = random.normal(size=(2, 41)).round(2)
    pupils = pd.DataFrame({"skola": school, "budget": budget[school]})
    pupils["effort"] = random.normal(size=480)
    pupils["mark"] = pupils.effort + shift[school] + 0.1 * budget[school] + random.normal(size=480)
    upload(page, as_csv(pupils.sample(frac=1, random_state=0)), "mark")
    expect(page.get_by_role("button", name="Role of skola: groups the rows")).to_be_visible()
    expect(page.get_by_text("(40 groups)")).to_be_visible()
    press(page, "Compare methods")
    move_on(page, "P-values that you can report", "Test the variables")
    expect(page.get_by_text("1 of the 2 variables is related")).to_be_visible()
