"""The tests have the last word, and the sentences say what rests on an assumption."""

import numpy as np
import pandas as pd
import pytest

from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.knowing.credible import Credible
from solar_engine.analysis.knowing.findings import findings
from solar_engine.analysis.knowing.knowledge import Knowledge, work_out
from solar_engine.analysis.knowing.vouched import Vouched
from solar_engine.posterior.credible_sets import TermSet
from solar_engine.reporting.findings import lead_sentences, pointer
from solar_engine.reporting.overview import Overview
from tests.outcomes import worked


def noise(n, names):
    rng = np.random.default_rng(0)
    return pd.DataFrame(rng.normal(size=(n, len(names))), columns=list(names))


def known_of(frame, **settings):
    work_out(results := worked(frame, target="y", **settings).results)
    return TermTable(results)


@pytest.fixture(scope="module")
def results():
    frame = noise(200, "abcdefgy")
    frame["y"] += frame[list("abcdefg")] @ np.linspace(4, 1, 7)
    return worked(frame, target="y").results


def told(results, sets, alone=(), groups=(), has_last_word=True, chains_agree=True):
    def terms(letters):
        return ["abcdefg".index(x) for x in letters]

    sets = [TermSet(np.array(terms(x)), 0.97) for x in sets]
    credible = Credible(np.arange(9, 2, -1) / 10, sets, chains_agree)
    vouched = Vouched(list(map(terms, alone)), list(map(terms, groups)), has_last_word)
    return TermTable(results, known=Knowledge(credible, vouched))


@pytest.mark.parametrize(
    ("sets", "alone", "groups", "expected"),
    [
        (["a", "bc"], ["a"], [], {"a": "confirmed", "bc": "unconfirmed"}),
        (["abc"], ["b"], [], {"b": "confirmed"}),
        (["ab"], ["a", "b"], [], {"a": "confirmed", "b": "confirmed"}),
        ([], ["d"], ["fe"], {"d": "confirmed", "ef": "confirmed"}),
        (["abc"], [], ["bc"], {"bc": "confirmed"}),
        # A group is evidence of one effect, which may lie outside the sets that it meets.
        (["ab", "ce"], [], ["abcd"], {"abcd": "confirmed"}),
    ],
)
def test_each_claim_of_the_tests_is_one_finding(results, sets, alone, groups, expected):
    found = findings(told(results, sets, alone, groups))
    assert {"".join(x.names): x.standing for x in found} == expected


def test_a_group_that_passes_is_at_least_as_likely_as_a_set_within_it(results):
    assert findings(told(results, ["a"], [], ["ab"]))[0].probability == 0.97
    assert np.isnan(findings(told(results, ["ac"], [], ["ab"]))[0].probability)


def test_the_sentences_say_what_each_finding_rests_on(results):
    def said(*parts, **named):
        return " ".join(lead_sentences(told(results, *parts, **named)))

    assert said(["g", "bcd", "ef"], has_last_word=False) == (
        "Three things matter: one of three columns led by b; e or f; g. That assumes that few "
        "variables matter, as the rows are too few to test them all."
    )
    assert "confirm a. The rest assumes" in said(["a", "b"], ["a"], has_last_word=False)
    assert said(["a", "b"], ["a"]) == (
        "One thing matters: a. The tests confirm it. If few variables matter, one more stands out, "
        "which the tests cannot confirm: b."
    )
    assert said(["a"], [], ["ab"]) == "One thing matters: a or b. The tests confirm it."
    assert said([]).endswith("the likeliest are a (90%), b (80%) and c (70%).")
    assert said(["ab"]).startswith("The tests single out no variable. If few")
    assert "chains disagreed" in said(["a"], ["a"], chains_agree=False)
    assert pointer(told(results, ["ab"])).endswith("this stands out: a or b.")


def test_noise_gives_nothing():
    table = known_of(noise(100, "abcdefgy"))
    assert not findings(table) and not pointer(table)
    assert lead_sentences(table)[0].startswith("No variable")


def test_a_finding_that_a_warning_names_is_doubted_at_once():
    frame = noise(200, "abcy")
    sentences = lead_sentences(known_of(frame.assign(again=frame.y + frame.a / 1000)))
    assert "again" in sentences[0] and sentences[1].startswith("But first see the warning on again")


def test_exact_twins_share_a_set_that_the_tests_confirm():
    frame = noise(200, "abcy")
    table = known_of(frame.assign(inches=frame.a / 2.54, y=frame.y + frame.a))
    assert lead_sentences(table) == ["One thing matters: a or inches.", "The tests confirm it."]
    assert findings(table)[0].probability > 0.95


def test_a_column_that_only_follows_a_bend_is_in_no_set():
    frame = noise(500, "abcy")
    frame["married"] = 1.0 * (frame.a**2 + 0.5 * frame.b < 1)
    table = known_of(frame.assign(y=frame.y + frame.a - frame.a**2))
    assert "married" in table.lead.selected
    assert [x.names for x in findings(table)] == [["a"]]


def test_blanks_that_depend_on_the_outcome_lend_no_credit_to_a_correlate():
    frame = noise(600, "abcy")
    frame = frame.assign(b=0.8 * frame.a + 0.6 * frame.b, y=frame.a + frame.y)
    table = known_of(frame.assign(a=frame.a.mask(frame.y > 0.5)), missing="median")
    assert "b" in table.lead.selected
    assert [x.names for x in findings(table)] == [["a"]]


def test_a_proxy_for_many_small_effects_is_not_said_to_matter():
    frame = noise(500, [*(f"x{j}" for j in range(29)), "proxy", "y"])
    total = frame.iloc[:, :10].sum(axis=1)
    frame["proxy"] = 0.9 * total / np.sqrt(10) + np.sqrt(0.19) * frame.proxy
    table = known_of(frame.assign(y=frame.y + 0.15 * total))
    assert "proxy" in table.lead.selected and "proxy" not in lead_sentences(table)[0]


def test_a_shrunk_category_is_named_if_it_explains_much():
    frame, towns = noise(600, "aby"), np.arange(600) % 40
    frame["town"] = [f"t{k}" for k in towns]
    table = known_of(frame.assign(y=frame.y + frame.a + 3 * np.sin(towns)), shrink=["town"])
    assert lead_sentences(table) == [
        "Two things matter: town and a.",
        "town is in every model, and not tested.",
        "The tests confirm the rest.",
    ]


@pytest.mark.parametrize(("spread", "matters"), [(1.2, True), (0.0, False)])
def test_a_shrunk_category_stands_out_by_its_importance_and_not_its_place(spread, matters):
    frame, towns = noise(600, "abcdefy"), np.arange(600) % 40
    frame["y"] = 0.3 * frame.y + frame[list("abcdef")].sum(axis=1) + spread * np.sin(towns)
    overview = Overview(known_of(frame.assign(town=[f"t{k}" for k in towns]), shrink=["town"]))
    assert overview.lines[-1].name == "town"
    assert list(map(overview.stands_out, overview.lines)) == [True] * 6 + [matters]
