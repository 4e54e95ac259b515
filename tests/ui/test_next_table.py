"""A setting that belongs to one table never reaches the next, unless the user takes it there."""

from dataclasses import fields, replace

import pytest

from solar_engine import Analysis
from solar_engine.analysis.saved import saved_bytes
from solar_engine.simulation.samples import SAMPLES
from solar_engine.tables.study.choices import Choices
from solar_engine.ui.navigation import DATA_PAGE, LEARN_PAGE, PREDICT_PAGE
from solar_engine.ui.state.loaded import NewRows, Source
from solar_engine.ui.state.opening import on_offer, open_source
from solar_engine.ui.state.restoring import current_record, restore
from solar_engine.ui.state.workspace import Workspace
from solar_engine.ui.widgets import lasting
from tests.analysis.test_released_files import RELEASED
from tests.files import as_csv, houses
from tests.ui.test_remedies import press

MINE = Source("mine.csv", "mine.csv", as_csv(houses()))
TAKE = "Use the earlier settings"
OLD = "of the old table"
WAYS_ON = {
    "the same file": lambda space: open_source(space, MINE),
    "a sample": lambda space: open_source(space, Source.of(SAMPLES[1])),
    "a simulated table": lambda space: open_source(space, replace(MINE, is_simulated=True)),
    "a saved file": lambda space: restore(space, "a", (RELEASED / "version-1.solar").read_bytes()),
}


def mark(settings, names=None):
    """Give each field a value of its own, past the checks: no field needs to be listed here."""
    marked = replace(settings)
    for name in names or vars(settings):
        object.__setattr__(marked, name, f"{name} {OLD}")
    return marked


def offers(visitor):
    return TAKE in [button.label for button in visitor.app.button]


@pytest.mark.parametrize("way", WAYS_ON)
def test_every_setting_about_a_table_starts_afresh(way):
    used, fresh = Workspace.new(MINE), Workspace.new(MINE)
    for space in (used, fresh):
        space.edit(methods=["lasso"], options={"lasso": {"rule": "1se"}}, seed=7)
    used.draft = mark(used.draft, [item.name for item in fields(Choices)])
    used.loaded.reading, used.naming = mark(used.loaded.reading), mark(used.naming)
    used.new_rows = mark(NewRows("", b""))
    for inquiry in used.runs.inquiries.values():
        inquiry.request, inquiry.adjustments = mark(inquiry.request), {OLD: OLD}
    for space in (used, fresh):
        WAYS_ON[way](space)
    assert used.settings() == fresh.settings()
    assert OLD not in repr(replace(used, earlier=None))
    if way != "a saved file":  # which has methods of its own
        assert (used.draft.methods, used.draft.seed) == (("lasso",), 7)
        assert used.draft.options == {"lasso": {"rule": "1se"}}


def test_the_draft_has_the_arguments_of_an_analysis_and_makes_one():
    space = Workspace.new(MINE)
    space.edit(target="price", exclude=["b", "a"], options={"forward": {}})
    assert vars(space.draft).keys() == vars(Analysis(target="price")).keys()
    assert space.ready()[0] == Analysis(target="price", exclude=["a", "b"])
    with pytest.raises(TypeError):
        space.edit(exlude=["a"])


def test_the_case_and_all_other_session_state_start_afresh_but_the_tour_goes_on(compared):
    compared.go(LEARN_PAGE)
    compared.app.button(key="tour-next-2").click().run()
    compared.space.lesson.stop()
    step = compared.app.header[0].value
    compared.go(PREDICT_PAGE)
    typical = compared.widget("text_input", "size").value
    compared.widget("text_input", "size").set_value("12345").run()
    compared.app.session_state["anything"] = compared.app.session_state[lasting("anything")] = 1
    compared.go(DATA_PAGE)
    compared.go(PREDICT_PAGE)
    assert compared.widget("text_input", "size").value == "12345" != typical

    compared.upload(MINE.content, "price")
    compared.compare()
    compared.go(PREDICT_PAGE)
    assert compared.widget("text_input", "size").value == typical
    assert "anything" not in compared.app.session_state
    assert lasting("anything") in compared.app.session_state
    compared.go(LEARN_PAGE)
    assert compared.app.header[0].value == step


def test_one_button_takes_the_earlier_settings_to_a_corrected_file_and_can_be_undone(visitor):
    frame, space = houses().assign(zone=[1, 2] * 40), visitor.space
    visitor.upload(as_csv(frame), "price")
    assert not offers(visitor)
    space.edit(curves=["*"])
    space.reread(types={"zone": "category"})
    space.naming = replace(space.naming, title="Mine", names={"a": "Area"})
    effect = space.runs.inquiries["effect"]
    effect.request = replace(effect.request, of="age")
    before = space.settings()

    frame.loc[3, "a"] = 0.5
    visitor.upload(as_csv(frame), "size", name="corrected.csv")
    afresh = space.settings()
    assert "starts afresh, without your settings for mine.csv" in visitor.text
    assert visitor.grid["a"]["shape"] == "as given"
    press(visitor, TAKE)
    assert space.settings() == before and not offers(visitor)
    assert visitor.grid["a"]["shape"] == "may bend"
    assert space.prepared().design.columns["zone"].kind == "category"
    assert space.loaded.table.frame.a.iloc[3] == 0.5
    press(visitor, "Undo")
    assert space.settings() == afresh


def test_settings_about_a_column_that_has_gone_are_named(visitor):
    visitor.upload(MINE.content, "price")
    visitor.edit(["b", "c"], "role", "control")
    visitor.upload(as_csv(houses().drop(columns="c")))
    press(visitor, TAKE)
    assert visitor.space.draft.keep == ("b",)
    assert "except for “c”, which this table lacks" in visitor.app.success[0].value.replace(
        "\\", ""
    )


def test_nothing_is_offered_to_a_table_that_shares_only_its_response():
    space = Workspace.new(MINE)
    space.edit(target="price", curves=["*"])
    open_source(space, replace(MINE, content=as_csv(houses()[["price"]].assign(x=range(80)))))
    assert on_offer(space) is None


def test_a_look_at_a_sample_does_not_lose_the_offer():
    space = Workspace.new(MINE)
    space.edit(target="price", curves=["*"])
    open_source(space, Source.of(SAMPLES[1]))
    assert on_offer(space) is None
    open_source(space, MINE)
    assert on_offer(space).settings.draft.curves == ("*",)


def test_a_file_without_data_lends_its_settings_to_its_table_and_says_so(visitor):
    visitor.upload(MINE.content, "price")
    visitor.edit(["size"], "shape", "curves")
    visitor.space.edit(methods=["lasso"])
    visitor.compare()
    record = current_record(visitor.space)
    visitor.upload(saved_bytes(record, with_data=False), name="mine.solar")
    visitor.upload(as_csv(houses().drop(columns="price")), name="another.csv")
    assert not visitor.space.draft.curves and offers(visitor)
    visitor.upload(MINE.content)
    assert visitor.space.ready()[0] == record.analysis
    assert "use the settings of mine.solar" in visitor.app.success[0].value.replace("\\", "")
