"""The Data page's grid of variables, its dialogs, and its list of recommended changes."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from solar_engine.ui.navigation import COMPARE_PAGE
from solar_engine.ui.variables.variables import KINDS, ROLES, SHAPES
from tests.files import as_csv, houses
from tests.ui.test_remedies import press, state

TABLE = houses(120).assign(
    area=np.linspace(40, 300, 120).round()[np.argsort(houses(120).c)],
    type=np.resize(["house", "house", "flat", "unit", "villa", "loft"], 120),
    sold=pd.date_range("2020-01-01", periods=120)[np.argsort(houses(120).b)],
    id=np.arange(120) * 7 + 3,
)


@pytest.fixture
def opened(visitor):
    visitor.upload(as_csv(TABLE), "price")
    return visitor


def labels(visitor):
    return visitor.space.prepared().design.names


@pytest.mark.parametrize("name", ["area", "type", "sold"])
def test_every_choice_in_a_menu_shows_in_its_cell_or_is_explained_and_can_be_undone(opened, name):
    before, cells = state(opened.space), filter(None, opened.grid[name]["cells"])
    choices = [(x["field"], y) for x in cells for y in x["options"] or () if not y["isOn"]]
    assert {option["value"] for _, option in choices} <= {*ROLES, *KINDS, *SHAPES, *TABLE.type}
    for field, option in choices:
        opened.edit([name], field, option["value"])
        if opened.space.dialog:
            opened.space.dialog = None
            continue
        assert opened.app.error or opened.grid[name][field] == option["text"], option
        press(opened, "Undo")
        assert state(opened.space) == before, option


def test_a_column_that_a_rule_left_out_says_why_and_can_be_used(opened):
    assert opened.grid["id"]["role"] == "left out: identifier"
    opened.edit(["id"], "role", "predictor")
    assert "id" in labels(opened)


def test_a_shape_in_bulk_reaches_only_the_columns_that_can_take_it(opened):
    opened.edit(list(TABLE), "shape", "log")
    assert opened.space.draft.log == ("area",)


def test_one_column_can_be_straightened_after_curves_were_allowed_in_all(opened):
    opened.space.edit(curves=["*"])
    opened.edit(["area"], "shape", "curves", was_on=True)
    assert set(opened.space.draft.curves) == {"size", "age", "a", "b", "c", "sold"}


def test_a_column_is_either_always_straight_or_may_bend(opened):
    opened.edit(["area", "age"], "shape", "curves")
    opened.edit(["area"], "shape", "straight")
    assert (opened.space.draft.curves, opened.space.draft.straight) == (("age",), ("area",))
    assert opened.grid["area"]["shape"] == "always straight"


def test_levels_are_merged_in_steps_and_the_reference_follows_its_level(opened):
    opened.edit(["type"], "reference", "flat")
    for levels, new in ((["flat", "unit"], "it's a flat"), (["it's a flat", "loft"], "upstairs")):
        opened.edit(["type"], "levels")
        opened.widget("multiselect", "Merge or rename").set_value(levels)
        opened.widget("text_input", "Call them").set_value(new).run()
        press(opened, "Rename")
    assert [x for x in labels(opened) if "type" in x] == ["type = house", "type = villa"]
    assert opened.grid["type"]["reference"] == "upstairs"
    assert sorted(opened.grid["type"]["bars"]) == [20, 40, 60]
    opened.edit(["type"], "levels")
    press(opened, "Go back to the file's levels")
    assert opened.grid["type"]["values"] == "5 levels"


def test_a_computed_column_is_added_renamed_and_removed_with_its_settings(opened):
    opened.edit([], "formula")
    opened.widget("text_input", "Name").set_value("Area")
    opened.widget("text_input", "Formula").set_value("bands(area, 100, 200)").run()
    assert "Choose another name" in opened.text and opened.widget("button", "Add it").disabled
    opened.widget("text_input", "Name").set_value("band").run()
    press(opened, "Add it")
    opened.edit(["band"], "levels")
    opened.widget("multiselect", "Merge or rename").set_value(["under 100"])
    opened.widget("text_input", "Call them").set_value("small").run()
    press(opened, "Rename")
    opened.edit(["band"], "role", "control")
    design = opened.space.prepared().design
    assert design.X[:, design.names.index("band = small")].tolist() == list(TABLE.area < 100)
    opened.edit(["band"], "formula")
    press(opened, "Remove it")
    assert "band" not in opened.grid and not opened.space.draft.keep


def test_conditions_are_clicked_together_and_shown_again(opened):
    press(opened, "all 120 rows")
    opened.pick("Column of condition 1", "type")
    opened.widget("multiselect", "Value of condition 1").set_value(["flat", "house"]).run()
    opened.pick("Column of condition 2", "sold")
    opened.widget("date_input", "Value of condition 2").set_value(date(2020, 2, 1)).run()
    kept = TABLE[TABLE.type.isin(["flat", "house"]) & (TABLE.sold >= "2020-02-01")]
    press(opened, f"Use these {len(kept)} rows")
    assert opened.space.prepared().design.y == pytest.approx(kept.price.to_numpy())
    press(opened, f"{len(kept)} of 120 rows")
    assert opened.widget("date_input", "Value of condition 2").value == date(2020, 2, 1)
    opened.widget("toggle", "Write a formula").set_value(True).run()
    opened.widget("text_input", "Keep the rows").set_value("type == 'flatt'").run()
    assert "Did you mean “flat”?" in opened.text and opened.widget("button", "Use all").disabled


def test_formulas_about_a_column_that_has_gone_stay_behind(opened):
    formulas = {"half": "area / 2", "quarter": "half / 2", "twice": "2 * a"}
    opened.space.edit(computed=formulas, where="quarter > 20", keep=["quarter"])
    opened.upload(as_csv(TABLE.drop(columns="area")))
    press(opened, "Use the earlier settings")
    draft = opened.space.draft
    assert (draft.computed, draft.where, draft.keep) == ({"twice": "2 * a"}, None, ())


def test_nothing_runs_until_an_event_that_is_not_sure_has_been_named(visitor):
    visitor.upload(as_csv(houses().assign(price=np.resize(["blau", "rot", "rot"], 80))), "price")
    assert visitor.widget("selectbox", "The event is").value is None
    assert visitor.widget("button", "Compare methods").disabled
    visitor.go(COMPARE_PAGE)
    assert "Run" not in [button.label for button in visitor.app.button]
    press(visitor, next(x.label for x in visitor.app.button if "rot" in x.label))
    assert visitor.space.ready()[0].positive == "rot"


def test_one_button_makes_the_ticked_changes_and_one_takes_them_back(visitor):
    table = houses().assign(zip=np.resize([2000, 2001, 2002], 80))
    table["price"], table.loc[5, "a"] = np.exp(table.price / 2), -70.1
    visitor.upload(as_csv(table), "price")
    before = state(visitor.space)
    next(box for box in visitor.app.checkbox if "zip" in box.label).uncheck()
    press(visitor, "Apply")
    assert (list(visitor.space.draft.log), list(visitor.space.draft.cap)) == (["price"], ["a"])
    assert visitor.grid["zip"]["kind"] == "number"
    press(visitor, "Undo")
    assert state(visitor.space) == before
