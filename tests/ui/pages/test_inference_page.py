import re

import pytest
import statsmodels.formula.api as smf

from solar_engine.analysis.knowing.knowledge import work_out
from solar_engine.ui.navigation import INFERENCE_PAGE
from tests.analysis.test_effect_of_codes import diets
from tests.files import as_csv, houses
from tests.outcomes import near_twins, trial_with_later_scores

FIT = smf.ols("price ~ size + age + a + b + c", houses()).fit(cov_type="HC3")


def test_the_page_leads_with_the_table_to_report(visitor):
    visitor.upload(as_csv(houses()), "price")
    visitor.ask(INFERENCE_PAGE, "Test the variables", "inference")
    assert "2 of the 5 variables are related to “price”" in visitor.text
    table = visitor.table_with("Adjusted p").set_index("Variable")
    assert table["Coefficient"].to_dict() == pytest.approx(FIT.params[["size", "age"]].to_dict())
    assert table["SE"].to_dict() == pytest.approx(FIT.bse[["size", "age"]].to_dict())
    assert visitor.space.runs.inquiries["splitting"].task is None
    visitor.widget("selectbox", "Level").select("1%").run()
    assert "have changed" in visitor.text


def test_where_nothing_passes_the_page_points_to_the_sets_and_shares_their_tests(visitor):
    frame = near_twins()
    visitor.upload(as_csv(frame.assign(y=frame.y - 2 * frame.a + frame.left)), "y")
    visitor.compare()
    known = work_out(visitor.space.runs.job.results)
    visitor.ask(INFERENCE_PAGE, "Test the variables", "inference")
    assert "vouch for none" in visitor.text
    assert re.search("this stands out: (left or right|right or left)", visitor.text)
    assert visitor.space.runs.inquiries["inference"].task.result.report is known.inference.report


def test_the_splitting_tests_come_with_their_condition(visitor):
    visitor.upload(as_csv(houses()), "price")
    visitor.ask(INFERENCE_PAGE, "Run these tests", "splitting")
    assert "only if the selecting half" in visitor.text and "valid" not in visitor.text
    p_values = visitor.table_with("Multi-split").set_index("Variable")["Multi-split"]
    assert set(p_values.index[p_values <= 0.05]) == {"size", "age"}


def test_the_effect_of_one_variable_comes_with_its_controls_and_assumptions(visitor):
    visitor.upload(as_csv(houses()), "price")
    visitor.go(INFERENCE_PAGE)

    def view():
        visitor.view("The effect of one variable", "inference-view")

    view()
    visitor.widget("selectbox", "The effect of").select("age")
    view()
    visitor.widget("button", "Estimate the effect").click()
    view()
    visitor.space.runs.inquiries["effect"].task.wait(120)
    view()
    expected = [
        smf.ols(f"price ~ age{more}", houses()).fit().params["age"] for more in ("+ size", "")
    ]
    assert visitor.table_with("Estimate")["Coefficient"].tolist() == pytest.approx(expected)
    assert "Held fixed: size." in visitor.html and "no confounder is missing" in visitor.text


def test_the_button_leaves_out_later_columns_and_the_effect_can_be_split(visitor):
    frame = trial_with_later_scores()
    visitor.upload(as_csv(frame), "y")
    visitor.go(INFERENCE_PAGE)

    def view():
        visitor.view("The effect of one variable", "inference-view")

    def wait():
        view()
        visitor.space.runs.inquiries["effect"].task.wait(120)
        view()

    view()
    visitor.widget("selectbox", "The effect of").select("treated")
    visitor.widget("selectbox", "Split by").select("sex")
    view()
    visitor.widget("button", "Estimate the effect").click()
    wait()
    next(x for x in visitor.app.button if x.label.startswith("Leave out")).click()
    wait()
    later = visitor.widget("multiselect", "Measured before it: every column except")
    assert set(later.value) == {"later", "next day"} and not visitor.app.warning
    fit = smf.ols("y ~ treated:sex + sex", frame).fit()
    shown = visitor.table_with("Estimate")["Coefficient"].tolist()
    assert shown[2:] == pytest.approx(fit.params.tolist()[2:])
    assert "400 rows tested" in visitor.text and "By sex: do they differ?" in visitor.html


@pytest.mark.parametrize(("label", "n_choices"), [("Make", 4), ("Keep", 2)])
def test_numbered_diets_are_asked_about_beside_their_effect(visitor, label, n_choices):
    visitor.upload(as_csv(diets()), "y")
    visitor.go(INFERENCE_PAGE)

    def view():
        visitor.view("The effect of one variable", "inference-view")

    view()
    visitor.widget("selectbox", "The effect of").select("diet")
    view()
    visitor.widget("button", "Estimate the effect").click()
    view()
    visitor.space.runs.inquiries["effect"].task.wait(120)
    view()
    next(x for x in visitor.app.button if x.label.startswith(f"{label} “diet”")).click()
    view()
    if task := visitor.space.runs.inquiries["effect"].task:
        task.wait(120)
    view()
    assert len(visitor.widget("selectbox", "The effect of").options) == n_choices
    assert not visitor.app.warning


def test_only_a_note_that_needs_a_decision_is_yellow(visitor):
    visitor.upload(as_csv(houses().assign(town=list("pqrstuvw") * 10)), "price")
    visitor.edit(["town"], "role", "groups the rows")
    visitor.go(INFERENCE_PAGE)
    visitor.widget("selectbox", "Standard errors").select("Classical").run()
    visitor.ask(INFERENCE_PAGE, "Test the variables", "inference")
    (warning,) = visitor.app.warning
    assert "standard errors that you chose" in warning.value
    assert any("With only 8 groups" in info.value for info in visitor.app.info)


def test_one_switch_tests_the_complete_cases(visitor):
    frame = houses()
    frame.loc[:19, "age"] = None
    visitor.upload(as_csv(frame), "price")
    visitor.ask(INFERENCE_PAGE, "Test the variables", "inference")
    assert "on 80 rows" in visitor.html and "20 rows were imputed" in visitor.text
    visitor.widget("toggle", "Complete cases only").set_value(True).run()
    visitor.space.runs.inquiries["inference"].task.wait(120)
    visitor.go(INFERENCE_PAGE)
    assert "on 60 rows" in visitor.html and visitor.widget("toggle", "Complete cases only").value
    table = visitor.table_with("Adjusted p").set_index("Variable")
    fit = smf.ols("price ~ " + " + ".join(frame.columns.drop("price")), frame).fit()
    assert table.loc["age", "Coefficient"] == pytest.approx(fit.params["age"])
