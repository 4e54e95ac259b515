"""The Data page's controls for the kind of outcome."""

import numpy as np
import pandas as pd
import pytest

from solar_engine import Analysis
from solar_engine.analysis.saved import saved_bytes
from solar_engine.families.outcome import OUTCOME_OPTIONS
from solar_engine.simulation.samples import SAMPLES
from solar_engine.tables.remedies import as_missing
from solar_engine.ui.navigation import DATA_PAGE, LEARN_PAGE
from solar_engine.ui.state.loaded import Source
from solar_engine.ui.state.remedies import apply, undo
from solar_engine.ui.state.restoring import current_record
from solar_engine.ui.state.workspace import Workspace
from tests.files import as_csv
from tests.outcomes import outcomes
from tests.ui.test_remedies import press

OPTIONAL = {"The event is", "Exposure", "Column of events"}


def outcome(space):
    return tuple(getattr(space.draft, name) for name in OUTCOME_OPTIONS)


def shown(visitor):
    assert not visitor.app.exception
    return {widget.label for widget in visitor.app.selectbox} & OPTIONAL


def test_the_controls_follow_the_response_and_leave_nothing_behind(visitor):
    table = outcomes("cox").assign(town=[f"t{i % 50}" for i in range(600)])
    visitor.upload(as_csv(table), "y")
    space = visitor.space
    visitor.pick("Kind of outcome", "a number, in logarithms")
    assert not shown(visitor) and space.draft.shrink == ("town",)

    visitor.pick("Kind of outcome", "a survival time")
    assert shown(visitor) == {"Column of events"}
    visitor.pick("Column of events", "status")
    assert outcome(space) == ("cox", "dead", "status", None)
    assert not space.draft.log and not space.draft.shrink
    visitor.pick("The event is", "status = alive")
    assert f"in {sum(table.status == 'alive')} of 600 rows" in visitor.text
    visitor.go(LEARN_PAGE)
    visitor.go(DATA_PAGE)
    assert space.prepared().design.response.events.tolist() == list(table.status == "alive")

    visitor.pick("Kind of outcome", "a count")
    visitor.pick("Exposure", "a")
    assert outcome(space) == ("poisson", None, None, "a") and shown(visitor) == {"Exposure"}
    visitor.pick("Response", "status")
    assert outcome(space) == ("binomial", "dead", None, None)
    assert shown(visitor) == {"The event is"}
    visitor.pick("Response", "y")
    assert outcome(space) == ("gaussian", None, None, None)
    assert not shown(visitor) and space.draft.shrink == ("town",)


def test_any_of_many_levels_can_be_compared_with_the_rest(visitor):
    visitor.upload(as_csv(outcomes("poisson").assign(y=[f"t{i % 50}" for i in range(600)])), "y")
    assert visitor.widget("button", "Compare methods").disabled
    visitor.pick("The event is", "y = t49")
    assert visitor.space.prepared().design.response_name == "y = t49"


def test_a_suggestion_follows_another_reading_of_the_response():
    table = outcomes("poisson").assign(y=np.tile([1, 2, 2, 1, -9], 120))
    space = Workspace.new(Source("mine", "mine", as_csv(table)))
    space.edit(target="y")
    space.draft = space.draft.with_suggested_outcome(space.loaded.table)
    apply(space, as_missing("", {"y": [-9]}))
    assert outcome(space) == ("binomial", None, None, None)
    undo(space)
    assert outcome(space) == ("gaussian", None, None, None)


def test_showing_settings_that_only_imply_their_family_does_not_change_them(visitor):
    visitor.upload(as_csv(outcomes("cox")), "y")
    visitor.space.edit(family=None, event="status")  # as saved from the terminal
    visitor.space.renew_widgets()
    visitor.app.run()
    assert visitor.widget("selectbox", "Kind of outcome").value == "a survival time"
    assert visitor.widget("selectbox", "The event is").value == "status = dead"
    assert outcome(visitor.space) == (None, None, "status", None)


def test_every_sample_opens_plain_and_as_it_would_be_suggested(visitor):
    for sample in reversed(SAMPLES):
        visitor.pick("Or try", sample.title)
        assert visitor.space.is_plain_sample and not visitor.app.error
        if sample.event is None:
            suggested = Analysis.suggested(visitor.space.loaded.table, sample.response)
            assert (suggested.family, suggested.shrink) == (sample.outcome.family, ())


@pytest.mark.parametrize("family", ["binomial", "poisson", "cox"])
def test_the_views_show_the_response_as_the_file_has_it(visitor, family):
    sample = next(x for x in SAMPLES if x.outcome.family == family)
    visitor.pick("Or try", sample.title)
    table = visitor.space.loaded.table.frame
    visitor.view("Charts", f"data-view-{visitor.space.serial}")
    bars = visitor.chart("Distribution").data
    if family == "cox":
        assert [np.sum(x.y) for x in bars] == [sum(table.Status == x) for x in ("Died", "Alive")]
        assert min(bars[1].x) > 0
    elif family == "poisson":
        assert list(bars[0].y) == np.bincount(table.Claims.astype(int)).tolist()
    else:
        assert list(bars[0].y) == [sum(table.Left == x) for x in ("Yes", "No")]
    chart = visitor.chart("Correlations")
    found = dict(zip(chart.layout.xaxis.ticktext, chart.data[0].z[0], strict=True))
    cause = {"binomial": "Overtime = Yes", "poisson": "ThousandKm", "cox": "TumourMm"}[family]
    assert found[cause] > 0.15
    assert abs(found.get("LoyaltyScheme = Yes", 0)) < 0.05  # it only goes with the exposure


def test_an_order_is_offered_shown_changed_and_restored(visitor):
    table = outcomes("binomial", 200)
    table["pain"] = pd.cut(table.a, [-9, -0.5, 0.5, 9], labels=["none", "mild", "severe"])
    visitor.upload(as_csv(table.assign(mood=np.resize(["up", "down", "flat"], 200))), "pain")
    space = visitor.space
    assert not space.draft.ordered
    press(visitor, "Score as none < mild < severe")
    assert visitor.widget("selectbox", "Kind of outcome").value == "ordered levels"
    press(visitor, "none < mild < severe")
    press(visitor, "Use it reversed")
    visitor.edit(["mood"], "kind", "ordered")
    question = visitor.widget("multiselect", "In which order")
    assert question.value == [] and "mood" not in space.draft.ordered  # never the alphabet's
    question.set_value(["down", "flat", "up"]).run()
    press(visitor, "Use this order")
    design = space.prepared().design
    assert design.y.tolist() == list(3 - table.pain.cat.codes)
    assert design.X[:3, -1].tolist() == [3, 1, 2]

    space.edit(methods=["solar"])
    visitor.compare()
    visitor.upload(saved_bytes(current_record(space), with_data=True), name="mine.solar")
    assert visitor.grid["pain"]["levels"] == "severe < mild < none"
    assert space.has_results
    visitor.pick("Kind of outcome", "yes or no")
    assert list(space.draft.ordered) == ["mood"]
