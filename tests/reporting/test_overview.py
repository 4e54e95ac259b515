from dataclasses import replace

import numpy as np
import pytest

from solar_engine import Analysis, holdout_test
from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.knowing.knowledge import work_out
from solar_engine.analysis.knowing.vouched import Vouched
from solar_engine.analysis.saved.knowledge import knowledge_record, read_knowledge
from solar_engine.reporting.figures.overview import overview_figure
from solar_engine.reporting.figures.style import unmarked
from solar_engine.reporting.findings import lead_sentences
from solar_engine.reporting.overview import Overview
from solar_engine.reporting.static_figures.layout import png_bytes
from solar_engine.reporting.summary import summarize
from solar_engine.simulation.designs import blocked
from tests.files import houses, with_twins


def drawn(frame, is_narrow=False, unfolded=(), is_known=False, **settings):
    """The results, and each panel's traces under its title."""
    analysis = Analysis(**{"target": "price"} | settings)
    results = analysis.run(frame)
    if is_known:
        work_out(results)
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


def texts(trace):
    return [unmarked(text).strip() for text in trace.text]


def test_a_set_is_one_line_that_unfolds_and_no_panel_is_added():
    before = drawn(with_twins())[1]
    results, panels = drawn(with_twins(), is_known=True)
    assert len(panels) == len(before) and "Chosen by" in before
    line, second = texts(panels["Variable"][0])[:2]
    assert line.endswith("or one of 2 like it") and second == "age"
    assert texts(panels["Probability"][-1])[1] == ">99% ✓"
    headline = lead_sentences(TermTable(results))[0]
    assert 0 < headline.index(f"led by {line.split()[0]}") < headline.rindex("age")

    panels = drawn(with_twins(), unfolded=[line], is_known=True)[1]
    assert set(texts(panels["Variable"][0])[1:4]) == {"size", "area", "floor"}
    whole, *members = (float(x.strip(">% ✓")) for x in texts(panels["Probability"][-1])[:4])
    assert whole >= 95 and 20 < min(members) <= max(members) < 70
    figure = overview_figure(Overview(TermTable(results), has_effects=False), is_narrow=True)
    assert png_bytes(figure.update_layout(width=680)).startswith(b"\x89PNG")


def test_a_set_has_the_sum_of_its_members_importances():
    results = Analysis(target="price", methods=["elastic-net"]).run(with_twins())
    work_out(results)
    own = results.tidy().set_index("term").importance[["size", "area", "floor"]]
    figure = overview_figure(Overview(TermTable(results)), is_narrow=False)
    bars = next(trace for trace in figure.data if trace.type == "bar")
    assert own.min() > 0.1 and bars.x[0] == pytest.approx(own.sum())


def test_a_set_that_falls_short_has_a_line_but_is_not_said_to_matter_and_is_saved():
    results = Analysis(target="price", methods=["solar-cv"]).run(with_twins())
    known = work_out(results)
    twins, age = sorted(known.credible.sets, key=lambda x: -len(x.members))
    known.credible = replace(
        known.credible, sets=[age], near_sets=[twins._replace(probability=0.9)]
    )
    known.vouched = Vouched([age.members.tolist()])
    reread = read_knowledge(knowledge_record(known), results.design.terms)
    overview = Overview(TermTable(results, known=reread))
    first, second = overview.lines[:2]
    assert first.name == "age" and overview.stands_out(first)
    assert (len(second.rows), second.probability) == (3, 0.9) and not overview.stands_out(second)


def test_a_shrunk_category_leads_the_sentence_as_it_does_the_figure():
    frame, rng = houses(400), np.random.default_rng(1)
    towns = rng.integers(40, size=400)
    frame = frame.assign(town=[f"t{k}" for k in towns])
    frame["price"] += 3 * frame.price.std() * rng.normal(size=40)[towns]
    results, panels = drawn(frame, is_known=True, shrink=["town"], methods=["solar-cv"])
    assert [x.split()[0] for x in texts(panels["Variable"][0])[:3]] == ["town", "size", "age"]
    assert "matter: town, size" in lead_sentences(TermTable(results))[0]


def test_a_variable_that_enters_early_and_is_left_out_says_what_took_its_place():
    frame, rng = houses(400), np.random.default_rng(2)
    size, age = (frame[x] / frame[x].std() for x in ("size", "age"))
    frame["area"] = size + 0.3 * rng.normal(size=400)
    frame["charm"] = size - age + 2.1 * rng.normal(size=400)  # 0.4 with each, and 0.56 with both
    frame = frame[["size", "age", "area", "charm", frame.columns[2], "price"]]
    results, panels = drawn(frame, methods=["solar-cv"])
    effects = dict(zip(*(texts(panels[x][0]) for x in ("Variable", "Effect")), strict=True))
    assert results.lead.selected == ["size", "age"]
    assert effects["area"] == "replaced by size"
    assert effects["charm"] in ("replaced by size and age", "replaced by age and size")
    assert effects[frame.columns[4]] == "not in Solar CV"
