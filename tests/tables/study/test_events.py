"""The event is sure only where the table settles it. Otherwise it is asked for."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from solar_engine import Analysis
from solar_engine.tables.design import prepare
from solar_engine.tables.diagnostics.advice import design_warnings, response_hints
from tests.outcomes import outcomes

ILL = outcomes("binomial", 200)


def trial(last=None, n=300):
    """Times, and whether each ended in the event. Follow-up ends at random, or at time `last`."""
    rng = np.random.default_rng(0)
    x = rng.normal(size=n)
    times, ends = 300 * rng.exponential(np.exp(-x / 2)), last or rng.uniform(100, 900, n)
    return pd.DataFrame({"x": x, "t": np.ceil(np.minimum(times, ends))}), times <= ends


def survival_offers(table, target="t", **settings):
    design = prepare(table, Analysis(target=target, **settings))
    messages = [*design_warnings(design), *response_hints(design)]
    return [x for x in messages if x.code == "likely-survival"]


def settled(table, **settings):
    design = prepare(table, Analysis(**settings))
    asked = [x for x in design_warnings(design) if x.code == "unsure-event"]
    return design.plan.choices.positive, not asked


@pytest.mark.parametrize(
    ("yes", "no", "is_sure"),
    [
        *((*pair, True) for pair in [(1, 0), (1, -1), ("Ja", "Nein"), ("да", "нет"), ("Y", "N")]),
        *((*pair, True) for pair in [("1:Dead", "2:Alive"), ("smoker", "non-smoker")]),
        *((*pair, False) for pair in [(2, 1), ("krank", "gesund"), ("M", "F"), ("failed", "won")]),
    ],
)
def test_a_response_is_sure_only_if_it_says_yes_or_no(yes, no, is_sure):
    table = ILL.assign(y=ILL.y.map({"Yes": no, "No": yes}))  # the event is the commoner
    level, found = settled(table, target="y", family="binomial")
    assert found == is_sure and (level == str(yes) or not is_sure)
    assert Analysis.suggested(table, "y").positive == (str(yes) if is_sure else None)
    assert settled(table, target="y", positive=no) == (str(no), True)


@pytest.mark.parametrize(
    ("name", "event", "censored", "last", "expected"),
    [
        ("CNSR", 0, 1, None, ("0", True)),
        ("status", 1, 0, None, ("1", True)),
        ("v3", "dead", "alive", None, ("dead", True)),
        ("status", 0, 1, None, ("1", False)),  # the times contradict the name
        ("status", 1, 2, None, ("1", False)),
        ("zensiert", "Nein", "Ja", None, ("Nein", False)),
        ("v3", 0, 1, None, ("0", False)),
        ("v3", 0, 1, 400, ("0", True)),  # censored times pile up
        ("v3", "b", "a", 400, ("b", True)),
    ],
)
def test_a_status_is_sure_by_words_that_the_times_bear_out_or_by_a_pile(
    name, event, censored, last, expected
):
    table, ended = trial(last)
    table[name] = np.where(ended, event, censored)
    assert settled(table, target="t", event=name) == expected


@pytest.mark.parametrize("last", [None, 400])
def test_survival_is_offered_without_any_name_but_not_for_two_ordinary_groups(last):
    table, ended = trial(last)
    analysis = Analysis(target="t")
    (offer,) = survival_offers(table.assign(v3=1 * ~ended))
    assert offer.severity == ("warning" if last else "hint")
    taken = replace(analysis, **offer.remedies[0].changed_settings(vars(analysis)))
    assert (taken.event, taken.positive) == ("v3", "0")
    assert not survival_offers(table.assign(v3=1 * (table.x > 0.5)))


def test_a_named_status_is_a_warning_while_it_is_a_predictor_of_its_time():
    table, ended = trial()
    table = table.rename(columns={"t": "time"}).assign(status=1 * ended)
    (warning,) = survival_offers(table, "time")
    assert warning.severity == "warning" and warning.remedies[0].settings["event"] == "status"
    assert [x.severity for x in survival_offers(table, "time", exclude=["status"])] == ["hint"]
    assert not survival_offers(table, "time", event="status")


@pytest.mark.parametrize("command", [["select"], ["infer"], ["effect", "--of", "a"]])
def test_every_command_asks_and_goes_on(solar, command):
    ILL.assign(y=ILL.y.map({"Yes": "krank", "No": "gesund"})).to_csv("t.csv", index=False)
    asked = [command[0], "t.csv", "--target", "y", "--suggested", "--json", *command[1:]]
    for more, n_questions in ([], 1), (["--positive", "krank"], 0):
        status, out, err = solar(*asked, *more)
        assert status == 0
        said = json.dumps(json.loads(out)) + err
        assert min(said.count("is only a guess"), 1) == n_questions


@pytest.mark.parametrize(("name", "severity"), [("CNSR", "warning"), ("survived", "hint")])
def test_a_column_named_for_censoring_warns_whatever_the_time_is_called(name, severity):
    table, has_event = trial()
    (offer,) = survival_offers(table.assign(**{name: 1 - has_event}))
    assert offer.severity == severity
