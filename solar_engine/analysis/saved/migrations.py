"""Bringing the document of an earlier format version up to date, one version at a time.

Only here may a message be known by its words: they are those of a past release, and cannot change.
"""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from solar_engine.analysis.questions import QUESTIONS
from solar_engine.analysis.saved.messages import message_lists
from solar_engine.wording import quoted

Document = dict[str, Any]

# Where version 1's defaults for the methods differ from version 2's.
_OPTIONS_OF_1: Document = {
    "stability": {"expected_false": 1.0},
    "randomized-lasso": {"expected_false": 1.0},
    "screen-and-clean": {"n_permutations": 1000},
}
_NEW_IN_2: Document = {"shrink": [], "curves": [], "cap": [], "ordered": {}}
_NEW_IN_2 |= dict.fromkeys(["family", "positive", "event", "exposure"])
# The messages that the product treats specially. All others get the code "unknown".
_CODES = {
    "^Left out ": "left-out-unknown",
    "^Solar CV finds evidence for no variable": "only-noise",
    r"differ from the average effect, even in sign\.$": "one-line",
    r"trust its direction and not its size\.$": "weak-prior",
}


def migrated(document: Document) -> Document:
    """Change a saved document of any version, in place, into one of the current version."""
    for version, step in enumerate((_to_version_2, _to_version_3), 2):
        if document["version"] < version:
            step(document)
            document["version"] = version
    return document


def _to_version_2(document: Document) -> None:
    # The splitting tests were all the inference that there was.
    document["splitting"], document["inference"] = document["inference"], None
    analysis, added = document["analysis"], dict(_NEW_IN_2)
    if any(note.startswith("Filled gaps in ") for note in document["results"]["notes"]):
        added["missing"] = "median"  # as "auto" then did
    analysis |= added
    if document["data"]:
        document["data"]["plan"]["choices"] |= added
    used = {*analysis["methods"], (document["splitting"] or {}).get("tests", {}).get("screen")}
    _fill_options(analysis, {name: own for name, own in _OPTIONS_OF_1.items() if name in used})


def _to_version_3(document: Document) -> None:
    defaults = Path(__file__).with_name("defaults_of_version_2.json").read_text(encoding="utf-8")
    _fill_options(document["analysis"], json.loads(defaults))
    results, data = document["results"], document["data"] or {}
    for settings in filter(None, [document["analysis"], data.get("plan", {}).get("choices")]):
        settings |= {"where": None, "computed": {}, "reference": {}, "straight": []}
    # An event that was left to the default stays what it was, and is not asked for.
    analysis, event = document["analysis"], document["predictor"].get("event")
    if event and analysis["positive"] is None:
        analysis["positive"] = event.removeprefix(f"{analysis['event'] or analysis['target']} = ")
    for model in results["methods"].values():
        model["figures"] = {}  # so they are worked out when they are read
    # Messages were plain text. Those with more to them stood again in one list.
    whole = {
        " ".join(filter(None, [x["gist"], x["detail"]])): x for x in document.pop("messages", [])
    }
    warnings, doubts = results.pop("warnings"), data.pop("doubts", [])
    results["notes"] += [text for text in warnings if text not in results["notes"]]
    names = [column["name"] for column in data.get("columns", [])]
    names += data.get("plan", {}).get("left_out", {})
    quotes = {quoted(name): name for name in names}
    for part, key in message_lists(document):
        if any(part is document.get(name) for name in QUESTIONS):
            serious = set(whole)
        else:
            serious = set(doubts if part is data else warnings)
        part[key] = [_message(x, whole.get(x, {}), x in serious, quotes) for x in part[key]]


def _fill_options(analysis: Document, defaults: Mapping[str, Document]) -> None:
    options = analysis["options"]
    options |= {name: own | options.get(name, {}) for name, own in defaults.items()}


def _message(text: str, known: Document, is_warning: bool, quotes: Mapping[str, str]) -> Document:
    code = next((code for words, code in _CODES.items() if re.search(words, text)), "unknown")
    return {
        "gist": text,
        "detail": "",
        "remedies": [],
        **known,
        "code": code,
        "severity": "warning" if is_warning or code == "only-noise" else "note",
        "columns": [name for quote, name in quotes.items() if quote in text],
    }
