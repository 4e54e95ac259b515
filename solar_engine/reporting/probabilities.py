"""The probabilities, the credible sets and the selection on other rows, as tables and as JSON."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from solar_engine.analysis.explaining.rows import Row
from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.knowing.findings import Finding, credible_sets, findings
from solar_engine.analysis.validating.stability import RESAMPLED_SHARE
from solar_engine.reporting import formats
from solar_engine.reporting.display_table import DisplayTable
from solar_engine.reporting.findings import lead_sentences
from solar_engine.runtime.arrays import Floats
from solar_engine.wording import listed

_SET, _PROBABILITY, _AGAIN, _TESTS = "Set", "Probability", "Selected on other rows", "Tests"
_LEAST_LISTED = 0.2  # a probability, or a share of the reruns
_MOST_MEMBERS = 12  # in one cell


def sets_table(table: TermTable) -> DisplayTable:
    """The credible sets, the most important first."""
    sets = credible_sets(table)
    columns = {
        "At least one of": [listed(x.names, _MOST_MEMBERS) for x in sets],
        _SET: range(1, len(sets) + 1),
        _PROBABILITY: [x.probability for x in sets],
        _AGAIN: [_share_with_any(table, x.members) for x in sets],
        _TESTS: list(map(_verdict, sets)),
    }
    foot = (
        "If few variables matter, each set has at least one that does, with this probability. The "
        "likeliest member comes first."
    )
    return _display("Credible sets", columns, [foot, *_reruns(table, "any member")])


def probability_table(table: TermTable) -> DisplayTable:
    """Each variable that is in a set, selected, likely, or often selected on other rows."""
    sets, lead = enumerate(credible_sets(table), 1), table.lead
    numbers = {row.number: number for number, x in sets for row in x.members}
    chances, again = table.values("probability", lead), _shares(table)
    marks = _test_marks(table)
    is_listed = table.values("selected", lead) | (np.fmax(chances, again) >= _LEAST_LISTED)
    is_listed[list(marks)] = True
    candidates = np.array([table.rows.of_term(x).number for x in table.design.candidates], np.intp)
    others = [j for j in candidates[is_listed[candidates]].tolist() if j not in numbers]
    rows = [*numbers, *sorted(others, key=lambda j: (-np.nan_to_num(chances[j]), -again[j]))]
    columns = {
        "Variable": [row.name for row in table.rows.at(rows)],
        _SET: [numbers.get(j, np.nan) for j in rows],
        _PROBABILITY: chances[rows],
        _AGAIN: again[rows],
        _TESTS: [marks.get(j) for j in rows],
    }
    foot = "The probability that a variable belongs in the model assumes that few do."
    feet = [foot] if table.source("probability") else []
    if feet and (vouched := table.known.vouched) and vouched.has_last_word:
        feet = [f"{foot} The tests assume no such thing, and have the last word."]
    return _display("Probabilities", columns, [*feet, *_reruns(table, "it")])


def set_sentences(table: TermTable) -> Iterator[str]:
    """A sentence for each set of several variables, on the figures of the set as a whole."""
    for number, found in enumerate(credible_sets(table), 1):
        if len(found.members) > 1:
            again = _share_with_any(table, found.members)
            reruns = "" if math.isnan(again) else f", and {again:.0%} of the draws select a member"
            yield f"Set {number} as a whole has {formats.probability(found.probability)}{reruns}."


def as_json(table: TermTable) -> dict[str, Any]:
    """What is known, with null for a figure that there is not."""
    credible, candidates = table.known.credible, table.design.candidates
    assert credible is not None
    rows = [table.rows.of_term(term) for term in candidates]

    def by_variable(values: Floats) -> dict[str, float] | None:
        own = {row.name: float(values[row.number]) for row in rows}
        return None if any(map(math.isnan, own.values())) else own

    def entry(found: Finding) -> dict[str, Any]:
        again = _share_with_any(table, found.members)
        return {
            "variables": found.names,
            "probability": None if math.isnan(found.probability) else found.probability,
            "standing": found.standing,
            "selected_on_other_rows": None if math.isnan(again) else again,
        }

    return {
        "summary": " ".join(lead_sentences(table)),
        "findings": list(map(entry, findings(table))),
        "sets": list(map(entry, credible_sets(table))),
        "probabilities": by_variable(table.values("probability", table.lead)),
        "chains_agree": credible.chains_agree,
        "selected_on_other_rows": by_variable(_shares(table)),
    }


def methods_sentences(table: TermTable) -> Iterator[str]:
    """Sentences for a paper on how the probabilities and the shares of the reruns came about."""
    if (credible := table.known.credible) and not credible.refusal:
        fit = "" if table.design.family.is_least_squares else " on a quadratic approximation,"
        agreed = "agreed" if credible.chains_agree else "did not agree"
        yield (
            "Inclusion probabilities came from a spike-and-slab regression (George and McCulloch, "
            f"1993),{fit} with a prior on the number of variables, k, proportional to 1 / (k + 1), "
            f"sampled by four Gibbs chains, which {agreed}."
        )
        yield (
            "Correlated variables were joined into 95% credible sets (Wang, Sarkar, Carbonetto and "
            "Stephens, 2020), whose probabilities were capped by robust tests where the data spoke "
            "against the model (Sellke, Bayarri and Berger, 2001)."
        )
    if runs := table.known.reselections.get(table.lead.key):
        yield (
            f"We repeated {table.lead.label} on {len(runs)} random draws of {RESAMPLED_SHARE:.0%} "
            "of the rows, and counted how often each variable and each set was selected."
        )


def _verdict(found: Finding) -> str | None:
    if found.standing == "confirmed":
        return "confirm it"
    return None if found.standing == "assumed" else "cannot confirm it"


def _test_marks(table: TermTable) -> dict[int, str]:
    """What the tests say of each row that they vouch for."""
    if (vouched := table.known.vouched) is None:
        return {}
    marks = {term: "passes in a group" for terms in vouched.groups for term in terms}
    for term, *twins in vouched.alone:
        marks |= {term: "passes"} | dict.fromkeys(twins, "its twin passes")
    return {int(table.rows.of_terms[term]): mark for term, mark in marks.items()}


def _shares(table: TermTable) -> Floats:
    """The share of the leading method's reruns that select each row; NaN without reruns."""
    if not (runs := table.known.reselections.get(table.lead.key)):
        return np.full(len(table.rows), np.nan)
    return np.mean([table.rows.holding(columns) for columns in runs], axis=0)


def _share_with_any(table: TermTable, members: Sequence[Row]) -> float:
    runs = table.known.reselections.get(table.lead.key)
    if not runs or not (columns := {column for row in members for column in row.span}):
        return np.nan
    return sum(not columns.isdisjoint(run) for run in runs) / len(runs)


def _reruns(table: TermTable, what: str) -> Iterator[str]:
    if runs := table.known.reselections.get(table.lead.key):
        yield (
            f"{_AGAIN}: how often {table.lead.label} selects {what}, in {len(runs)} random draws "
            f"of {RESAMPLED_SHARE:.0%} of the rows."
        )


def _display(name: str, columns: dict[str, Any], foot: list[str]) -> DisplayTable:
    shown_as = {_SET: "{:.0f}".format, _PROBABILITY: formats.probability, _AGAIN: "{:.0%}".format}
    blank = "it is in no set, or the tests do not vouch for it"
    shown = DisplayTable(name, pd.DataFrame(columns), shown_as, blank_means=blank, foot=foot)
    return shown.without_empty_columns()
