"""Reading the frozen answers, and telling how others differ from them."""

import json
from pathlib import Path

import pytest

from tests.frozen.cases import models, unseen_errors

FIRST, LATER = (Path(__file__).with_name(x) for x in ("answers.json", "later_answers.json"))
KINDS = {"models": models, "rmse": unseen_errors}  # for other outcomes, "rmse" is the deviance
# Where two penalties all but tie, a fold's choice between them lies within the solver's tolerance.
ROUGH = {"lasso": 1e-4, "elastic-net": 1e-2}


def read(path):
    return json.loads(path.read_text(encoding="utf-8"))


def frozen(case, kind):
    first, later = (read(path).get(case, {}).get(kind, {}) for path in (FIRST, LATER))
    return {name: answer for name, answer in (first | later).items() if answer is not None}


def moves(kind, found, expected):
    """For each method whose answer is not the expected one, a sentence on how it differs."""
    said = {
        name: _move(kind, name, found.get(name), expected.get(name)) for name in expected | found
    }
    return {name: words for name, words in said.items() if words}


def _move(kind, name, now, then):
    if now is None or then is None:
        return "is new" if then is None else "no longer runs"
    if kind == "rmse":
        is_same = now == pytest.approx(then, rel=ROUGH.get(name, 1e-6))
        return "" if is_same else f"error on unseen rows: {then:.7g} -> {now:.7g}"
    before, after = then["coefficients"], now["coefficients"]
    if list(before) != list(after):
        gained, lost = sorted(after.keys() - before), sorted(before.keys() - after)
        return f"selection gains {gained} and loses {lost}"
    parts = [x for x in then if now[x] != pytest.approx(then[x], rel=1e-6, abs=1e-6)]
    largest = max((abs(after[x] - before[x]) for x in before), default=0)
    return parts and f"{', '.join(parts)} moved; the coefficients by up to {largest:.2g}"
