import pytest

from solar_engine.analysis.playground import LESSONS
from solar_engine.ui.learn.lessons import RUN
from solar_engine.ui.learn.links import REPEATS, Step, read_link
from solar_engine.ui.navigation import HELP_PAGE, LEARN_PAGE


def follow(visitor, **link):
    visitor.app.switch_page(str(LEARN_PAGE))
    visitor.app.query_params = link
    visitor.app.run()


def finish(visitor):
    visitor.app.session_state[RUN].task.wait(120)
    visitor.app.run()


@pytest.fixture(autouse=True)
def no_simulation_left_running(request):
    visitor = request.getfixturevalue("visitor") if "visitor" in request.fixturenames else None
    yield
    if visitor and visitor.space.lesson:
        visitor.space.lesson.stop()
        visitor.space.lesson.wait(120)


def test_a_linked_lesson_runs_shows_its_code_and_sends_its_data_on(visitor):
    follow(visitor, lesson="confounder", n="1000", repeats="20")
    finish(visitor)
    visitor.widget("toggle", "Show the code").set_value(True).run()
    assert set(visitor.chart("What causes what").data[0].text) == {"x1", "x2", "x3", "y"}
    x2, x3 = (dict(zip(x.y, x.x, strict=True)) for x in visitor.chart("Keeps the").data[::2])
    assert x3["Screening: the top two"] > 0.7 > 0.3 > x2["Screening: the top two"]
    assert f"Solar keeps x3 in {x3['Solar']:.0%}, and x2 in {x2['Solar']:.0%}" in visitor.text
    assert "So far" not in visitor.text
    link, code = visitor.app.code
    assert link.value.endswith("?lesson=confounder&n=1000&repeats=20")
    assert "def confounder" in code.value
    visitor.widget("button", "Send it to the Data page").click().run()
    assert "(simulated)" in visitor.space.loaded.source.title
    assert visitor.space.prepared().design.names == ["x1", "x2", "x3"]
    assert len(visitor.space.loaded.table.frame) == 1000


def test_next_and_back_walk_the_tour_and_the_address_follows(visitor):
    visitor.go(LEARN_PAGE)
    assert "The ten-minute route: 1 of 3" in visitor.text
    assert visitor.widget("button", "Back").disabled
    visitor.widget("button", "Next").click().run()
    visitor.widget("select_slider", "Strength").set_value(2.0).run()
    finish(visitor)
    assert "shrink an estimate of 5 to 3." in visitor.text
    visitor.widget("button", "Next").click().run()
    assert visitor.app.query_params == {"lesson": "path-averaging"}
    visitor.widget("button", "Back").click().run()
    visitor.go(HELP_PAGE)
    visitor.go(LEARN_PAGE)
    assert visitor.app.query_params == {"lesson": "penalties", "strength": "2"}
    visitor.app.button(key="tour-to-playground").click().run()
    assert visitor.app.header[0].value.startswith("12")
    assert "ten-minute route:" not in visitor.text
    assert not [x for x in visitor.app.button if x.label.startswith("Next")]


def test_an_address_that_lags_behind_does_not_undo_next(visitor):
    follow(visitor, lesson="penalties")
    visitor.widget("button", "Next").click().run()
    visitor.app.query_params = {"lesson": "penalties"}
    visitor.app.run()
    assert visitor.app.query_params == {"lesson": "path-averaging"}


def test_a_bad_link_is_explained_until_the_visitor_moves_on(visitor):
    follow(visitor, lesson="path-averaging", subsamples="9999")
    finish(visitor)
    assert "“subsamples=9999”, which this step does not offer" in visitor.text
    assert "Over 5 subsamples" in visitor.text
    visitor.widget("button", "Back").click().run()
    assert not visitor.app.warning


def test_a_link_to_a_long_simulation_waits_to_be_asked(visitor):
    follow(visitor, lesson="sparsity", p="400", repeats="500")
    visitor.app.run()
    assert visitor.space.lesson is None
    visitor.widget("button", "Run it").click().run()
    assert visitor.app.session_state[RUN].settings["p"] == 400


@pytest.mark.parametrize("study", LESSONS.values(), ids=LESSONS)
def test_every_choice_on_the_page_survives_its_link(study):
    choices = [{"seed": 2**32 - 1}, *({"repeats": x} for x in REPEATS if study.repeats > 1)]
    for control in study.controls:
        is_several = isinstance(control.default, tuple)
        choices += [{control.name: (x,) if is_several else x} for x in control.options]
    for step in (Step.of(study, given) for given in choices):
        assert read_link(step.link | {"utm_source": "mail"}) == (step, "")
    assert not Step.of(study, {}).is_long


@pytest.mark.parametrize(
    "edit",
    [
        *("n=100000", "n=", "n=nan", "rows=200", "repeats=1000000", "methods=", "methods=lasso,x"),
        *("seed=-1", "seed=²", "seed=4294967296", pytest.param("seed=" + "9" * 5000, id="long")),
    ],
)
def test_an_edited_link_gives_the_defaults(edit):
    name, text = edit.split("=")
    step, fault = read_link({"lesson": "playground", "p": "25", name: text})
    assert step == Step.of(LESSONS["playground"], {})
    assert name in fault
    assert len(fault) < 200


def test_an_unknown_lesson_gives_the_first():
    step, fault = read_link({"lesson": "lunar"})
    assert (step.link, "“lunar”" in fault) == ({"lesson": "sparsity"}, True)


@pytest.mark.parametrize(
    "given", [{"methods": ("bolasso",)}, {"n": 1000, "p": 1000}, {"repeats": 500}]
)
def test_slow_methods_large_tables_and_many_repeats_are_long(given):
    assert Step.of(LESSONS["playground"], given).is_long
