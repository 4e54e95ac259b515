"""What is known of the terms, in the saved document. A part that was not worked out is null."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from solar_engine.analysis.knowing.credible import Credible
from solar_engine.analysis.knowing.knowledge import Knowledge
from solar_engine.analysis.knowing.vouched import Vouched
from solar_engine.posterior.credible_sets import TermSet
from solar_engine.problem.terms import Terms
from solar_engine.runtime.arrays import Indices


def knowledge_record(known: Knowledge) -> dict[str, Any]:
    credible, vouched = known.credible, known.vouched
    return {
        "credible": credible and _credible_record(credible),
        "vouched": vouched and vars(vouched),
        "reselections": dict(known.reselections),
    }


def _credible_record(credible: Credible) -> dict[str, Any]:
    fields = vars(credible)
    return fields | {key: [x._asdict() for x in fields[key]] for key in ("sets", "near_sets")}


def read_knowledge(record: Mapping[str, Any], terms: Terms) -> Knowledge:
    """The knowledge that a file has of these terms, which in an earlier version is none."""
    known = Knowledge()
    if saved := record.get("credible"):
        sets, near_sets = (
            [TermSet(_positions(x["members"], len(terms)), float(x["probability"])) for x in own]
            for own in (saved["sets"], saved.get("near_sets", ()))
        )
        known.credible = Credible(
            np.array(saved["probabilities"], dtype=float).reshape(len(terms)),
            sets,
            bool(saved["chains_agree"]),
            str(saved["refusal"]),
            near_sets,
        )
    if saved := record.get("vouched"):
        alone, groups = (
            [_positions(x, len(terms)).tolist() for x in saved[key]] for key in ("alone", "groups")
        )
        known.vouched = Vouched(alone, groups, bool(saved["has_last_word"]))
    for method, runs in record.get("reselections", {}).items():
        known.reselections[method] = [_positions(x, len(terms.labels)) for x in runs]
    return known


def _positions(numbers: Iterable[int], count: int) -> Indices:
    positions = np.array([int(x) for x in numbers], dtype=np.intp)
    if np.any((positions < 0) | (positions >= count)):
        raise ValueError("a term's number is out of range")
    return positions
