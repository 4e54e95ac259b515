import numpy as np
import pytest

from solar_engine import Analysis, holdout_test
from solar_engine.analysis.explaining.table import TermTable
from solar_engine.reporting.figures.overview import overview_figure
from solar_engine.reporting.overview import Overview
from solar_engine.reporting.summary import summarize
from solar_engine.simulation.designs import blocked
from tests.files import houses


def drawn(frame, is_narrow=False, unfolded=(), **settings):
    """The results, and each panel's traces under its title."""
    analysis = Analysis(**{"target": "price"} | settings)
    results = analysis.run(frame)
    overview = Overview(TermTable(results), unfolded=unfolded)
    figure = overview_figure(overview, is_narrow=is_narrow)
    titles = [note.text[3:-4] for note in figure.layout.annotations[::2]]
    axes = ["x", *(f"x{k}" for k in range(2, len(titles) + 1))]
    traces = ([trace for trace in figure.data if trace.xaxis == axis] for axis in axes)
    return results, dict(zip(titles, traces, strict=True))


def test_all_panels_share_the_rows():
    frame = houses().iloc[:, ::-1].rename(columns={"age": "<i>age"})
    results, panels = drawn(frame)
    assert panels["Variable"][0].text[:2] == ("<b>size</b>", "<b>&lt;i&gt;age</b>")
    assert panels["Selection frequency"][0].x[:2].tolist() == [1, 1]
    np.testing.assert_allclose(1 - panels["Average L0 path"][1].x[:2] ** 2, [1, 0.8])
    expected = holdout_test(frame.iloc[:, 1:], frame.price, ["size", "<i>age"], random_state=0)
    np.testing.assert_allclose(2 * np.sinh(panels["Hold-out t"][0].x[:2]), expected["t"])
    for trace, model in zip(panels["Chosen by"], results.methods.values(), strict=True):
        assert sum(text.endswith(": chosen") for text in trace.hovertext) == len(model.selected)


@pytest.mark.parametrize("is_narrow", [False, True])
def test_the_panels_follow_the_methods_even_if_nothing_is_selected(is_narrow):
    noise = houses().assign(price=np.random.default_rng(5).normal(size=80))
    results, panels = drawn(noise, is_narrow, methods=["forward"])
    assert results.lead.selected == []
    assert [x for x in panels if x != "Effect"] == [
        "Variable",
        "Importance",
        "Chosen by",
        "Hold-out t",
    ]


def test_a_category_is_one_row_that_unfolds_and_a_control_has_none():
    frame = houses(300).assign(kind=list("ppqr") * 75, town=[f"t{k % 141}" for k in range(300)])
    frame["price"] += 30 * (frame.kind == "r") + 9 * (frame.kind == "q")
    results, panels = drawn(frame, unfolded=["kind"], keep=["town", "size"], methods=["solar-cv"])
    names = [text.strip() for text in panels["Variable"][0].text]
    assert "kind" in names[0] and names[1:4] == ["r", "q", "<b>age</b>"] and len(names) == 7
    assert results.design.plan.absorbed == "town"
    assert "which R² includes: size and town." in summarize(results)[1]


def test_members_of_a_block_are_hollow_and_have_no_effect_of_their_own():
    data = blocked("GROUP", n=250, p=100, random_state=0)
    results, panels = drawn(data.table, target="y", methods=["solar-cv"])
    found = len(results.lead.terms)
    assert set(panels["Chosen by"][0].marker.symbol[found:20]) == {"circle-open"}
    assert set(panels["Effect"][0].text[found:20]) == {"only as part of a block"}
    assert max(panels["Importance"][0].y) == found - 1
